/*
 * item_index.c
 *	  Finding the foremost item that fits a room, by branch and bound on a tree.
 */
#include "packing/offline/common/item_index.h"

#include "packing/util/sort.h"

#define LEAF_SLOTS 8

/* Two nodes for each level of the tree to begin with, and one on the way down. */
#define MAX_PENDING 96

/* Nodes that a search may visit; fewer once it has something to show. */
#define MOST_VISITS 1024
#define USUAL_VISITS 128

#define NODE_WORK 6
#define LEAF_WORK 16

typedef struct ItemIndexNode
{
	Word least;
	Word top_key;
	uint64_t top; /* the highest rank below; 0 for none */
} ItemIndexNode;

typedef struct Query
{
	Tick room[MAX_LANES];
	Tick weight;
	Word key;
} Query;

static uint64_t
rank_of(const ItemIndex *stock, int32_t slot)
{
	return (uint64_t) stock->priorities[slot] << 32 | (uint32_t) slot;
}

static int32_t
slot_of(uint64_t rank)
{
	return (int32_t) (rank & UINT32_MAX);
}

static Word
key_of_type(const ItemIndex *stock, int32_t type)
{
	const Instance *instance = stock->instance;

	return size_key(&stock->gauge, instance_size(instance, type), instance_weight(instance, type));
}

/* Interleaves the leading bits of the lanes. */
static uint64_t
z_order(const SizeKeys *gauge, Word key, const int *lead, int levels)
{
	uint64_t code = 0;

	for (int level = 0; level < levels; level++)
		for (int lane = 0; lane < gauge->lanes.count; lane++)
			if (lead[lane] >= level)
				code = code << 1 | (key >> (lane * gauge->lanes.bits + lead[lane] - level) & 1);
	return code;
}

static bool
is_dense(const Instance *instance, int32_t type, double density)
{
	return instance->weights != NULL &&
		   (double) instance->weights[type] >
			   density * spec_volume(&instance->spec, instance_size(instance, type));
}

/* The light ones first, whose number it notes. */
static SortEntry *
types_in_z_order(ItemIndex *stock, double density)
{
	const SizeKeys *gauge = &stock->gauge;
	int32_t types = stock->instance->item_types;
	SortEntry *entries = NEW_ARRAY(SortEntry, types);
	int lead[MAX_LANES];
	int levels = 0;

	for (int lane = 0; lane < gauge->lanes.count; lane++)
	{
		lead[lane] = 63 - __builtin_clzll(size_keys_range(gauge, lane) | 1);
		if (types > LEAF_SLOTS && lead[lane] >= levels)
			levels = lead[lane] + 1;
	}
	for (int32_t type = 0; type < types; type++)
	{
		uint64_t dense = is_dense(stock->instance, type, density);

		host_poll_every(type);
		entries[type] =
			(SortEntry){dense << 63 | z_order(gauge, key_of_type(stock, type), lead, levels), type};
		stock->first_dense += !dense;
	}
	sort_entries(entries, types);
	return entries;
}

ItemIndex
item_index_create(const Instance *instance, double density)
{
	ItemIndex stock = {
		.instance = instance, .gauge = size_keys_create(instance), .visits = USUAL_VISITS};
	SortEntry *entries = types_in_z_order(&stock, density);
	int32_t slots;

	stock.types = NEW_ARRAY(int32_t, instance->item_types);
	for (int32_t slot = 0; slot < instance->item_types; slot++)
		stock.types[slot] = entries[slot].index;
	host_free(entries);

	stock.leaves = (instance->item_types + LEAF_SLOTS - 1) / LEAF_SLOTS;
	slots = stock.leaves * LEAF_SLOTS;
	stock.nodes = NEW_ZEROED(ItemIndexNode, 2 * stock.leaves);
	stock.keys = NEW_ARRAY(Word, slots);
	stock.priorities = NEW_ZEROED(uint32_t, slots);
	stock.left = NEW_ARRAY(int32_t, instance->item_types);
	for (int32_t slot = instance->item_types; slot < slots; slot++)
		stock.keys[slot] = stock.gauge.misfit;
	return stock;
}

static void
sum_up_leaf(ItemIndex *stock, int32_t leaf)
{
	ItemIndexNode node = {.least = stock->gauge.misfit};

	for (int32_t slot = leaf * LEAF_SLOTS; slot < (leaf + 1) * LEAF_SLOTS; slot++)
	{
		uint64_t rank = stock->keys[slot] != stock->gauge.misfit ? rank_of(stock, slot) : 0;

		node.least = lanes_min(&stock->gauge.lanes, node.least, stock->keys[slot]);
		node.top = rank > node.top ? rank : node.top;
	}
	node.top_key = stock->keys[slot_of(node.top)];
	stock->nodes[stock->leaves + leaf] = node;
	stock->work += LEAF_WORK;
}

/* Says whether the node changed. */
static bool
sum_up_node(ItemIndex *stock, int32_t index)
{
	const ItemIndexNode *children = &stock->nodes[2 * (size_t) index];
	ItemIndexNode node = children[children[1].top > children[0].top];
	bool changed;

	node.least = lanes_min(&stock->gauge.lanes, children[0].least, children[1].least);
	changed = node.least != stock->nodes[index].least || node.top != stock->nodes[index].top;
	stock->nodes[index] = node;
	stock->work += NODE_WORK;
	return changed;
}

