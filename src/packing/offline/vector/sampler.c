/*
 * sampler.c
 *	  The items from which bins are filled, a sample at a time.
 */
#include "packing/offline/vector/sampler.h"

#include "packing/offline/vector/demand.h"
#include "packing/util/sort.h"

/* A sample holds at most this many piles, and in many dimensions this many numbers. */
#define MAX_PILES 4096
#define MAX_NUMBERS 65536

/* The worth of a full bin. */
#define FULL_WORTH 65535

static int32_t
worth_of(const Sampler *sampler, const Tick *size)
{
	return (int32_t) (FULL_WORTH *
					  demand_worth(sampler->instance->spec.dims, size, sampler->prices));
}

void
sampler_init(Sampler *sampler, const Instance *instance)
{
	int dims = instance->spec.dims;
	int32_t piles = MAX_NUMBERS / dims < MAX_PILES ? MAX_NUMBERS / dims : MAX_PILES;

	sampler->instance = instance;
	demand_prices(instance, sampler->prices);
	for (int axis = 0; axis < dims; axis++)
		sampler->tick_share[axis] = 1 / (double) instance->spec.capacity[axis];
	sieve_init(&sampler->sieve, &instance->spec, sampler->prices);
	sampler->samples = 1;
	sampler->type_of = NULL;
	if (instance->item_types <= piles)
		piles = instance->item_types;
	else
	{
		sampler->samples = (instance->items + piles - 1) / piles;
		sampler->type_of = instance_item_types(instance);
	}
	sampler->most_piles = piles;
	sampler->piles = NEW_ARRAY(Pile, piles);
	sampler->worths = NEW_ARRAY(int32_t, piles);
	sampler->shares = NEW_ARRAY(float, piles *dims);
	sampler->pile_at = NEW_ARRAY(uint16_t, piles);
	sampler->marks = NEW_ARRAY(uint64_t, piles + SIEVE_BLOCK);
}

/* Lists the sample's piles, each by its first item; returns how many there are. */
static int32_t
list_piles(const Sampler *sampler, int32_t sample, Pile *piles)
{
	const Instance *instance = sampler->instance;
	int32_t count = 0;

	for (int32_t item = sample; item < instance->items; count++)
	{
		int32_t type = sampler->type_of != NULL ? sampler->type_of[item] : count;
		int32_t rest = instance->first[type + 1] - item;
		int32_t left = rest <= sampler->samples ? 1 : (rest - 1) / sampler->samples + 1;

		piles[count] = (Pile){instance_size(instance, type), item, left, 0};
		item += left * sampler->samples;
	}
	return count;
}

static void
set_pile(Sampler *sampler, int32_t number, const Pile *pile)
{
	int dims = sampler->instance->spec.dims;

	sampler->piles[number] = *pile;
	sampler->pile_at[number] = (uint16_t) number;
	sampler->marks[number] = sieve_size_mark(&sampler->sieve, pile->size);
	for (int axis = 0; axis < dims; axis++)
	{
		float share = (float) ((double) pile->size[axis] * sampler->tick_share[axis]);

		sampler->shares[number * dims + axis] = share;
		sampler->totals[axis] += (double) share * pile->left;
	}
}

void
sampler_load(Sampler *sampler, int32_t sample)
{
	int32_t count = list_piles(sampler, sample, sampler->piles);
	Pile *unsorted = memcpy(NEW_ARRAY(Pile, count), sampler->piles, sizeof(Pile) * (size_t) count);
	SortEntry *order = NEW_ARRAY(SortEntry, count);

	for (int32_t i = 0; i < count; i++)
		order[i] = (SortEntry){(uint64_t) (FULL_WORTH - worth_of(sampler, unsorted[i].size)), i};
	sort_entries(order, count);

	memset(sampler->totals, 0, sizeof(double) * (size_t) sampler->instance->spec.dims);
	for (int32_t i = 0; i < count; i++)
	{
		set_pile(sampler, i, &unsorted[order[i].index]);
		sampler->worths[i] = FULL_WORTH - (int32_t) order[i].key;
	}
	for (int i = 0; i < SIEVE_BLOCK; i++)
		sampler->marks[count + i] = sampler->sieve.too_large;
	sampler->front = 0;
	sampler->pile_count = count;
	host_free(order);
	host_free(unsorted);
}

/* Rounding keeps order, so even in floating point what fits is worth no more than the room. */
int32_t
sampler_first_place(const Sampler *sampler, const Tick *room)
{
	int32_t worth = worth_of(sampler, room);
	int32_t place = sampler->front;
	int32_t span = sampler->pile_count - place;

	if (span == 0 || sampler->worths[sampler->pile_at[place]] <= worth)
		return place;
	for (; span > 1; span -= span / 2)
		place += sampler->worths[sampler->pile_at[place + span / 2]] > worth ? span / 2 : 0;
	return place + 1;
}

void
sampler_take(Sampler *sampler, int32_t pile, int32_t count, int32_t bin, Layout *layout)
{
	int dims = sampler->instance->spec.dims;
	Pile *from = &sampler->piles[pile];

	for (int32_t i = 0; i < count; i++, from->next_item += sampler->samples)
		layout->bin[from->next_item] = bin;
	from->left -= count;
	for (int axis = 0; axis < dims; axis++)
		sampler->totals[axis] -= (double) sampler->shares[pile * dims + axis] * count;
}

/* Closes the gap from the front, where most items are taken. */
void
sampler_drop(Sampler *sampler, int32_t place)
{
	int32_t front = sampler->front++;
	size_t before = (size_t) (place - front);

	memmove(sampler->marks + front + 1, sampler->marks + front, sizeof(uint64_t) * before);
	memmove(sampler->pile_at + front + 1, sampler->pile_at + front, sizeof(uint16_t) * before);
}
