/*
 * bansal_cubes.c
 *	  The scheme of Bansal, Correa, Kenyon and Sviridenko for cubes in bins.
 *
 * It finds a band of sizes that has at most epsilon / 4 of the volume, and sets
 * those medium cubes aside. That leaves a gap in size between the large cubes and
 * the small ones. The large are rounded and packed by the configuration LP
 * (pattern_lp.c). The small fill the gaps by NFDH, and the medium come last.
 *
 * The paper's band is so wide that small cubes fill the gaps almost wholly. This
 * one spans only a factor of two, so the paper's ratio is not proven here.
 */
#include "packing/offline/schemes/bansal_cubes.h"

#include "packing/offline/rounding/nfdh.h"
#include "packing/offline/rounding/pattern_lp.h"
#include "packing/offline/schemes/schemes.h"

/* Band b holds the sides that fit at least 2^b times, but not twice as often. */
#define BANDS 64

/* Cubes that fit fewer than 8 times along a side are always large. */
#define FIRST_BAND 3

typedef struct Fillers
{
	Nfdh small;
	Nfdh medium;
} Fillers;

static int
band_of(const Pieces *pieces, int32_t piece)
{
	uint64_t times = (uint64_t) (pieces->spec->capacity[0] / piece_extent(pieces, piece)[0]);

	return BANDS - 1 - __builtin_clzll(times);
}

static int
find_medium_band(const Pieces *pieces)
{
	double volumes[BANDS] = {0};
	double total = 0;
	int band = FIRST_BAND;

	for (int32_t piece = 0; piece < pieces->count; piece++)
	{
		double volume = spec_volume(pieces->spec, piece_extent(pieces, piece));

		host_poll_every(piece);
		volumes[band_of(pieces, piece)] += volume;
		total += volume;
	}
	while (band < BANDS - 1 && volumes[band] > total * pieces->spec->epsilon / 4)
		band++;
	return band;
}

/* A GapCallback. Medium cubes get gaps only once all small ones are placed. */
static void
fill_gap(void *context, int32_t bin, const Region *gap)
{
	Fillers *fillers = context;

	nfdh_fill(fillers->small.waiting > 0 ? &fillers->small : &fillers->medium, bin, gap);
}

void
bansal_cubes_place(const Pieces *pieces)
{
	int medium_band = find_medium_band(pieces);
	Selection large = selection_create(pieces);
	Selection medium = selection_create(pieces);
	Selection small = selection_create(pieces);
	Fillers fillers;

	for (int32_t piece = 0; piece < pieces->count; piece++)
	{
		int band = band_of(pieces, piece);

		selection_add(band < medium_band ? &large : band == medium_band ? &medium : &small, piece);
	}
	fillers = (Fillers){nfdh_create(pieces, small), nfdh_create(pieces, medium)};
	pieces->layout->cost = 0;
	pattern_lp_round(
		pattern_lp_solve(pieces, large, pattern_lp_work(pieces->spec, large), fill_gap, &fillers));
	nfdh_fill_bins(&fillers.small);
	nfdh_fill_bins(&fillers.medium);
}

static Tick
bansal_cubes_pack(const Instance *instance, Layout *layout)
{
	Pieces pieces = pieces_of_instance(instance, layout);

	bansal_cubes_place(&pieces);
	return 0;
}

const Scheme bansal_cubes_scheme = {
	.name = "bansal_cubes",
	.guarantee = "No ratio is proven, since the layouts of large cubes are searched for, not "
				 "enumerated. Each packing is checked against a lower bound instead.",
	.unsuited = scheme_suits_all,
	.pack = bansal_cubes_pack,
};
