/*
 * dive.h
 *	  Makes a layout from the priced configuration LP, by diving.
 */
#ifndef PACKING_OFFLINE_PRICED_VECTOR_DIVE_H
#define PACKING_OFFLINE_PRICED_VECTOR_DIVE_H

#include "packing/offline/priced_vector/priced_lp.h"

typedef struct PricedDive
{
	PackCost cutoff; /* a dearer layout is of no use; INT64_MAX if any is */
	int64_t work;	 /* after this much, the rest is packed greedily */
	bool varied;	 /* choose with some chance, so that dives differ */
	Random *random;
	Budget *budget;
} PricedDive;

/*
 * Uses up an LP that has a solution, and fills a layout from priced_layout_create().
 * Returns false if it gave up, since the cutoff could not be met or the budget ran out.
 */
extern bool priced_dive(const PricedDive *dive, PricedLp *lp, Layout *layout);

#endif
