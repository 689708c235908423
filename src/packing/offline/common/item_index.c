/*
 * item_index.c
 *	  Finds the item of highest priority that fits a free space, by branch and bound.
 *
 * Slots are sorted along a Z-order curve through the sizes, so neighbours have
 * similar sides. A binary tree is built over them, with a few slots in each leaf.
 * Each node knows the shortest side on each axis below it, and the slot of highest
 * priority below it.
 *
 * A search skips a node if even those shortest sides do not fit, or if its best
 * slot cannot beat the result so far. If that slot fits, the search takes it
 * without going down. Otherwise it visits both children, the one with the higher
 * priority first.
 */
#include "packing/offline/common/item_index.h"

#include "packing/util/sort.h"

/* The keys of a leaf take 64 bytes, the size of a cache line. */
#define LEAF_SLOTS 8

/* The search's stack: up to two nodes for each level at the start, and one on the way down. */
#define MAX_PENDING 96

/* Nodes that a search may visit; fewer once it has something to show. */
#define MOST_VISITS 1024
#define USUAL_VISITS 128

/* What visiting a node and scanning a leaf are charged, in the units of work.h. */
#define NODE_WORK 6
#define LEAF_WORK 16

typedef struct ItemIndexNode
{
	Word least;	  /* in each lane, the least of the keys below */
	Word top_key; /* the key of the slot of highest rank */
	uint64_t top; /* the highest rank below; 0 for none */
} ItemIndexNode;

typedef struct Query
{
	const Tick *unsorted; /* the room as it lies */
	Tick room[MAX_LANES];
	Tick weight;
	Word key;
} Query;

/* A rank is a priority with the slot in its low bits, so no two are equal. */
static uint64_t
rank_of(const ItemIndex *index, int32_t slot)
{
	return (uint64_t) index->priorities[slot] << 32 | (uint32_t) slot;
}

static int32_t
slot_of(uint64_t rank)
{
	return (int32_t) (rank & UINT32_MAX);
}

static Word
key_of_item_type(const ItemIndex *index, int32_t item_type)
{
	const Instance *instance = index->instance;

	return size_key(&index->size_keys, instance_size(instance, item_type),
					instance_weight(instance, item_type));
}

/* The position on the Z-order curve: the leading bits of all lanes, interleaved. */
static uint64_t
z_order(const SizeKeys *size_keys, Word key, const int *lead, int levels)
{
	uint64_t code = 0;

	for (int level = 0; level < levels; level++)
		for (int lane = 0; lane < size_keys->lanes.count; lane++)
			if (lead[lane] >= level)
				code = code << 1 | (key >> (lane * size_keys->lanes.bits + lead[lane] - level) & 1);
	return code;
}

static bool
is_dense(const Instance *instance, int32_t item_type, double density)
{
	return instance->weights != NULL &&
		   (double) instance->weights[item_type] >
			   density * spec_volume(&instance->spec, instance_size(instance, item_type));
}

/* Sorts the light item types before the dense ones, and sets first_dense. */
static SortEntry *
item_types_in_z_order(ItemIndex *index, double density)
{
	const SizeKeys *size_keys = &index->size_keys;
	int32_t item_types = index->instance->item_types;
	SortEntry *entries = NEW_ARRAY(SortEntry, item_types);
	int lead[MAX_LANES];
	int levels = 0;

	for (int lane = 0; lane < size_keys->lanes.count; lane++)
	{
		lead[lane] = 63 - __builtin_clzll(size_keys_range(size_keys, lane) | 1);
		if (item_types > LEAF_SLOTS && lead[lane] >= levels)
			levels = lead[lane] + 1;
	}
	for (int32_t item_type = 0; item_type < item_types; item_type++)
	{
		uint64_t dense = is_dense(index->instance, item_type, density);

		host_poll_every(item_type);
		entries[item_type] = (SortEntry){
			dense << 63 | z_order(size_keys, key_of_item_type(index, item_type), lead, levels),
			item_type};
		index->first_dense += !dense;
	}
	sort_entries(entries, item_types);
	return entries;
}

