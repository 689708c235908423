/*
 * greedy.c
 *	  The greedy pass for vectors in bins of several types.
 *
 * It fills one bin at a time. The largest unplaced item is the seed. A few types that
 * hold it are each filled on trial, by the rule of norm_choice.c, and the trial that
 * packs the most value for its price is kept, in the cheapest type that holds its load.
 * type_guide.c says what the items are worth, and which types to try first.
 *
 * A group needs a bin for each of its items. So a group that has almost as many items
 * left as there are bins to come gets one of them into every bin.
 */
#include "packing/offline/priced_vector/greedy.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "packing/offline/common/part.h"
#include "packing/offline/priced_vector/type_guide.h"
#include "packing/offline/vector/demand.h"
#include "packing/offline/vector/norm_choice.h"

/*
 * Trials for each bin: the fewest, and as many more as SPARE_STEPS placements allow.
 * The time of a large instance grows with the first. On generated vectors, 2 cost
 * 0.3% more.
 */
#define MIN_TRIALS 3
#define MAX_TRIALS 10
#define SPARE_STEPS 10000

/*
 * The LP is solved again when the sample's unplaced volume has fallen to this share,
 * unless that has taken SPARE_LP_WORK more than the filling has. Round figures.
 */
#define STALE_VOLUME 0.95
#define SPARE_LP_WORK 2000000

/* A group is urgent if it has this many items left for each bin to come. A round figure. */
#define URGENT_SHARE 0.6

/* So many of its batches are tried for the room that is left in a bin. A round figure. */
#define URGENT_TRIES 16
#define END_OF_GROUP (-1)

/* Some items in a bin, as a list of batches in which one may occur several times. */
typedef struct Filling
{
	int32_t type;
	Tick load[MAX_DIMS];
	Indexes batches;
	bool took_all; /* of the sample */
} Filling;

typedef struct Greedy
{
	const Instance *instance;
	Layout *layout;
	NormChoice choice;
	int trials;
	int64_t work;
	int32_t *stock;
	int32_t sample_items; /* that are still unplaced */
	bool more_samples;

	/* The covering LP, and what follows from it. */
	Volume volume; /* of all unplaced items, summed over the axes */
	Volume stale_volume;
	TypeGuide guide;
	int64_t lp_work;

	int32_t *group_left;
	bool *group_in_bin;
	Indexes urgent;			/* for each urgent group, its largest batch that may still have items */
	int32_t *next_in_group; /* for each batch of those groups, or END_OF_GROUP */
	int32_t *last_listed;	/* for each group, its newest batch plus 1 while they are linked */

	Filling trial;
	Filling best;
	Indexes hidden;		/* the positions of the batches that the trial has used up */
	Indexes bin_groups; /* those that are marked in group_in_bin */
	bool bin_is_open;	/* the last bin took all of its sample, and goes on with the next */
} Greedy;

static void
list_urgent_batches(Greedy *greedy, double bins)
{
	const Sampler *sampler = &greedy->choice.sampler;

	greedy->urgent.count = 0;
	for (int32_t position = sampler->front; position < sampler->batch_count; position++)
	{
		int32_t batch = sampler->batch_at[position];
		int32_t group = sampler->batches[batch].group;

		if (group == 0 || greedy->group_left[group] <= fmax(1, URGENT_SHARE * bins))
			continue;
		if (greedy->last_listed[group] == 0)
			indexes_append(&greedy->urgent, batch);
		else
			greedy->next_in_group[greedy->last_listed[group] - 1] = batch;
		greedy->next_in_group[batch] = END_OF_GROUP;
		greedy->last_listed[group] = batch + 1;
	}
	for (int32_t at = 0; at < greedy->urgent.count; at++)
		greedy->last_listed[sampler->batches[greedy->urgent.at[at]].group] = 0;
	greedy->lp_work += 5 * (int64_t) (sampler->batch_count - sampler->front);
}

