/*
 * bansal_elias_khan.c
 *	  The round-and-approximate scheme of Bansal, Eliáš and Khan for vectors.
 *
 * Solve the configuration LP, and open ln((d + 1) / 2) times its value in bins,
 * drawn at random from its solution. Each item then remains unpacked with a
 * probability near 2 / (d + 1). Round the remaining sizes to a few, pack them by a
 * second LP, and put the small items into the gaps.
 *
 * Unlike the paper's, the first LP is on rounded sizes too, which in many
 * dimensions can be far larger than the real ones. So a lower bound replaces its
 * value, and the room that the drawn bins really have is filled before the second
 * LP.
 *
 * In one dimension nothing is drawn, and what is left is the scheme of Fernandez de
 * la Vega and Lueker.
 */
#include <math.h>

#include "packing/offline/bounds/bounds.h"
#include "packing/offline/schemes/schemes.h"
#include "packing/offline/vector/configuration_lp.h"
#include "packing/offline/vector/partial.h"
#include "packing/util/ratios.h"

/* The bounds on a step that the proof leaves unbounded. */
#define MAX_CLASSES 200
#define PROGRAM_WORK 300000000

typedef struct Rounding
{
	VectorClasses classes;
	ConfigurationLp program;
} Rounding;

/*
 * Rounds the large items that have no bin and solves their LP; false if there are
 * none. In one dimension, leaving out the small items and rounding the others then
 * each cost a factor of at most 1 + epsilon / 2.
 */
static bool
solve_rounded(Rounding *rounding, const Instance *instance, const Layout *layout)
{
	double loss = instance->spec.epsilon / 2;
	double small_share = loss / (1 + loss);
	double classes = instance->spec.dims / (loss * small_share) + 1;
	Budget budget = {.left = PROGRAM_WORK};

	rounding->classes =
		vector_classes_create(instance, layout, small_share, (int32_t) fmin(classes, MAX_CLASSES));
	if (rounding->classes.rounded.items == 0)
		return false;
	rounding->program = configuration_lp_create(&rounding->classes);
	(void) configuration_lp_solve(&rounding->program, loss / 8, PROGRAM_WORK, &budget);
	return true;
}

/* Makes each item of a class as likely as any other to be packed in a drawn bin. */
static void
shuffle_members(VectorClasses *classes, Random *random)
{
	for (int32_t size_class = 0; size_class < classes->rounded.item_types; size_class++)
	{
		int32_t *members = classes->member + classes->rounded.first[size_class];

		for (int32_t last = instance_count(&classes->rounded, size_class) - 1; last > 0; last--)
		{
			int64_t other = random_below(random, last + 1);
			int32_t member = members[other];

			host_poll_every(last);
			members[other] = members[last];
			members[last] = member;
		}
	}
}

static void
draw_bins(Rounding *rounding, const Instance *instance, Layout *layout)
{
	const Lp *lp = rounding->program.lp;
	const double *running = lp_running_levels(lp);
	double value = running[lp_columns(lp) - 1];
	Random random = {0};

	shuffle_members(&rounding->classes, &random);
	if (!rounding->classes.exact)
		value = fmin(value, (double) vector_lower_bound(instance));
	for (int64_t draws = (int64_t) ceil(value * log_of_ratio(instance->spec.dims + 1, 2));
		 draws > 0; draws--)
	{
		host_poll_every(draws);
		configuration_lp_open_bin(&rounding->program, lp_draw_column(lp, running, &random), layout);
	}
}

/*
 * Solves one of the two LPs and opens bins from it, by drawing or by rounding down.
 * Returns the lower bound that it proves.
 */
static Tick
run_stage(const Instance *instance, bool draw, Layout *layout)
{
	Arena *scratch = arena_create();
	Arena *outer = arena_switch(scratch);
	Rounding rounding;
	Tick bound = 0;

	if (solve_rounded(&rounding, instance, layout))
	{
		if (draw)
			draw_bins(&rounding, instance, layout);
		else
			configuration_lp_round_down(&rounding.program, layout);
		bound = rounding.classes.exact ? rounding.program.lower_bound : 0;
	}
	arena_switch(outer);
	arena_delete(scratch);
	return bound;
}

static Tick
pack(const Instance *instance, Layout *layout)
{
	Tick whole_bound = 0;
	Tick residue_bound;

	partial_clear(instance, layout);
	host_progress("rounding", 0, 3);
	if (instance->spec.dims > 1)
	{
		whole_bound = run_stage(instance, true, layout);
		partial_fill_gaps(instance, layout);
	}
	host_progress("rounding", 1, 3);
	residue_bound = run_stage(instance, false, layout);
	host_progress("rounding", 2, 3);
	partial_complete(instance, layout);
	return whole_bound > residue_bound ? whole_bound : residue_bound;
}

const Scheme bansal_elias_khan_scheme = {
	.name = "bansal_elias_khan",
	.guarantee = "No ratio is proven, since the groups and the search for configurations are "
				 "bounded; each packing is compared with a lower bound instead.",
	.unsuited = scheme_suits_all,
	.pack = pack,
};
