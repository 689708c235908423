/*
 * pattern_lp.h
 *	  The configuration LP for large boxes, and the bins that are made from it.
 */
#ifndef PACKING_OFFLINE_ROUNDING_PATTERN_LP_H
#define PACKING_OFFLINE_ROUNDING_PATTERN_LP_H

#include "packing/offline/common/lp.h"
#include "packing/offline/rounding/pattern_search.h"

/* Called for each free region of each bin that is opened, so that small pieces can go there. */
typedef void (*GapCallback)(void *context, int32_t bin, const Region *gap);

typedef struct PatternLp
{
	SizeClasses *classes;
	PatternSearch search;
	Lp *lp;			   /* NULL if there are no classes */
	Pattern *patterns; /* one for each column */
	int32_t count;
	int32_t allocated;
	GapCallback use_gap; /* or NULL */
	void *context;
} PatternLp;

/* The work that a scheme may spend on these pieces, at the spec's effort. */
extern int64_t pattern_lp_work(const Spec *spec, Selection large);

/*
 * Rounds the pieces' sizes and generates columns, until the search finds no more or
 * the work is spent. Better patterns may exist, so the LP's value is not a lower
 * bound.
 */
extern PatternLp *pattern_lp_solve(const Pieces *pieces, Selection large, int64_t work,
								   GapCallback use_gap, void *context);

/* Adds a bin with this pattern to the pieces' layout, unless no unplaced piece suits it. */
extern void pattern_lp_open_bin(PatternLp *program, const Pattern *pattern);

/* Rounds the solution to whole bins, and so places every piece. */
extern void pattern_lp_round(PatternLp *program);

#endif