void
item_index_refill(ItemIndex *stock, ItemIndexPriority priority, const void *context)
{
	for (int32_t slot = 0; slot < stock->instance->item_types; slot++)
	{
		int32_t type = stock->types[slot];

		host_poll_every(slot);
		stock->keys[slot] = key_of_type(stock, type);
		stock->left[slot] = instance_count(stock->instance, type);
		stock->priorities[slot] = (uint32_t) (sort_key_of_double(priority(type, context)) >> 32);
		stock->work += LEAF_WORK;
	}
	for (int32_t index = 2 * stock->leaves - 1; index > 0; index--)
	{
		host_poll_every(index);
		if (index >= stock->leaves)
			sum_up_leaf(stock, index - stock->leaves);
		else
			sum_up_node(stock, index);
	}
}

void
item_index_add(ItemIndex *stock, int32_t slot, int32_t count)
{
	bool had_some = stock->left[slot] > 0;
	int32_t index = (stock->leaves + slot / LEAF_SLOTS) / 2;

	stock->left[slot] += count;
	if (had_some == (stock->left[slot] > 0))
		return;
	stock->keys[slot] = had_some ? stock->gauge.misfit : key_of_type(stock, stock->types[slot]);
	sum_up_leaf(stock, slot / LEAF_SLOTS);
	while (index > 0 && sum_up_node(stock, index))
		index /= 2;
}

/* For a slot whose key passes. */
static bool
really_fits(const ItemIndex *stock, const Query *query, int32_t slot)
{
	const Instance *instance = stock->instance;
	const Tick *size;

	if (stock->gauge.exact)
		return true;
	size = instance_size(instance, stock->types[slot]);
	for (int axis = 0; axis < instance->spec.dims; axis++)
		if (size[axis] > query->room[axis])
			return false;
	return instance->weights == NULL || instance->weights[stock->types[slot]] <= query->weight;
}

/* Returns the higher of "best" and the ranks in these slots that fit. */
static inline uint64_t
search_slots(const ItemIndex *stock, const Query *query, int32_t first, int32_t end, uint64_t best)
{
	for (int32_t slot = first; slot < end; slot++)
	{
		bool passes = lanes_all_at_most(stock->gauge.lanes.guards, stock->keys[slot], query->key);
		uint64_t rank = rank_of(stock, slot) & -(uint64_t) passes;

		if (rank > best && really_fits(stock, query, slot))
			best = rank;
	}
	return best;
}

/* Searches below the pending nodes, the last one first. */
static uint64_t
search_nodes(ItemIndex *stock, const Query *query, int32_t *pending, int count, uint64_t best)
{
	Word guards = stock->gauge.lanes.guards;
	int visits = 0;

	while (count > 0 && visits++ < (best > 0 ? stock->visits : MOST_VISITS))
	{
		int32_t index = pending[--count];
		const ItemIndexNode *node = &stock->nodes[index];

		if (node->top <= best || !lanes_all_at_most(guards, node->least, query->key))
			continue;
		if (lanes_all_at_most(guards, node->top_key, query->key) &&
			really_fits(stock, query, slot_of(node->top)))
			best = node->top;
		else if (index >= stock->leaves)
		{
			int32_t first = (index - stock->leaves) * LEAF_SLOTS;

			best = search_slots(stock, query, first, first + LEAF_SLOTS, best);
			stock->work += LEAF_WORK;
		}
		else
		{
			int32_t first = 2 * index + (stock->nodes[2 * (size_t) index].top != node->top);

			pending[count++] = first ^ 1;
			pending[count++] = first;
		}
	}
	stock->work += (int64_t) NODE_WORK * (visits + 2);
	return best;
}

static void
put_foremost_last(const ItemIndex *stock, int32_t *pending, int count)
{
	for (int at = 1; at < count; at++)
	{
		int32_t before = pending[at - 1];

		if (stock->nodes[before].top > stock->nodes[pending[at]].top)
		{
			pending[at - 1] = pending[at];
			pending[at] = before;
		}
	}
}

/* The whole leaves among these slots are reached from the fewest nodes that cover them. */
static uint64_t
search_range(ItemIndex *stock, const Query *query, int32_t first, int32_t end)
{
	int32_t low = (first + LEAF_SLOTS - 1) / LEAF_SLOTS;
	int32_t high = end / LEAF_SLOTS;
	int32_t pending[MAX_PENDING];
	int count = 0;
	uint64_t best;

	stock->work += LEAF_WORK;
	if (low >= high)
		return search_slots(stock, query, first, end, 0);
	best = search_slots(stock, query, first, low * LEAF_SLOTS, 0);
	best = search_slots(stock, query, high * LEAF_SLOTS, end, best);
	for (low += stock->leaves, high += stock->leaves; low < high; low /= 2, high /= 2)
	{
		if (low % 2 == 1)
			pending[count++] = low++;
		if (high % 2 == 1)
			pending[count++] = --high;
	}
	put_foremost_last(stock, pending, count);
	return search_nodes(stock, query, pending, count, best);
}

int32_t
item_index_find(ItemIndex *stock, const Tick *room, Tick weight, ItemIndexKind kind)
{
	Query query = {.weight = weight};
	int32_t pending[MAX_PENDING];
	uint64_t best;

	for (int axis = 0; axis < stock->gauge.dims; axis++)
		query.room[axis] = room[axis];
	size_keys_order_sides(&stock->gauge, query.room);
	if (!size_keys_covers(&stock->gauge, query.room, weight))
		return NO_SLOT;
	query.key = size_key(&stock->gauge, query.room, weight);
	pending[0] = 1;
	if (kind == INDEX_ANY)
		best = search_nodes(stock, &query, pending, 1, 0);
	else if (kind == INDEX_LIGHT)
		best = search_range(stock, &query, 0, stock->first_dense);
	else
		best = search_range(stock, &query, stock->first_dense, stock->instance->item_types);
	return best > 0 ? slot_of(best) : NO_SLOT;
}