ItemIndex
item_index_create(const Instance *instance, double density)
{
	ItemIndex index = {
		.instance = instance, .size_keys = size_keys_create(instance), .visits = USUAL_VISITS};
	SortEntry *entries = item_types_in_z_order(&index, density);
	int32_t slots;

	index.types = NEW_ARRAY(int32_t, instance->item_types);
	for (int32_t slot = 0; slot < instance->item_types; slot++)
		index.types[slot] = entries[slot].index;
	host_free(entries);

	index.leaves = (instance->item_types + LEAF_SLOTS - 1) / LEAF_SLOTS;
	slots = index.leaves * LEAF_SLOTS;
	index.nodes = NEW_ZEROED(ItemIndexNode, 2 * index.leaves);
	index.keys = NEW_ARRAY(Word, slots);
	index.priorities = NEW_ZEROED(uint32_t, slots);
	index.left = NEW_ARRAY(int32_t, instance->item_types);
	for (int32_t slot = instance->item_types; slot < slots; slot++)
		index.keys[slot] = index.size_keys.no_fit;
	return index;
}

static void
summarise_leaf(ItemIndex *index, int32_t leaf)
{
	ItemIndexNode node = {.least = index->size_keys.no_fit};

	for (int32_t slot = leaf * LEAF_SLOTS; slot < (leaf + 1) * LEAF_SLOTS; slot++)
	{
		uint64_t rank = index->keys[slot] != index->size_keys.no_fit ? rank_of(index, slot) : 0;

		node.least = lanes_min(&index->size_keys.lanes, node.least, index->keys[slot]);
		node.top = rank > node.top ? rank : node.top;
	}
	node.top_key = index->keys[slot_of(node.top)];
	index->nodes[index->leaves + leaf] = node;
	index->work += LEAF_WORK;
}

/* Recomputes an inner node from its children, and says whether it changed. */
static bool
summarise_node(ItemIndex *index, int32_t position)
{
	const ItemIndexNode *children = &index->nodes[2 * (size_t) position];
	ItemIndexNode node = children[children[1].top > children[0].top];
	bool changed;

	node.least = lanes_min(&index->size_keys.lanes, children[0].least, children[1].least);
	changed = node.least != index->nodes[position].least || node.top != index->nodes[position].top;
	index->nodes[position] = node;
	index->work += NODE_WORK;
	return changed;
}

void
item_index_refill(ItemIndex *index, ItemIndexPriority priority, const void *context)
{
	for (int32_t slot = 0; slot < index->instance->item_types; slot++)
	{
		int32_t item_type = index->types[slot];

		host_poll_every(slot);
		index->keys[slot] = key_of_item_type(index, item_type);
		index->left[slot] = instance_count(index->instance, item_type);
		index->priorities[slot] =
			(uint32_t) (sort_key_of_double(priority(item_type, context)) >> 32);
		index->work += LEAF_WORK;
	}
	for (int32_t position = 2 * index->leaves - 1; position > 0; position--)
	{
		host_poll_every(position);
		if (position >= index->leaves)
			summarise_leaf(index, position - index->leaves);
		else
			summarise_node(index, position);
	}
}

void
item_index_add(ItemIndex *index, int32_t slot, int32_t count)
{
	bool had_some = index->left[slot] > 0;
	int32_t position = (index->leaves + slot / LEAF_SLOTS) / 2;

	index->left[slot] += count;
	if (had_some == (index->left[slot] > 0))
		return;
	index->keys[slot] =
		had_some ? index->size_keys.no_fit : key_of_item_type(index, index->types[slot]);
	summarise_leaf(index, slot / LEAF_SLOTS);
	while (position > 0 && summarise_node(index, position))
		position /= 2;
}

/* For a slot whose key has passed. Keys that drop bits can pass an item that is too large. */
static bool
fits_exactly(const ItemIndex *index, const Query *query, int32_t slot)
{
	const Instance *instance = index->instance;
	const Tick *size;

	if (index->size_keys.exact)
		return true;
	size = instance_size(instance, index->types[slot]);
	for (int axis = 0; axis < instance->spec.dims; axis++)
		if (size[axis] > query->room[axis])
			return false;
	if (instance->turns != NULL &&
		turns_first_fitting(&instance->spec, instance->turns[index->types[slot]], size,
							query->unsorted) < 0)
		return false;
	return instance->weights == NULL || instance->weights[index->types[slot]] <= query->weight;
}

