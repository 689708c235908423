/*
 * caprara_bin.c
 *	  Caprara's harmonic scheme for boxes in bins.
 *
 * harmonic.c gathers the boxes into layers that each cover a bin's floor. Packing
 * those into bins is a one-dimensional problem on their heights.
 *
 * To solve it with the code for strips, each layer becomes a rectangle of length 1,
 * in a strip that is as wide as a bin is high. The rectangle's first coordinate is
 * then the layer's height above the floor, and its second is the bin.
 */
#include "packing/offline/common/first_fit.h"
#include "packing/offline/rounding/harmonic.h"
#include "packing/offline/schemes/kenyon_remila.h"
#include "packing/offline/schemes/schemes.h"

/* The code for strips asks a problem only for its geometry. */
static const Problem strip_of_layers = {.geometric = true, .strip = true};

static Instance
instance_of_layers(const Spec *spec, const HarmonicLayers *layers)
{
	Instance strip = {.spec = {.problem = &strip_of_layers,
							   .dims = 2,
							   .capacity = {spec->capacity[spec->dims - 1], MAX_STRIP_LENGTH},
							   .epsilon = spec->epsilon},
					  .item_types = layers->count,
					  .items = layers->count,
					  .sizes = NEW_ARRAY(Tick, 2 * layers->count),
					  .first = NEW_ZEROED(int32_t, layers->count + 1)};

	for (size_t layer = 0; layer < (size_t) layers->count; layer++)
	{
		host_poll_every((int64_t) layer);
		strip.sizes[2 * layer] = layers->heights[layer];
		strip.sizes[2 * layer + 1] = 1;
		strip.first[layer + 1] = strip.first[layer] + 1;
	}
	return strip;
}

static void
first_fit_decreasing(const Pieces *layers)
{
	Selection order = selection_of_all(layers);
	FirstFit fit = first_fit_create(layers->count, layers->spec->capacity[0]);
	Tick *filled = NEW_ZEROED(Tick, layers->count);

	selection_sort(order, layers, 0);
	for (int32_t i = 0; i < order.count; i++)
	{
		Tick height = piece_extent(layers, order.at[i])[0];
		int32_t bin = first_fit_place(&fit, height);

		host_poll_every(i);
		piece_place(layers, order.at[i], 0, (Tick[]){filled[bin], bin});
		filled[bin] += height;
		if (bin == layers->layout->cost)
			layers->layout->cost++;
	}
	first_fit_free(&fit);
	host_free(filled);
	host_free(order.at);
}

/*
 * Uses first fit decreasing if that is within epsilon / 5 of the volume. Otherwise
 * it also runs Kenyon and Rémila's scheme, which on rectangles of length 1 is the
 * one-dimensional scheme of Fernandez de la Vega and Lueker, and takes the better.
 */
static Layout
pack_layers(const Instance *strip)
{
	Layout greedy = layout_create(strip);
	Pieces layers = pieces_of_instance(strip, &greedy);
	WidthClasses *classes = width_classes_create(&layers);
	Layout rounded;

	first_fit_decreasing(&layers);
	if ((double) greedy.cost <= (1 + classes->epsilon / 5) * classes->area + 1)
		return greedy;
	rounded = layout_create(strip);
	layers.layout = &rounded;
	width_classes_find(classes, &layers, false);
	kenyon_remila_place(strip, &layers, classes, &(Budget){.left = STRIP_SCHEME_WORK});
	return rounded.cost < greedy.cost ? rounded : greedy;
}

static Tick
caprara_pack(const Instance *instance, Layout *layout)
{
	size_t dims = (size_t) instance->spec.dims;
	HarmonicLayers layers = harmonic_layers(instance, layout);
	Instance strip = instance_of_layers(&instance->spec, &layers);
	Layout stacked = pack_layers(&strip);

	for (int32_t item = 0; item < instance->items; item++)
	{
		const Tick *place = stacked.origin + 2 * (size_t) layout->bin[item];

		host_poll_every(item);
		layout->origin[(size_t) item * dims + dims - 1] = place[0];
		layout->bin[item] = (int32_t) place[1];
	}
	layout->cost = stacked.cost;
	return 0;
}

static const char *
caprara_unsuited(const Spec *spec)
{
	return spec->dims < 2 ? "It needs at least two dimensions." : NULL;
}

const Scheme caprara_bin_scheme = {
	.name = "caprara",
	.guarantee = "Asymptotically at most (1 + e) * 1.69104^(d-1) * optimum, where e is epsilon but "
				 "at least 0.05; with rotation, 2 stands in place of 1 + e.",
	.unsuited = caprara_unsuited,
	.pack = caprara_pack,
};
