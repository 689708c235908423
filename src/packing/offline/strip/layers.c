/*
 * layers.c
 *	  Packs a strip of any dimension in layers.
 *
 * The item type with the highest priority sets the thickness of the next layer, which
 * is then filled like a bin (fill/blocks.c). The priority favours tall boxes, so that
 * boxes of about the same height share a layer. This is layer building, as used in
 * container loading, and takes near-linear time.
 *
 * Later passes try several thicknesses and random fills for each layer, and keep the
 * densest.
 */
#include "packing/offline/strip/layers.h"

#include "packing/offline/fill/surrogate.h"
#include "packing/offline/fill/gravity.h"

/*
 * A random layer may be up to this many times as thick as the box that starts it. Thick
 * layers waste less at their top, and make poorer tries. With 1, strips of thousands of
 * boxes were 1.3% longer, and with 6 about the same.
 */
#define MAX_TIERS 3

/*
 * A higher power gives layers of more equal height, and fills their floors less well. Half
 * and twice the first one made strips of thousands of boxes 0.3% and 0.5% longer.
 */
#define FIRST_HEIGHT_POWER 6
#define MAX_HEIGHT_POWER 10

/* Work to charge for putting an item type back into the index. */
#define TYPE_WORK 40

/* All that is needed to fill a layer the same way again. */
typedef struct LayerChoice
{
	Tick thickness;
	uint32_t seed;
} LayerChoice;

static Tick
least_height(const Instance *instance, int32_t type)
{
	Tick least = INT64_MAX;

	for (int turn = 0; turn < spec_turns(&instance->spec); turn++)
	{
		Tick extent[MAX_BOX_DIMS];

		if (instance_turn_fits(instance, type, turn, extent) &&
			extent[instance->spec.dims - 1] < least)
			least = extent[instance->spec.dims - 1];
	}
	return least;
}

static double
priority_of_type(int32_t type, const void *context)
{
	const Layers *layers = context;
	const Instance *instance = layers->search->instance;
	double height = (double) least_height(instance, type);
	double priority = sides_volume(instance_size(instance, type), instance->spec.dims);

	for (int power = 0; power < layers->height_power; power++)
		priority *= height;
	return priority;
}

static int32_t
fill_layer(Layers *layers, LayerChoice choice, Layout *layout, Budget *budget)
{
	layers->layer->spec.capacity[layers->search->instance->spec.dims - 1] = choice.thickness;
	return blocks_fill_bin(&layers->filler, choice.seed, layout, budget);
}

/* Fills the layer on trial, and returns the volume placed for each tick of its thickness. */
static double
density_of_choice(Layers *layers, LayerChoice choice, Budget *budget)
{
	const Instance *instance = layers->search->instance;
	BlockFiller *filler = &layers->filler;
	double volume = 0;

	(void) fill_layer(layers, choice, NULL, budget);
	for (int32_t i = 0; i < filler->taken.count; i++)
	{
		TakenBoxes taken = filler->taken.at[i];
		const Tick *size = instance_size(instance, filler->index.types[taken.slot]);

		volume += taken.count * sides_volume(size, instance->spec.dims);
	}
	blocks_undo(filler, budget);
	return volume / (double) choice.thickness;
}

/* A random seed, and a thickness of a few times the item type's height in a random turn. */
static LayerChoice
draw_choice(const Instance *instance, int32_t type, Random *random)
{
	const Spec *spec = &instance->spec;
	int turn = (int) random_below(random, spec_turns(spec));
	Tick tiers = 1 + random_below(random, MAX_TIERS);
	Tick extent[MAX_BOX_DIMS];
	Tick height = instance_turn_fits(instance, type, turn, extent) ? extent[spec->dims - 1]
																   : least_height(instance, type);

	return (LayerChoice){.thickness = height <= MAX_STRIP_LENGTH / tiers ? height * tiers : height,
						 .seed = (uint32_t) random_next(random)};
}

/* The densest of the greedy layer and so many random ones. */
static LayerChoice
choose_layer(Layers *layers, int64_t tries)
{
	Search *search = layers->search;
	const Instance *instance = search->instance;
	ItemIndex *index = &layers->filler.index;
	int32_t first_type =
		index->types[item_index_find(index, instance->spec.capacity, 0, INDEX_ANY)];
	LayerChoice best = {.thickness = least_height(instance, first_type)};
	double best_density = tries > 0 ? density_of_choice(layers, best, &search->budget) : 0;

	for (int64_t tried = 0; tried < tries && search->budget.left > 0; tried++)
	{
		LayerChoice choice = draw_choice(instance, first_type, &search->random);
		double density = density_of_choice(layers, choice, &search->budget);

		if (density > best_density)
		{
			best = choice;
			best_density = density;
		}
	}
	return best;
}

static void
refill_index(Layers *layers, Budget *budget)
{
	item_index_refill(&layers->filler.index, priority_of_type, layers);
	budget_spend(budget, (int64_t) TYPE_WORK * layers->layer->item_types);
}

/* Replaces the search's best layout. Without a list of choices, each layer is the greedy one. */
static void
write_layers(Layers *layers, const LayerChoice *choices, Budget *budget)
{
	Search *search = layers->search;

	refill_index(layers, budget);
	search->best.cost = 0;
	for (int32_t placed = 0; placed < search->instance->items;)
		placed += fill_layer(layers, choices != NULL ? *choices++ : choose_layer(layers, 0),
							 &search->best, budget);
	layout_stack_bins(search->instance, &search->best);
	gravity_settle(search->instance, &search->best, NULL);
	search->algorithm = "layers";
}

Layers
layers_start(Search *search)
{
	Layers layers = {
		.search = search, .layer = NEW_ARRAY(Instance, 1), .height_power = FIRST_HEIGHT_POWER};
	Budget unlimited = {.left = INT64_MAX};

	*layers.layer = *search->instance;
	layers.filler.index = item_index_create(layers.layer, 0);
	layers.filler.layer_axis = search->instance->spec.dims - 1;
	write_layers(&layers, NULL, &unlimited);
	return layers;
}

/*
 * The pass records only its choices, which saves the memory of a second layout. If it
 * is shorter than the best, it is run again from them and written.
 */
void
layers_try_again(Layers *layers, int64_t tries)
{
	Search *search = layers->search;
	int32_t left = search->instance->items;
	LayerChoice *choices = NULL;
	Tick length = 0;

	layers->height_power = (int) random_below(&search->random, MAX_HEIGHT_POWER + 1);
	refill_index(layers, &search->budget);
	for (size_t count = 0; left > 0 && length < search->best.cost; count++)
	{
		if ((count & (count + 1)) == 0) /* the array is full at 0, 1, 3, 7 and so on */
			choices = host_realloc(choices, sizeof(LayerChoice) * (2 * count + 1));
		choices[count] = choose_layer(layers, tries);
		if (search->budget.left <= 0)
			break;
		left -= fill_layer(layers, choices[count], NULL, &search->budget);
		length += choices[count].thickness;
	}
	if (choices != NULL && left == 0 && length < search->best.cost)
		write_layers(layers, choices, &search->budget);
	host_free(choices);
}
