/*
 * pattern_lp.h
 *	  The configuration LP for large boxes, and the bins that are made from it.
 */
#ifndef PACKING_OFFLINE_ROUNDING_PATTERN_LP_H
#define PACKING_OFFLINE_ROUNDING_PATTERN_LP_H

#include "packing/offline/common/lp.h"
#include "packing/offline/rounding/pattern_search.h"

/* Is told of each free region in each bin that is filled. */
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

/* What a scheme spends on these pieces at the spec's effort. */
extern int64_t pattern_lp_work(const Spec *spec, Selection large);

/*
 * Rounds the pieces and generates columns, until the search finds no more or
 * its work is spent. So the value is no lower bound.
 */
extern PatternLp *pattern_lp_solve(const Pieces *pieces, Selection large, int64_t work,
								   GapCallback use_gap, void *context);

/* Fills a new bin of the pieces' layout, unless no piece waits for the template. */
extern void pattern_lp_open_bin(PatternLp *program, const Pattern *pattern);

/* Rounds the solution to whole bins, and so places every piece. */
extern void pattern_lp_round(PatternLp *program);

#endif