/*
 * The demands of all unplaced items, were they like those left in the sample. So the LP
 * notices when the sample runs short of some kind. Returns the sample's volume.
 */
static Volume
estimate_demands(const Greedy *greedy, double *demands)
{
	const Spec *spec = &greedy->instance->spec;
	const double *totals = greedy->choice.sampler.totals;
	Volume volume = DBL_MIN;

	for (int axis = 0; axis < spec->dims; axis++)
		volume += fmax(0, totals[axis]);
	for (int axis = 0; axis < spec->dims; axis++)
		demands[axis] = fmax(0, totals[axis]) / volume * fmax(0, greedy->volume) *
						(double) spec->capacity[axis];
	return volume;
}

static void
update_guide(Greedy *greedy)
{
	const Instance *instance = greedy->instance;
	double demands[MAX_RESOURCES];
	Volume sample_volume = estimate_demands(greedy, demands);
	int32_t largest_group = 0;
	int dims = instance->spec.dims;

	for (int32_t group = 1; group <= instance->group_count; group++)
		if (greedy->group_left[group] > largest_group)
			largest_group = greedy->group_left[group];
	demands[dims] = largest_group;
	greedy->lp_work +=
		instance->group_count + type_guide_update(&greedy->guide, greedy->stock, demands);
	if (instance->groups != NULL)
		list_urgent_batches(greedy, greedy->guide.bins);
	greedy->stale_volume = greedy->volume - (1 - STALE_VOLUME) * sample_volume;
}

/* Batches are numbered in the order of their positions, so this is a binary search. */
static int32_t
position_of(const Sampler *sampler, int32_t batch)
{
	int32_t position = sampler->front;

	for (int32_t span = sampler->batch_count - position; span > 1; span -= span / 2)
		position += sampler->batch_at[position + span / 2] <= batch ? span / 2 : 0;
	return position;
}

/* Adds one item to the trial. A batch that has no more is hidden from the choice. */
static void
add_to_trial(Greedy *greedy, int32_t position)
{
	Sampler *sampler = &greedy->choice.sampler;
	Batch *batch = &sampler->batches[sampler->batch_at[position]];
	int dims = greedy->instance->spec.dims;

	indexes_append(&greedy->trial.batches, sampler->batch_at[position]);
	demand_add(dims, greedy->choice.room, batch->size, -1);
	demand_add(dims, greedy->trial.load, batch->size, 1);
	greedy->group_in_bin[batch->group] = batch->group != 0;
	if (++batch->in_bin == batch->left)
	{
		sampler->keys[position] = sampler->filter.too_large;
		indexes_append(&greedy->hidden, position);
	}
	greedy->work += 40 + (int64_t) greedy->choice.choices * (2 + dims);
	if (greedy->trial.batches.count % 32 == 0)
		host_poll();
}

/* Adds the largest item that fits, from a group's list of batches. Empty ones are unlinked. */
static void
add_item_of_group(Greedy *greedy, int32_t *link)
{
	const Sampler *sampler = &greedy->choice.sampler;

	for (int tries = 0; *link != END_OF_GROUP && tries < URGENT_TRIES;)
	{
		const Batch *batch = &sampler->batches[*link];

		greedy->work += 3;
		if (batch->left == 0)
			*link = greedy->next_in_group[*link];
		else if (greedy->group_in_bin[batch->group])
			return;
		else if (demand_fits(greedy->instance->spec.dims, batch->size, greedy->choice.room))
			add_to_trial(greedy, position_of(sampler, *link));
		else
		{
			link = &greedy->next_in_group[*link];
			tries++;
		}
	}
}

