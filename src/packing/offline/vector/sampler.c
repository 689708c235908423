/*
 * sampler.c
 *	  The unplaced items from which the greedy pass chooses, a sample at a time.
 */
#include "packing/offline/vector/sampler.h"

#include "packing/offline/vector/demand.h"
#include "packing/util/sort.h"

/*
 * A sample holds at most MAX_BATCHES batches, and at most MAX_NUMBERS demands in
 * all. A larger one offers better fits, but takes longer to scan. On 20,000 random
 * vectors, half and double the batches change the cost by up to 0.2%.
 */
#define MAX_BATCHES 4096
#define MAX_NUMBERS 65536

/* Surrogate sizes are integers here, and a full bin has this one. 16 bits sort quickly. */
#define BIN_SURROGATE 65535

static int32_t
surrogate_of(const Sampler *sampler, const Tick *size)
{
	return (int32_t) (BIN_SURROGATE *
					  surrogate_size(sampler->instance->spec.dims, size, sampler->axis_weights));
}

void
sampler_init(Sampler *sampler, const Instance *instance)
{
	int dims = instance->spec.dims;
	int32_t batches = MAX_NUMBERS / dims < MAX_BATCHES ? MAX_NUMBERS / dims : MAX_BATCHES;

	sampler->instance = instance;
	demand_axis_weights(instance, sampler->axis_weights);
	for (int axis = 0; axis < dims; axis++)
		sampler->tick_share[axis] = 1 / (double) instance->spec.capacity[axis];
	fit_filter_init(&sampler->filter, &instance->spec, sampler->axis_weights);
	sampler->samples = 1;
	sampler->item_type_of = NULL;
	if (instance->item_types <= batches)
		batches = instance->item_types;
	else
	{
		sampler->samples = (instance->items + batches - 1) / batches;
		sampler->item_type_of = instance_item_types(instance);
	}
	sampler->max_batches = batches;
	sampler->batches = NEW_ARRAY(Batch, batches);
	sampler->surrogates = NEW_ARRAY(int32_t, batches);
	sampler->shares = NEW_ARRAY(float, batches *dims);
	sampler->batch_at = NEW_ARRAY(uint16_t, batches);
	sampler->keys = NEW_ARRAY(uint64_t, batches + FILTER_BLOCK);
}

/* Lists the batches of the items sample, sample + k, sample + 2k and so on. Returns how many. */
static int32_t
list_batches(const Sampler *sampler, int32_t sample, Batch *batches)
{
	const Instance *instance = sampler->instance;
	int32_t count = 0;

	for (int32_t item = sample; item < instance->items; count++)
	{
		int32_t item_type = sampler->item_type_of != NULL ? sampler->item_type_of[item] : count;
		int32_t rest = instance->first[item_type + 1] - item;
		int32_t left = rest <= sampler->samples ? 1 : (rest - 1) / sampler->samples + 1;

		batches[count] = (Batch){instance_size(instance, item_type), item, left, 0,
								 instance_group(instance, item_type)};
		item += left * sampler->samples;
	}
	return count;
}

static void
set_batch(Sampler *sampler, int32_t number, const Batch *batch)
{
	int dims = sampler->instance->spec.dims;

	sampler->batches[number] = *batch;
	sampler->batch_at[number] = (uint16_t) number;
	sampler->keys[number] = fit_filter_size_key(&sampler->filter, batch->size);
	for (int axis = 0; axis < dims; axis++)
	{
		float share = (float) ((double) batch->size[axis] * sampler->tick_share[axis]);

		sampler->shares[number * dims + axis] = share;
		sampler->totals[axis] += (double) share * batch->left;
	}
}

void
sampler_load(Sampler *sampler, int32_t sample)
{
	int32_t count = list_batches(sampler, sample, sampler->batches);
	Batch *unsorted =
		memcpy(NEW_ARRAY(Batch, count), sampler->batches, sizeof(Batch) * (size_t) count);
	SortEntry *order = NEW_ARRAY(SortEntry, count);

	for (int32_t i = 0; i < count; i++)
		order[i] =
			(SortEntry){(uint64_t) (BIN_SURROGATE - surrogate_of(sampler, unsorted[i].size)), i};
	sort_entries(order, count);

	memset(sampler->totals, 0, sizeof(double) * (size_t) sampler->instance->spec.dims);
	for (int32_t i = 0; i < count; i++)
	{
		set_batch(sampler, i, &unsorted[order[i].index]);
		sampler->surrogates[i] = BIN_SURROGATE - (int32_t) order[i].key;
	}
	for (int i = 0; i < FILTER_BLOCK; i++)
		sampler->keys[count + i] = sampler->filter.too_large;
	sampler->front = 0;
	sampler->batch_count = count;
	host_free(order);
	host_free(unsorted);
}

/*
 * A binary search. Rounding is monotonic, so even in floating point an item that
 * fits never has a larger surrogate size than the room.
 */
int32_t
sampler_first_position(const Sampler *sampler, const Tick *room)
{
	int32_t surrogate = surrogate_of(sampler, room);
	int32_t position = sampler->front;
	int32_t span = sampler->batch_count - position;

	if (span == 0 || sampler->surrogates[sampler->batch_at[position]] <= surrogate)
		return position;
	for (; span > 1; span -= span / 2)
		position +=
			sampler->surrogates[sampler->batch_at[position + span / 2]] > surrogate ? span / 2 : 0;
	return position + 1;
}

void
sampler_take(Sampler *sampler, int32_t batch, int32_t count, int32_t bin, Layout *layout)
{
	int dims = sampler->instance->spec.dims;
	Batch *from = &sampler->batches[batch];

	for (int32_t i = 0; i < count; i++, from->next_item += sampler->samples)
		layout->bin[from->next_item] = bin;
	from->left -= count;
	for (int axis = 0; axis < dims; axis++)
		sampler->totals[axis] -= (double) sampler->shares[batch * dims + axis] * count;
}

/* Removes an empty batch. It shifts those before it, since most are taken near the front. */
void
sampler_drop(Sampler *sampler, int32_t position)
{
	int32_t front = sampler->front++;
	size_t before = (size_t) (position - front);

	memmove(sampler->keys + front + 1, sampler->keys + front, sizeof(uint64_t) * before);
	memmove(sampler->batch_at + front + 1, sampler->batch_at + front, sizeof(uint16_t) * before);
}
