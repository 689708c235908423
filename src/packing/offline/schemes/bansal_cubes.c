/*
 * bansal_cubes.c
 *	  The scheme of Bansal, Correa, Kenyon and Sviridenko for cubes.
 *
 * A band of sizes with little volume is set aside, which parts large cubes from
 * small ones. The large are grouped and packed by the configuration LP, and the
 * small fill the gaps. The paper's band is wide enough for those gaps to be
 * filled almost wholly; this one spans a factor of two.
 */
#include "packing/offline/schemes/bansal_cubes.h"

#include "packing/offline/rounding/nfdh.h"
#include "packing/offline/rounding/pattern_lp.h"
#include "packing/offline/schemes/schemes.h"

/* Band b holds the sides that fit at least 2^b times, but not twice as often. */
#define BANDS 64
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

/* The medium cubes get gaps only when no small one is left to want them. */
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
