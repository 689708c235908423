/*
 * window.c
 *	  Copies boxes from a layout to a window's grid and back, and places them there.
 */
#include "packing/offline/fill/window.h"

#include "packing/model/catalogue.h"

/* Work to charge (util/work.h): estimates of time, not settings. */
#define LOAD_WORK 30
#define PLACE_WORK 10

/*
 * The least unit of 1, 2, 5, 10, 20 and so on in which the capacity fits a lane. With
 * these, sizes that are round decimals stay exact.
 */
static Tick
unit_for(const Lanes *lanes, Tick capacity)
{
	Tick unit = 1;

	for (int step = 0; (Word) (capacity / unit) >= lanes->full; step++)
		unit = step % 3 == 1 ? unit / 2 * 5 : unit * 2;
	return unit;
}

static WindowType
type_on_grid(const Window *window, int dims, BinType type)
{
	WindowType on_grid = {.max_weight = type.max_weight > 0 ? type.max_weight : INT64_MAX};

	for (int axis = 0; axis < dims; axis++)
		on_grid.capacity |=
			lanes_put(&window->lanes, type.capacity[axis] / window->unit[axis], axis);
	on_grid.volume = lanes_product(&window->lanes, on_grid.capacity);
	return on_grid;
}

Window
window_create(const Instance *instance, int32_t bins, int32_t boxes, Budget *budget)
{
	const Spec *spec = &instance->spec;
	int dims = spec->dims;
	Window window = {.instance = instance,
					 .lanes = lanes_create(spec->dims),
					 .bin_count = bins,
					 .budget = budget};

	for (int axis = 0; axis < dims; axis++)
	{
		Tick unit = window.unit[axis] = unit_for(&window.lanes, spec->capacity[axis]);
		Tick length = spec->capacity[axis] + (catalogue_has_types(spec) ? unit - 1 : 0);

		window.capacity |= lanes_put(&window.lanes, length / unit, axis);
	}
	window.types = NEW_ARRAY(WindowType, catalogue_size(spec));
	for (int32_t type = 0; type < catalogue_size(spec); type++)
		window.types[type] = type_on_grid(&window, dims, catalogue_type(spec, type));
	window.least = window.capacity;
	window.bin_volume = lanes_product(&window.lanes, window.capacity);
	window.boxes = NEW_ARRAY(WindowBox, boxes);
	window.bins = NEW_ZEROED(WindowBin, bins);
	for (int32_t bin = 0; bin < bins; bin++)
		window_clear_bin(&window, &window.bins[bin]);
	return window;
}

/*
 * Converts lengths to cells, rounding up, but not past the grid's last line. The
 * capacity was rounded down, so a box may reach into the remainder beyond that line.
 * It then covers the last cell, and so keeps out any other box that might. That
 * holds for one capacity only, so with a list of types the grid reaches past them all.
 */
static Word
round_up(const Window *window, const Tick *lengths)
{
	Word word = 0;

	for (int axis = 0; axis < window->lanes.count; axis++)
	{
		Tick cells = (lengths[axis] + window->unit[axis] - 1) / window->unit[axis];
		Tick last = lanes_get(&window->lanes, window->capacity, axis);

		word |= lanes_put(&window->lanes, cells < last ? cells : last, axis);
	}
	return word;
}

static void
find_shapes(const Window *window, int32_t type, WindowBox *box)
{
	const Spec *spec = &window->instance->spec;

	box->least = window->capacity;
	box->volume = window->bin_volume;
	for (int turn = 0; turn < spec_turns(spec); turn++)
	{
		Tick extent[MAX_BOX_DIMS];
		bool is_new = true;
		double volume;
		Word shape;

		if (!instance_turn_fits(window->instance, type, turn, extent))
			continue;
		shape = round_up(window, extent);
		for (int other = 0; other < box->shape_count; other++)
			is_new &= box->shapes[other] != shape;
		if (!is_new)
			continue;
		box->shapes[box->shape_count] = shape;
		box->turns[box->shape_count++] = (uint8_t) turn;
		box->least = lanes_min(&window->lanes, box->least, shape);
		volume = lanes_product(&window->lanes, shape);
		box->volume = volume < box->volume ? volume : box->volume;
	}
}

static Cuboid
cells_covered(const Window *window, const Tick *origin, const Tick *extent)
{
	Tick end[MAX_BOX_DIMS] = {0};
	Word low = 0;

	for (int axis = 0; axis < window->lanes.count; axis++)
	{
		low |= lanes_put(&window->lanes, origin[axis] / window->unit[axis], axis);
		end[axis] = origin[axis] + extent[axis];
	}
	return (Cuboid){lanes_min(&window->lanes, low, window->capacity - window->lanes.ones),
					round_up(window, end)};
}

