/*
 * consolidate_bins.c
 *	  Saving bins, by emptying and refilling them in turn.
 *
 * The cheapest way to save a bin is to empty a light one into the holes of the others
 * (empty_bins.c). With boxes that stops working once the free space is in slivers. Then
 * a refill (refill.c) gathers the free space of a few bins, which leaves one of them
 * light enough for the next try.
 */
#include "packing/pool/repack/consolidate_bins.h"

#include "packing/pool/plan/candidates.h"
#include "packing/pool/repack/empty_bins.h"
#include "packing/pool/repack/pacing.h"
#include "packing/pool/repack/refill.h"

/*
 * One bin is listed as a candidate for each so much work, and never fewer than these. More
 * offer lighter victims and better targets, but each is a record to read. Round figures,
 * with which listing takes a fifth of a burst at most.
 */
#define WORK_FOR_CANDIDATE 10000
#define WORK_FOR_BOX_CANDIDATE 40000
#define LEAST_CANDIDATES 64

/* Under a max_moves of a few, every write consolidates, and so has to list fewer. */
#define CANDIDATES_FOR_MOVE 12

static int32_t
candidate_count(const Plan *plan, const Consolidation *consolidation)
{
	int64_t each = plan->spec->problem->geometric ? WORK_FOR_BOX_CANDIDATE : WORK_FOR_CANDIDATE;
	int64_t count =
		(consolidation->work + (consolidation->only_fresh ? 0 : consolidation->spare_work) -
		 plan->bins->work) /
		each;

	if (consolidation->moved_items < LEAST_CANDIDATES / CANDIDATES_FOR_MOVE)
		return CANDIDATES_FOR_MOVE * (int32_t) (consolidation->moved_items + 1);
	return (int32_t) (count < LEAST_CANDIDATES ? LEAST_CANDIDATES
					  : count < MAX_ITEMS	   ? count
											   : MAX_ITEMS);
}

static void
empty_and_refill(Plan *plan, Consolidation *consolidation)
{
	Pacing *pacing = &plan->pool->pacing;

	for (;;)
	{
		bool pays = refill_may_pay(plan, consolidation);
		bool stuck = pays && pacing->refills && pacing->victim == 0;

		pacing->refills = false;
		if (!stuck && !empty_bins(plan, consolidation, !pays))
			return;
		if (!pays)
		{
			refill_pass(plan->pool);
			return;
		}
		if (!refill_fits_step(plan, consolidation))
		{
			pacing->refills = plan->out_of_work = true;
			return;
		}
		if (!refill_bin(plan, consolidation))
			return;

		/* The refill may have opened a bin, so the next write goes on if this one cannot. */
		plan->out_of_moves = plan->out_of_work = true;
		if (!refill_fits_step(plan, consolidation))
			return;
		plan->out_of_moves = plan->out_of_work = false;
		plan_list_candidates(plan, candidate_count(plan, consolidation));
	}
}

void
consolidate_bins(Plan *plan, Consolidation *consolidation)
{
	int64_t start = plan->bins->work;

	plan_list_candidates(plan, candidate_count(plan, consolidation));
	consolidation->work += plan->bins->work - start;
	if (consolidation->fresh_bin != 0)
		empty_fresh_bin(plan, consolidation);
	if (consolidation->only_fresh)
		pacing_spend_on_fresh_bin(plan->pool, plan->bins->work - start);
	else
		empty_and_refill(plan, consolidation);
}
