/*
 * vector.c
 *	  The online algorithm for vectors: first fit among the bins of the phase.
 *
 * An item goes into the earliest opened bin that has room on every axis. To find it
 * without reading every bin, the bins' room is kept in trees of maxima, with one note
 * for each node. A search skips every subtree whose maximum is too small.
 *
 * Level 0 has an entry for each bin, in the order of opening, and each level above has
 * an entry for each full node below. The last node of a level is not full, and so has
 * no parent yet: it is a root. Most arrivals go to a recent bin, and write only the
 * root of level 0.
 */
#include "packing/online/algorithms.h"

#include <string.h>

/*
 * A wider node means fewer notes to read, and longer ones to write. 16 entries is the
 * most that fit a note at MAX_DIMS. It is part of the stored format.
 */
#define FANOUT_BITS 4
#define FANOUT (1 << FANOUT_BITS)
#define LEVELS 7 /* FANOUT^LEVELS > MAX_ITEMS */
#define BIN_COUNT_KEY 0

/*
 * An entry is the room on each axis, then the least share of room on any axis, then on
 * level 0 the bin. Without the share, bins that are each full on a different axis
 * would have the maxima of an empty one, and be searched in vain. A share is stored as
 * a fraction of WHOLE_SHARE.
 */
#define ENTRY_TICKS(dims) ((dims) + 2)
#define WHOLE_SHARE 0x1p52

_Static_assert(ENTRY_TICKS(MAX_DIMS) * FANOUT <= MAX_NOTE_TICKS, "a node must fit a note");

/* The item that is being placed. */
typedef struct Arrival
{
	const Spec *spec;
	OnlineContext *context;
	Tick bins; /* opened in this phase */
	PackItem *item;
	Tick need[MAX_DIMS + 1]; /* the item, laid out like an entry */
} Arrival;

typedef struct Node
{
	int64_t key;
	int entries;
	Tick ticks[FANOUT * ENTRY_TICKS(MAX_DIMS)];
} Node;

/*
 * Fills in an entry's share from its other ticks. Rounding never reverses an order, so
 * an item that fits a bin never has a larger share than the bin's room.
 */
static void
set_least_share(const Spec *spec, Tick *entry)
{
	double least = 1;

	for (int axis = 0; axis < spec->dims; axis++)
	{
		double share = (double) entry[axis] / (double) spec->capacity[axis];

		least = share < least ? share : least;
	}
	entry[spec->dims] = (Tick) (least * WHOLE_SHARE);
}

static Tick *
node_entry(const Arrival *arrival, Node *node, int entry)
{
	return node->ticks + (ptrdiff_t) entry * ENTRY_TICKS(arrival->spec->dims);
}

static int64_t
root_index(const Arrival *arrival, int level)
{
	return arrival->bins >> (FANOUT_BITS * (level + 1));
}

static void
read_node(const Arrival *arrival, int level, int64_t index, Node *node)
{
	int64_t entries = (arrival->bins >> (FANOUT_BITS * level)) - index * FANOUT;

	host_poll();
	node->key = 1 + index * LEVELS + level;
	node->entries = entries < FANOUT ? (int) entries : FANOUT;
	if (node->entries > 0 && !online_read_note(arrival->context, node->key, node->ticks,
											   node->entries * ENTRY_TICKS(arrival->spec->dims)))
		host_fail(FAIL_DAMAGED, "A note of the online algorithm is missing.");
}

/* Stores the node, and sets "summary" to the entry that stands for it in its parent. */
static void
write_node(const Arrival *arrival, Node *node, Tick *summary)
{
	int ticks = ENTRY_TICKS(arrival->spec->dims);

	arrival->context->write_note(arrival->context, node->key, node->ticks, node->entries * ticks);
	memset(summary, 0, sizeof(Tick) * (size_t) ticks);
	for (int i = 0; i < node->entries; i++)
	{
		const Tick *entry = node_entry(arrival, node, i);

		for (int axis = 0; axis <= arrival->spec->dims; axis++)
			summary[axis] = entry[axis] > summary[axis] ? entry[axis] : summary[axis];
	}
}

