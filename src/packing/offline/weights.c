/*
 * weights.c
 *	  Applies the weight limit to items that were placed without regard to it.
 *
 * The published schemes ignore weight, and no algorithm sees the flat items, which
 * have weight but no volume. Both are dealt with afterwards, by first fit decreasing
 * on weight alone: the heaviest item first, each into the first bin that can bear it.
 */
#include "packing/offline/weights.h"

#include "packing/offline/common/first_fit.h"
#include "packing/util/sort.h"

/* The entries are the items of one bin, each with its weight as the key. */
static void
split_bin(const Instance *instance, Layout *layout, SortEntry *entries, int32_t count)
{
	FirstFit fit = first_fit_create(count, instance->spec.max_weight);
	int32_t copies = 0;

	sort_entries(entries, count);
	for (int32_t i = count - 1; i >= 0; i--)
	{
		int32_t copy = first_fit_place(&fit, (Tick) entries[i].key);

		host_poll_every(i);
		if (copy > 0)
			layout->bin[entries[i].index] = (int32_t) layout->cost + copy - 1;
		if (copy > copies)
			copies = copy;
	}
	layout->cost += copies;
	first_fit_free(&fit);
}

void
weights_split_bins(const Instance *instance, Layout *layout)
{
	SortEntry *entries = NEW_ARRAY(SortEntry, instance->items);
	Tick *weights = NEW_ARRAY(Tick, instance->items);

	for (int32_t type = 0; type < instance->item_types; type++)
		for (int32_t item = instance->first[type]; item < instance->first[type + 1]; item++)
		{
			host_poll_every(item);
			entries[item] = (SortEntry){(uint64_t) layout->bin[item], item};
			weights[item] = instance->weights[type];
		}
	sort_entries(entries, instance->items);
	for (int32_t start = 0, end = 0; start < instance->items; start = end)
	{
		uint64_t bin = entries[start].key;

		host_poll();
		for (; end < instance->items && entries[end].key == bin; end++)
			entries[end].key = (uint64_t) weights[entries[end].index];
		split_bin(instance, layout, entries + start, end - start);
	}
	host_free(weights);
	host_free(entries);
}

Tick
weights_place_flats(const Spec *spec, const ItemList *items, const Reduction *reduction,
					const Layout *layout, int32_t *bins)
{
	int32_t solids = reduction->instance.items;
	int32_t flats = items->count - solids;
	FirstFit fit = first_fit_create((int32_t) layout->cost + flats, spec->max_weight);
	SortEntry *entries = NEW_ARRAY(SortEntry, flats);
	Tick cost = layout->cost;

	for (int32_t item = 0; item < solids; item++)
	{
		host_poll_every(item);
		first_fit_load(&fit, layout->bin[item], items_at(items, reduction->source[item])->weight);
	}
	for (int32_t flat = 0; flat < flats; flat++)
	{
		const PackItem *item = items_at(items, reduction->source[solids + flat]);

		host_poll_every(flat);
		entries[flat] = (SortEntry){(uint64_t) item->weight, flat};
	}
	sort_entries(entries, flats);
	for (int32_t i = flats - 1; i >= 0; i--)
	{
		int32_t bin = first_fit_place(&fit, (Tick) entries[i].key);

		host_poll_every(i);
		bins[entries[i].index] = bin;
		if (bin >= cost)
			cost = bin + 1;
	}
	host_free(entries);
	first_fit_free(&fit);
	return cost;
}

Tick
weights_lower_bound(const Spec *spec, const ItemList *items)
{
	__int128 weight = 0;

	for (int32_t index = 0; index < items->count; index++)
	{
		host_poll_every(index);
		weight += items_at(items, index)->weight;
	}
	return (Tick) ((weight + spec->max_weight - 1) / spec->max_weight);
}