/* Returns the higher of "best" and the ranks in these slots that fit. */
static inline uint64_t
search_slots(const ItemIndex *index, const Query *query, int32_t first, int32_t end, uint64_t best)
{
	for (int32_t slot = first; slot < end; slot++)
	{
		bool passes =
			lanes_all_at_most(index->size_keys.lanes.guards, index->keys[slot], query->key);
		uint64_t rank = rank_of(index, slot) & -(uint64_t) passes;

		if (rank > best && fits_exactly(index, query, slot))
			best = rank;
	}
	return best;
}

/* Searches below the pending nodes, the last one first. */
static uint64_t
search_nodes(ItemIndex *index, const Query *query, int32_t *pending, int count, uint64_t best)
{
	Word guards = index->size_keys.lanes.guards;
	int visits = 0;

	while (count > 0 && visits++ < (best > 0 ? index->visits : MOST_VISITS))
	{
		int32_t position = pending[--count];
		const ItemIndexNode *node = &index->nodes[position];

		if (node->top <= best || !lanes_all_at_most(guards, node->least, query->key))
			continue;
		if (lanes_all_at_most(guards, node->top_key, query->key) &&
			fits_exactly(index, query, slot_of(node->top)))
			best = node->top;
		else if (position >= index->leaves)
		{
			int32_t first = (position - index->leaves) * LEAF_SLOTS;

			best = search_slots(index, query, first, first + LEAF_SLOTS, best);
			index->work += LEAF_WORK;
		}
		else
		{
			int32_t first = 2 * position + (index->nodes[2 * (size_t) position].top != node->top);

			pending[count++] = first ^ 1;
			pending[count++] = first;
		}
	}
	index->work += (int64_t) NODE_WORK * (visits + 2);
	return best;
}

static void
put_highest_rank_last(const ItemIndex *index, int32_t *pending, int count)
{
	for (int at = 1; at < count; at++)
	{
		int32_t before = pending[at - 1];

		if (index->nodes[before].top > index->nodes[pending[at]].top)
		{
			pending[at - 1] = pending[at];
			pending[at] = before;
		}
	}
}

/*
 * Searches the slots from "first" to before "end". The partial leaves at both ends
 * are scanned, and the rest is searched from the fewest nodes that cover it.
 */
static uint64_t
search_range(ItemIndex *index, const Query *query, int32_t first, int32_t end)
{
	int32_t low = (first + LEAF_SLOTS - 1) / LEAF_SLOTS;
	int32_t high = end / LEAF_SLOTS;
	int32_t pending[MAX_PENDING];
	int count = 0;
	uint64_t best;

	index->work += LEAF_WORK;
	if (low >= high)
		return search_slots(index, query, first, end, 0);
	best = search_slots(index, query, first, low * LEAF_SLOTS, 0);
	best = search_slots(index, query, high * LEAF_SLOTS, end, best);
	for (low += index->leaves, high += index->leaves; low < high; low /= 2, high /= 2)
	{
		if (low % 2 == 1)
			pending[count++] = low++;
		if (high % 2 == 1)
			pending[count++] = --high;
	}
	put_highest_rank_last(index, pending, count);
	return search_nodes(index, query, pending, count, best);
}

int32_t
item_index_find(ItemIndex *index, const Tick *room, Tick weight, ItemIndexKind kind)
{
	Query query = {.unsorted = room, .weight = weight};
	int32_t pending[MAX_PENDING];
	uint64_t best;

	for (int axis = 0; axis < index->size_keys.dims; axis++)
		query.room[axis] = room[axis];
	size_keys_order_sides(&index->size_keys, query.room);
	if (!size_keys_covers(&index->size_keys, query.room, weight))
		return NO_SLOT;
	query.key = size_key(&index->size_keys, query.room, weight);
	pending[0] = 1;
	if (kind == INDEX_ANY)
		best = search_nodes(index, &query, pending, 1, 0);
	else if (kind == INDEX_LIGHT)
		best = search_range(index, &query, 0, index->first_dense);
	else
		best = search_range(index, &query, index->first_dense, index->instance->item_types);
	return best > 0 ? slot_of(best) : NO_SLOT;
}
