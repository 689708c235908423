/*
 * vector_classes.c
 *	  Rounds many sizes of vectors up to a few classes, so that the LP has few rows.
 *
 * If there are few enough item types, each is a class. Otherwise the items are cut
 * at the median of the dimension in which they vary most, and each half again, as
 * in building a k-d tree. A class's size is the largest demand of its members in
 * each dimension. In one dimension, this is the linear grouping of Fernandez de la
 * Vega and Lueker.
 */
#include "packing/offline/vector/vector_classes.h"

#include "packing/offline/vector/demand.h"
#include "packing/offline/vector/partial.h"
#include "packing/util/sort.h"

typedef struct Classifier
{
	const Instance *instance;
	VectorClasses *classes;
	int32_t *item_type_of;
	SortEntry *entries; /* the items to classify */
} Classifier;

static bool
is_large(const Spec *spec, const Tick *size, double small_share)
{
	for (int axis = 0; axis < spec->dims; axis++)
		if ((double) size[axis] > small_share * (double) spec->capacity[axis])
			return true;
	return false;
}

/* Lists the large items that have no bin, and returns the number of their item types. */
static int32_t
list_items(Classifier *classifier, const Layout *layout, double small_share)
{
	const Instance *instance = classifier->instance;
	int32_t *count = &classifier->classes->rounded.items;
	int32_t item_types = 0;

	for (int32_t item_type = 0; item_type < instance->item_types; item_type++)
	{
		int32_t before = *count;

		host_poll_every(item_type);
		if (!is_large(&instance->spec, instance_size(instance, item_type), small_share))
			continue;
		for (int32_t item = instance->first[item_type]; item < instance->first[item_type + 1];
			 item++)
		{
			host_poll_every(item);
			if (layout->bin[item] == NO_BIN)
				classifier->entries[(*count)++].index = item;
		}
		item_types += *count > before;
	}
	return item_types;
}

static const Tick *
size_at(const Classifier *classifier, int32_t place)
{
	return instance_size(classifier->instance,
						 classifier->item_type_of[classifier->entries[place].index]);
}

static VectorClasses
empty_classes(const Spec *spec, int32_t max_classes)
{
	return (VectorClasses){.rounded = {.spec = *spec,
									   .sizes = NEW_ARRAY(Tick, max_classes * spec->dims),
									   .first = NEW_ZEROED(int32_t, max_classes + 1)},
						   .left = NEW_ARRAY(int32_t, max_classes)};
}

/* Adds a class of this size, whose members end before position "end". */
static void
add_class(VectorClasses *classes, const Tick *size, int32_t end)
{
	Instance *rounded = &classes->rounded;
	int dims = rounded->spec.dims;

	demand_copy(dims, rounded->sizes + (ptrdiff_t) rounded->item_types * dims, size);
	classes->left[rounded->item_types] = end - rounded->first[rounded->item_types];
	rounded->first[++rounded->item_types] = end;
}

/* Sets "high" to the largest demands. Returns the axis on which they vary most; -1 if on none. */
static int
measure_spread(const Classifier *classifier, int32_t start, int32_t end, Tick *high)
{
	const Spec *spec = &classifier->instance->spec;
	Tick low[MAX_DIMS];
	double most = 0;
	int widest = -1;

	demand_copy(spec->dims, low, size_at(classifier, start));
	demand_copy(spec->dims, high, low);
	for (int32_t place = start + 1; place < end; place++)
	{
		const Tick *size = size_at(classifier, place);

		host_poll_every(place);
		for (int axis = 0; axis < spec->dims; axis++)
		{
			low[axis] = size[axis] < low[axis] ? size[axis] : low[axis];
			high[axis] = size[axis] > high[axis] ? size[axis] : high[axis];
		}
	}
	for (int axis = 0; axis < spec->dims; axis++)
	{
		double spread = (double) (high[axis] - low[axis]) / (double) spec->capacity[axis];

		widest = spread > most ? axis : widest;
		most = spread > most ? spread : most;
	}
	return widest;
}

static void
cut_into_classes(Classifier *classifier, int32_t start, int32_t end, int32_t classes)
{
	Tick high[MAX_DIMS];
	int axis = measure_spread(classifier, start, end, high);
	int32_t middle = start + (int32_t) ((int64_t) (end - start) * (classes / 2) / classes);

	if (axis < 0 || middle == start)
	{
		add_class(classifier->classes, high, end);
		return;
	}
	for (int32_t place = start; place < end; place++)
	{
		host_poll_every(place);
		classifier->entries[place].key = ~(uint64_t) size_at(classifier, place)[axis];
	}
	sort_entries(classifier->entries + start, end - start);
	cut_into_classes(classifier, start, middle, classes / 2);
	cut_into_classes(classifier, middle, end, classes - classes / 2);
}

static void
one_class_for_each_item_type(Classifier *classifier)
{
	int32_t count = classifier->classes->rounded.items;

	for (int32_t place = 0; place < count; place++)
	{
		host_poll_every(place);
		if (place + 1 == count || size_at(classifier, place + 1) != size_at(classifier, place))
			add_class(classifier->classes, size_at(classifier, place), place + 1);
	}
}

VectorClasses
vector_classes_create(const Instance *instance, const Layout *layout, double small_share,
					  int32_t max_classes)
{
	VectorClasses classes = empty_classes(&instance->spec, max_classes);
	Classifier classifier = {instance, &classes, instance_item_types(instance),
							 NEW_ARRAY(SortEntry, instance->items)};

	classes.exact = list_items(&classifier, layout, small_share) <= max_classes;
	if (classes.exact)
		one_class_for_each_item_type(&classifier);
	else
		cut_into_classes(&classifier, 0, classes.rounded.items, max_classes);

	/* The array of item types is no longer needed, and has the right length. */
	classes.member = classifier.item_type_of;
	for (int32_t place = 0; place < classes.rounded.items; place++)
	{
		host_poll_every(place);
		classes.member[place] = classifier.entries[place].index;
	}
	host_free(classifier.entries);
	return classes;
}

VectorClasses
vector_classes_remaining(const VectorClasses *classes)
{
	const Instance *rounded = &classes->rounded;
	VectorClasses rest = empty_classes(&rounded->spec, rounded->item_types);
	int32_t *items = &rest.rounded.items;

	for (int32_t size_class = 0; size_class < rounded->item_types; size_class++)
		if (classes->left[size_class] > 0)
			add_class(&rest, instance_size(rounded, size_class),
					  *items += classes->left[size_class]);
	rest.member = NEW_ARRAY(int32_t, *items);
	for (int32_t size_class = 0, place = 0; size_class < rounded->item_types;
		 place += classes->left[size_class++])
		memcpy(rest.member + place,
			   classes->member + rounded->first[size_class + 1] - classes->left[size_class],
			   sizeof(int32_t) * (size_t) classes->left[size_class]);
	return rest;
}
