/*
 * bansal_khan.c
 *	  Bansal and Khan's round-and-approximate scheme for rectangles in bins.
 *
 * Solve the configuration LP, and open ln(1.5) times its value in bins, drawn at
 * random from its solution. Pack the residue by Jansen and Prädel's algorithm,
 * which rounds sizes, packs large rectangles and containers of thin ones by a
 * second LP, and puts the small rectangles into the gaps by NFDH.
 *
 * Here the containers are made first, so both LPs work on them. docs/algorithms.md
 * lists the other departures from the paper.
 */
#include <math.h>

#include "packing/offline/rounding/containers.h"
#include "packing/offline/rounding/nfdh.h"
#include "packing/offline/rounding/pattern_lp.h"
#include "packing/offline/schemes/schemes.h"
#include "packing/util/ratios.h"

static void
fill_gap(void *small, int32_t bin, const Region *gap)
{
	nfdh_fill(small, bin, gap);
}

static PatternLp *
solve(const Pieces *boxes, Selection chosen, Nfdh *small)
{
	return pattern_lp_solve(boxes, chosen, pattern_lp_work(boxes->spec, chosen), fill_gap, small);
}

static void
draw_bins(PatternLp *program)
{
	double *running;

	if (program->count == 0)
		return;
	running = lp_running_levels(program->lp);
	for (int32_t draws = (int32_t) ceil(log_of_ratio(3, 2) * running[program->count - 1]);
		 draws > 0; draws--)
	{
		int32_t column = lp_draw_column(program->lp, running, &program->search.random);

		pattern_lp_open_bin(program, &program->patterns[column]);
	}
	host_free(running);
}

/* The pieces that the drawn bins did not take. */
static Selection
residue_of(const SizeClasses *classes)
{
	Selection residue = selection_create(classes->pieces);

	for (int32_t i = 0; i < classes->count; i++)
		for (int32_t member = 0; member < classes->at[i].members.count; member++)
			selection_add(&residue, classes->at[i].members.at[member]);
	return residue;
}

/*
 * Turns each item so that its longer side lies along the bin's longer side. Then
 * every item fits as it stands, and so does any rounded size.
 */
static void
align_with_bin(const Pieces *items)
{
	const Spec *spec = items->spec;

	if (!spec->rotate || spec->capacity[0] >= spec->capacity[1])
		return;
	for (int32_t item = 0; item < items->count; item++)
	{
		host_poll_every(item);
		piece_turn(items, item, 1);
	}
}

static Tick
bansal_khan_pack(const Instance *instance, Layout *layout)
{
	Pieces items = pieces_of_instance(instance, layout);
	Containers containers;
	const Pieces *boxes = &containers.boxes;
	PatternLp *whole;
	Nfdh small;

	align_with_bin(&items);
	containers = containers_fill(&items);
	small = nfdh_create(&items, containers.small);
	whole = solve(boxes, selection_of_all(boxes), &small);
	draw_bins(whole);
	pattern_lp_round(solve(boxes, residue_of(whole->classes), &small));
	containers_unpack(&containers, &items);
	nfdh_fill_bins(&small);
	return 0;
}

static const char *
bansal_khan_unsuited(const Spec *spec)
{
	return spec->dims == 2 ? NULL : "It packs bins of two dimensions; \"caprara\" takes more.";
}

const Scheme bansal_khan_scheme = {
	.name = "bansal_khan",
	.guarantee = "The ratio 1.405 is not proven, since the layouts of large items are searched "
				 "for, not enumerated. Each packing is checked against a lower bound instead.",
	.unsuited = bansal_khan_unsuited,
	.pack = bansal_khan_pack,
};