static void
undo_trial(Greedy *greedy)
{
	Sampler *sampler = &greedy->choice.sampler;

	for (int32_t at = 0; at < greedy->trial.batches.count; at++)
	{
		Batch *batch = &sampler->batches[greedy->trial.batches.at[at]];

		batch->in_bin = 0;
		greedy->group_in_bin[batch->group] = false;
	}
	for (int32_t at = 0; at < greedy->hidden.count; at++)
	{
		int32_t position = greedy->hidden.at[at];

		sampler->keys[position] = fit_filter_size_key(
			&sampler->filter, sampler->batches[sampler->batch_at[position]].size);
	}
	greedy->hidden.count = 0;
}

/* Fills a bin of the type on trial: a new one with the seed, or the open one with this load. */
static void
run_trial(Greedy *greedy, int32_t type, const Tick *load)
{
	const Spec *spec = &greedy->instance->spec;
	const Tick *capacity = spec->types[type].capacity;
	NormChoice *choice = &greedy->choice;
	Filling *trial = &greedy->trial;

	trial->type = type;
	trial->batches.count = 0;
	for (int axis = 0; axis < spec->dims; axis++)
	{
		/* The norm is taken in shares of this type, and not of the reference. */
		double stretch =
			capacity[axis] > 0 ? (double) spec->capacity[axis] / (double) capacity[axis] : 0;

		choice->scarcity[axis] = (float) (greedy->guide.scarcity[axis] * stretch * stretch);
		trial->load[axis] = load != NULL ? load[axis] : 0;
		choice->room[axis] = capacity[axis] - trial->load[axis];
	}
	if (load == NULL)
		add_to_trial(greedy, choice->sampler.front);
	for (int32_t at = 0; at < greedy->urgent.count; at++)
		add_item_of_group(greedy, &greedy->urgent.at[at]);
	for (int32_t position = norm_choose(choice); position >= 0; position = norm_choose(choice))
		add_to_trial(greedy, position);
	trial->took_all = trial->batches.count == greedy->sample_items;
	undo_trial(greedy);
	host_poll();
}

static void
keep_trial(Greedy *greedy)
{
	Indexes spare = greedy->best.batches;

	greedy->best = greedy->trial;
	greedy->trial.batches = spare;
}

/* Tries the type if its value for its price could beat *best_ratio, and keeps the trial if it does.
 */
static void
try_type(Greedy *greedy, int32_t type, double *best_ratio)
{
	const Spec *spec = &greedy->instance->spec;
	TypeGuide *guide = &greedy->guide;
	Filling *trial = &greedy->trial;
	double value;

	if (type_guide_worth(guide, type) / type_guide_charge(guide, type) <= *best_ratio + RATIO_NOISE)
		return;
	run_trial(greedy, type, NULL);
	if (trial->took_all && greedy->more_samples)
		value = type_guide_worth(guide, type);
	else
	{
		trial->type = stock_cheapest(spec, greedy->stock, trial->load, type);
		greedy->work += 2 * (int64_t) trial->type;
		value = type_guide_value(guide, trial->load);
	}
	if (!trial->took_all)
		type_guide_learn(guide, type, value);
	if (value / type_guide_charge(guide, trial->type) > *best_ratio + RATIO_NOISE)
	{
		*best_ratio = value / type_guide_charge(guide, trial->type);
		keep_trial(greedy);
	}
}

/* Leaves the best filling around the seed in "best". False if no bin in stock holds the seed. */
static bool
choose_filling(Greedy *greedy, const Tick *seed)
{
	const Spec *spec = &greedy->instance->spec;
	int32_t cheapest = stock_cheapest(spec, greedy->stock, seed, spec->type_count);
	TypeGuide *guide = &greedy->guide;
	double best_ratio = -1;
	int trials = 0;

	if (cheapest == spec->type_count)
		return false;
	while (greedy->stock[guide->ranking[guide->first_ranked].index] == 0)
		guide->first_ranked++;
	for (int32_t at = guide->first_ranked; at < spec->type_count && trials < greedy->trials; at++)
	{
		int32_t type = guide->ranking[at].index;

		if (greedy->stock[type] == 0 || !demand_fits(spec->dims, seed, spec->types[type].capacity))
			continue;
		try_type(greedy, type, &best_ratio);
		cheapest = type == cheapest ? NO_TYPE : cheapest;
		trials++;
	}
	if (cheapest != NO_TYPE)
		try_type(greedy, cheapest, &best_ratio);
	return true;
}

