/*
 * lengths.c
 *	  Boxes of one dimension are vectors, laid end to end in their bins.
 */
#include "packing/offline/vector/lengths.h"

void
search_lengths_as_vectors(Search *search, void (*search_vectors)(Search *))
{
	const Instance *instance = search->instance;
	Problem without_origins = *instance->spec.problem;
	Instance vectors = *instance;
	Layout *best = &search->best;
	Tick *origins = best->origin;
	uint8_t *turns = best->turn;
	Tick *ends;

	without_origins.geometric = false;
	vectors.spec.problem = &without_origins;
	search->instance = &vectors;
	best->origin = NULL;
	best->turn = NULL;
	search_vectors(search);
	search->instance = instance;
	best->origin = origins;
	best->turn = turns;

	ends = NEW_ZEROED(Tick, best->bin_types != NULL ? best->bins : best->cost);
	for (int32_t item_type = 0; item_type < instance->item_types; item_type++)
		for (int32_t item = instance->first[item_type]; item < instance->first[item_type + 1];
			 item++)
		{
			host_poll_every(item);
			if (best->bin[item] == NO_BIN)
				continue;
			origins[item] = ends[best->bin[item]];
			ends[best->bin[item]] += instance->sizes[item_type];
		}
}