static bool
may_hold_item(const Arrival *arrival, const Tick *entry)
{
	for (int axis = 0; axis <= arrival->spec->dims; axis++)
		if (arrival->need[axis] > entry[axis])
			return false;
	return true;
}

static void
put_into_bin(const Arrival *arrival, Tick *entry)
{
	for (int axis = 0; axis < arrival->spec->dims; axis++)
		entry[axis] -= arrival->need[axis];
	set_least_share(arrival->spec, entry);
	arrival->item->bin = online_noted_bin(arrival->spec, entry[arrival->spec->dims + 1]);
}

/*
 * Puts the item into the first bin below a node that has room, and updates the node's
 * summary. Returns false if there is no such bin.
 */
static bool
put_under(const Arrival *arrival, int level, int64_t index, Tick *summary)
{
	Node node;

	read_node(arrival, level, index, &node);
	for (int i = 0; i < node.entries; i++)
	{
		Tick *entry = node_entry(arrival, &node, i);

		if (!may_hold_item(arrival, entry))
			continue;
		if (level == 0)
			put_into_bin(arrival, entry);
		else if (!put_under(arrival, level - 1, index * FANOUT + i, entry))
			continue;
		write_node(arrival, &node, summary);
		return true;
	}
	return false;
}

static void
put_into_new_bin(Arrival *arrival)
{
	const Spec *spec = arrival->spec;
	Tick entry[ENTRY_TICKS(MAX_DIMS)];
	Node root = {.entries = FANOUT};

	memcpy(entry, spec->capacity, sizeof(Tick) * (size_t) spec->dims);
	entry[spec->dims + 1] = arrival->context->open_bin(arrival->context);
	put_into_bin(arrival, entry);

	/* Append to the root of level 0. If that fills it, append its summary one level up, and so on.
	 */
	for (int level = 0; root.entries == FANOUT; level++)
	{
		read_node(arrival, level, root_index(arrival, level), &root);
		memcpy(node_entry(arrival, &root, root.entries++), entry,
			   sizeof(Tick) * (size_t) ENTRY_TICKS(spec->dims));
		write_node(arrival, &root, entry);
	}
	arrival->bins++;
	arrival->context->write_note(arrival->context, BIN_COUNT_KEY, &arrival->bins, 1);
}

static void
first_fit_place(const Spec *spec, OnlineContext *context, PackItem *item)
{
	Arrival arrival = {.spec = spec, .context = context, .item = item};
	Tick summary[ENTRY_TICKS(MAX_DIMS)];

	if (!online_read_note(context, BIN_COUNT_KEY, &arrival.bins, 1))
		arrival.bins = 0;
	if (arrival.bins > MAX_ITEMS)
		host_fail(FAIL_DAMAGED, "A note of the online algorithm counts too many bins.");
	memcpy(arrival.need, item->extent, sizeof(Tick) * (size_t) spec->dims);
	set_least_share(spec, arrival.need);

	for (int level = LEVELS - 1; level >= 0; level--)
		if (put_under(&arrival, level, root_index(&arrival, level), summary))
			return;
	put_into_new_bin(&arrival);
}

/*
 * Under first fit, any two bins together exceed the capacity on some axis, and so hold
 * a volume above 1 / d.
 */
static double
first_fit_beta(const Spec *spec)
{
	return 2 * spec->dims;
}

static double
first_fit_c_on(const Spec *spec, Tick longest)
{
	(void) spec;
	(void) longest;
	return 1;
}

const OnlineAlgorithm *
vector_online(const Spec *spec)
{
	static const OnlineAlgorithm first_fit = {"first fit", first_fit_beta, first_fit_c_on,
											  first_fit_place};

	(void) spec;
	return &first_fit;
}