/* Takes items of a batch out of all the accounts, into a bin or NO_BIN. */
static void
take_items(Greedy *greedy, int32_t number, int32_t count, int32_t bin)
{
	const Spec *spec = &greedy->instance->spec;
	Sampler *sampler = &greedy->choice.sampler;
	const Batch *batch = &sampler->batches[number];

	sampler_take(sampler, number, count, bin, greedy->layout);
	for (int axis = 0; axis < spec->dims; axis++)
		greedy->volume -= count * (double) batch->size[axis] * sampler->tick_share[axis];
	greedy->group_left[batch->group] -= count;
	greedy->sample_items -= count;
	host_poll_every(greedy->sample_items);
	if (batch->left == 0)
		sampler_drop(sampler, position_of(sampler, number));
}

static void
fill_bin(Greedy *greedy, int32_t bin)
{
	for (int32_t at = 0; at < greedy->best.batches.count; at++)
		take_items(greedy, greedy->best.batches.at[at], 1, bin);
}

/* Half of the further bins that the batches and the stock allow, as the mix may change by then. */
static int32_t
copies_of_best(Greedy *greedy)
{
	Batch *batches = greedy->choice.sampler.batches;
	const Indexes *used = &greedy->best.batches;
	int32_t copies = greedy->stock[greedy->best.type];

	for (int32_t at = 0; at < used->count; at++)
		batches[used->at[at]].in_bin++;
	for (int32_t at = 0; at < used->count; at++)
	{
		Batch *batch = &batches[used->at[at]];

		if (batch->in_bin > 0 && batch->left / batch->in_bin < copies)
			copies = batch->left / batch->in_bin;
		batch->in_bin = 0;
	}
	return (copies - 1) / 2;
}

/* A bin that stays open keeps its groups marked, until the next sample has had its turn. */
static void
note_open_bin(Greedy *greedy)
{
	const Batch *batches = greedy->choice.sampler.batches;

	greedy->bin_is_open = greedy->best.took_all && greedy->more_samples;
	for (int32_t at = 0; greedy->bin_is_open && at < greedy->best.batches.count; at++)
		if (batches[greedy->best.batches.at[at]].group != 0)
			indexes_append(&greedy->bin_groups, batches[greedy->best.batches.at[at]].group);
	for (int32_t at = 0; at < greedy->bin_groups.count; at++)
		greedy->group_in_bin[greedy->bin_groups.at[at]] = greedy->bin_is_open;
	if (!greedy->bin_is_open)
		greedy->bin_groups.count = 0;
}

static void
pack_sample(Greedy *greedy)
{
	const Spec *spec = &greedy->instance->spec;
	Sampler *sampler = &greedy->choice.sampler;

	if (greedy->bin_is_open)
	{
		run_trial(greedy, greedy->best.type, greedy->best.load);
		keep_trial(greedy);
		fill_bin(greedy, greedy->layout->bins - 1);
		note_open_bin(greedy);
	}
	while (sampler->front < sampler->batch_count)
	{
		int32_t seed = sampler->batch_at[sampler->front];

		if (greedy->volume < greedy->stale_volume && greedy->lp_work < greedy->work + SPARE_LP_WORK)
			update_guide(greedy);
		if (!choose_filling(greedy, sampler->batches[seed].size))
		{
			take_items(greedy, seed, sampler->batches[seed].left, NO_BIN);
			host_poll();
			continue;
		}
		for (int32_t copies = copies_of_best(greedy); copies >= 0; copies--)
			fill_bin(greedy,
					 stock_open_bin(spec, greedy->stock, greedy->layout, greedy->best.type));
		note_open_bin(greedy);
	}
}