static void
add_box(const Window *window, WindowBin *bin, Placed placed)
{
	const WindowBox *box = &window->boxes[placed.box];

	if (bin->count == bin->allocated)
	{
		bin->allocated = 2 * bin->allocated + 8;
		bin->placed = host_realloc(bin->placed, sizeof(Placed) * (size_t) bin->allocated);
	}
	bin->placed[bin->count++] = placed;
	bin->weight_left -= box->weight;
	bin->volume_left -= box->volume;
	bin->groups |= group_bit(box->group);
	bin->load += box->size;
}

bool
window_has_group(const Window *window, const WindowBin *bin, int32_t group)
{
	int32_t at = 0;

	while (at < bin->count && window->boxes[bin->placed[at].box].group != group)
		at++;
	budget_spend(window->budget, at);
	return at < bin->count;
}

int32_t
window_add_item(Window *window, const Surrogate *surrogate, int32_t item)
{
	const Instance *instance = window->instance;
	int32_t type = instance_type_of(instance, item);
	WindowBox *box = &window->boxes[window->box_count++];

	*box = (WindowBox){.item = item,
					   .item_type = type,
					   .group = instance_group(instance, type),
					   .weight = instance_weight(instance, type)};
	box->penalty = box->size = surrogate_size(surrogate, type);
	find_shapes(window, type, box);
	window->least = lanes_min(&window->lanes, window->least, box->least);
	budget_spend(window->budget, (int64_t) LOAD_WORK * (2 + box->shape_count));
	return type;
}

void
window_load(Window *window, const Surrogate *surrogate, const Layout *layout, int32_t item,
			int32_t bin)
{
	const Instance *instance = window->instance;
	const Tick *origin = layout->origin + (size_t) item * (size_t) instance->spec.dims;
	const Tick *size = instance_size(instance, window_add_item(window, surrogate, item));
	Tick extent[MAX_BOX_DIMS];

	spec_turn(&instance->spec, size, layout->turn[item], extent);
	add_box(window, &window->bins[bin],
			(Placed){cells_covered(window, origin, extent), window->box_count - 1, UNMOVED});
}

void
window_origin(const Window *window, const Placed *placed, Tick *origin)
{
	for (int axis = 0; axis < window->lanes.count; axis++)
		origin[axis] = lanes_get(&window->lanes, placed->at.low, axis) * window->unit[axis];
}

void
window_store(const Window *window, const WindowBin *bin, int32_t number, Layout *layout)
{
	int dims = window->lanes.count;

	for (int32_t i = 0; i < bin->count; i++)
	{
		const Placed *placed = &bin->placed[i];
		const WindowBox *box = &window->boxes[placed->box];
		Tick *origin = layout->origin + (size_t) box->item * (size_t) dims;

		layout->bin[box->item] = number;
		if (placed->shape == UNMOVED)
			continue;
		layout->turn[box->item] = box->turns[placed->shape];
		window_origin(window, placed, origin);
	}
}

static void
reset_spaces(const Window *window, WindowBin *bin)
{
	bin->free.count = 0;
	if (lanes_all_at_most(window->lanes.guards, window->least, bin->capacity))
		grid_spaces_append(&bin->free, (Cuboid){0, bin->capacity});
	bin->longest = bin->capacity;
}

static bool
subtract_box(const Window *window, WindowBin *bin, Cuboid box)
{
	return budget_spend(window->budget,
						PLACE_WORK +
							grid_spaces_subtract(&bin->free, &window->lanes, box, window->least));
}

void
window_clear_bin(const Window *window, WindowBin *bin)
{
	const WindowType *type = &window->types[bin->type];

	bin->capacity = type->capacity;
	bin->count = 0;
	bin->weight_left = type->max_weight;
	bin->volume_left = type->volume;
	bin->groups = 0;
	bin->load = 0;
	reset_spaces(window, bin);
}

void
window_place(const Window *window, WindowBin *bin, int32_t box, int shape, Cuboid space)
{
	const Lanes *lanes = &window->lanes;
	Word extent = window->boxes[box].shapes[shape];
	Word near = lanes_at_most(lanes->guards, space.low, bin->capacity - space.high);
	Word low = lanes_blend(lanes, near, space.low, space.high - extent);
	Cuboid at = {low, low + extent};

	add_box(window, bin, (Placed){at, box, shape});
	subtract_box(window, bin, at);
}

void
window_find_spaces(const Window *window, WindowBin *bin)
{
	reset_spaces(window, bin);
	for (int32_t i = 0; i < bin->count && bin->free.count > 0; i++)
		if (!subtract_box(window, bin, bin->placed[i].at))
			bin->free.count = 0;
	window_update_longest(window, bin);
}

void
window_update_longest(const Window *window, WindowBin *bin)
{
	Word longest = 0;

	for (int32_t i = 0; i < bin->free.count; i++)
		longest =
			lanes_max(&window->lanes, longest, bin->free.spaces[i].high - bin->free.spaces[i].low);
	bin->longest = longest;
	budget_spend(window->budget, 2 * (int64_t) bin->free.count);
}
