/*
 * pieces.c
 *	  A flat list of boxes, for the schemes to sort, turn and place one by one.
 */
#include "packing/offline/rounding/pieces.h"

#include "packing/util/sort.h"

Pieces
pieces_of_instance(const Instance *instance, Layout *layout)
{
	size_t bytes = sizeof(Tick) * (size_t) instance->spec.dims;
	Pieces pieces = {&instance->spec, instance->items, host_alloc(bytes * (size_t) instance->items),
					 layout};

	for (int32_t item_type = 0; item_type < instance->item_types; item_type++)
		for (int32_t item = instance->first[item_type]; item < instance->first[item_type + 1];
			 item++)
		{
			host_poll_every(item);
			memcpy(piece_extent(&pieces, item), instance_size(instance, item_type), bytes);
			layout->turn[item] = 0;
		}
	return pieces;
}

void
piece_turn(const Pieces *pieces, int32_t piece, int turn)
{
	spec_turn(pieces->spec, piece_extent(pieces, piece), turn, piece_extent(pieces, piece));
	pieces->layout->turn[piece] ^= (uint8_t) turn;
}

void
piece_place(const Pieces *pieces, int32_t piece, int32_t bin, const Tick *origin)
{
	pieces->layout->bin[piece] = bin;
	memcpy(piece_origin(pieces, piece), origin, sizeof(Tick) * (size_t) pieces->spec->dims);
}

double
pieces_volume(const Pieces *pieces)
{
	double volume = 0;

	for (int32_t piece = 0; piece < pieces->count; piece++)
	{
		host_poll_every(piece);
		volume += spec_volume(pieces->spec, piece_extent(pieces, piece));
	}
	return volume;
}

Tick
pieces_longest(const Pieces *pieces, int axis)
{
	Tick longest = 0;

	for (int32_t piece = 0; piece < pieces->count; piece++)
	{
		host_poll_every(piece);
		if (piece_extent(pieces, piece)[axis] > longest)
			longest = piece_extent(pieces, piece)[axis];
	}
	return longest;
}

Selection
selection_create(const Pieces *pieces)
{
	return (Selection){NEW_ARRAY(int32_t, pieces->count), 0};
}

Selection
selection_of_all(const Pieces *pieces)
{
	Selection all = selection_create(pieces);

	while (all.count < pieces->count)
		selection_add(&all, all.count);
	return all;
}

void
selection_sort(Selection selection, const Pieces *pieces, int axis)
{
	SortEntry *entries = NEW_ARRAY(SortEntry, selection.count);

	for (int32_t i = 0; i < selection.count; i++)
	{
		host_poll_every(i);
		entries[i].key = ~(uint64_t) piece_extent(pieces, selection.at[i])[axis];
		entries[i].index = selection.at[i];
	}
	sort_entries(entries, selection.count);
	for (int32_t i = 0; i < selection.count; i++)
		selection.at[i] = entries[i].index;
	host_free(entries);
}

Region
region_of_bin(const Spec *spec)
{
	Region region = {{0}, {0}};

	memcpy(region.size, spec->capacity, sizeof(Tick) * (size_t) spec->dims);
	return region;
}