static void
start_accounts(Greedy *greedy)
{
	const Instance *instance = greedy->instance;
	double totals[MAX_DIMS];

	for (int32_t item_type = 0; item_type < instance->item_types; item_type++)
	{
		host_poll_every(item_type);
		greedy->group_left[instance_group(instance, item_type)] +=
			instance_count(instance, item_type);
	}
	demand_totals(instance, totals);
	for (int axis = 0; axis < instance->spec.dims; axis++)
		greedy->volume += totals[axis];
}

/* For a layout that has no bins yet. Returns the work. */
static int64_t
pack_all(const Instance *instance, Layout *layout)
{
	Greedy greedy = {.instance = instance,
					 .layout = layout,
					 .stock = stock_left(&instance->spec, NULL),
					 .guide = type_guide_create(&instance->spec),
					 .last_listed = NEW_ZEROED(int32_t, instance->group_count + 1),
					 .group_left = NEW_ZEROED(int32_t, instance->group_count + 1),
					 .group_in_bin = NEW_ZEROED(bool, instance->group_count + 1)};
	NormChoice *choice = &greedy.choice;
	Sampler *sampler = &choice->sampler;

	start_accounts(&greedy);
	norm_choice_init(choice, instance);
	greedy.next_in_group = NEW_ARRAY(int32_t, sampler->max_batches);
	greedy.trials = (int) fmin(MAX_TRIALS, MIN_TRIALS + SPARE_STEPS / norm_choice_steps(instance));
	choice->choices = instance->spec.dims > 1 ? 1 + choice->choices * 2 / greedy.trials : 1;
	choice->group_in_bin = instance->groups != NULL ? greedy.group_in_bin : NULL;
	for (int32_t sample = 0; sample < sampler->samples; sample++)
	{
		if (sampler->samples > 1)
			host_progress("packing", sample, sampler->samples);
		sampler_load(sampler, sample);
		greedy.more_samples = sample + 1 < sampler->samples;
		for (int32_t batch = 0; batch < sampler->batch_count; batch++)
			greedy.sample_items += sampler->batches[batch].left;
		update_guide(&greedy);
		pack_sample(&greedy);
	}
	if (sampler->samples > 1)
		priced_layout_downsize(instance, layout);
	return greedy.work + greedy.lp_work + 20 * (int64_t) instance->items;
}

/* Packs the items that have no bin as an instance of their own. Says whether some got one. */
static bool
pack_rest(const Instance *instance, Layout *layout, int64_t *work)
{
	Indexes items = layout_items(instance, layout, false);
	Instance rest = *instance;
	Layout added;

	if (items.count == 0)
		return false;
	if (items.count < instance->items)
		rest = instance_part(instance, &items);
	rest.spec = stock_as_spec(&instance->spec, stock_left(&instance->spec, layout));
	added = priced_layout_create(&rest);
	*work += pack_all(&rest, &added);
	for (int32_t item = 0; item < rest.items; item++)
	{
		host_poll_every(item);
		if (added.bin[item] != NO_BIN)
			layout->bin[items.at[item]] = layout->bins + added.bin[item];
	}
	memcpy(layout->bin_types + layout->bins, added.bin_types,
		   sizeof(int32_t) * (size_t) added.bins);
	layout->bins += added.bins;
	layout->cost += added.cost;
	return added.bins > 0;
}

/* Downsizing returns bins to the stock, and those may hold what was left out. Hence the loop. */
int64_t
priced_greedy_complete(const Instance *instance, Layout *layout)
{
	Arena *scratch = arena_create();
	Arena *outer = arena_switch(scratch);
	int64_t work = 0;

	while (pack_rest(instance, layout, &work))
		work += instance->items;
	arena_switch(outer);
	arena_delete(scratch);
	return work;
}
