/*
 * offers.c
 *	  The subsets of a bag in order of worth, with a table that rules most gaps out at a glance.
 */
#include "packing/offline/vector/offers.h"

/* Keeps a sum that was only rounded differently from passing for a gain. */
#define DISCOUNT 0.99999F

/* Counting ranks takes no branches. The subset's number in the low bits breaks ties. */
static void
order_by_grade(const Bag *bag, int32_t *ordered)
{
	int32_t keys[MAX_SUBSETS];

	for (int subset = 0; subset < bag->subset_count; subset++)
		keys[subset] = (bag->subsets[subset].worth >> GRADE_SHIFT) * 256 + subset;
	for (int subset = 0; subset < bag->subset_count; subset++)
	{
		int rank = 0;

		for (int other = 0; other < bag->subset_count; other++)
			rank += keys[other] < keys[subset];
		ordered[rank] = keys[subset];
	}
	ordered[bag->subset_count] = GRADES * 256;
}

void
offers_build(Offers *offers, const Bag *bag)
{
	int32_t ordered[MAX_SUBSETS + 1] = {0};
	float heaviest = 0;

	order_by_grade(bag, ordered);
	for (int offer = 0; offer < bag->subset_count; offer++)
	{
		int subset = ordered[offer] % 256;
		int end = ordered[offer + 1] / 256 < GRADES ? ordered[offer + 1] / 256 : GRADES;
		float weight = DISCOUNT * bag->subsets[subset].weight;

		offers->marks[offer] = bag->subsets[subset].mark;
		offers->weights[offer] = weight;
		offers->members[offer] = bag->members[subset];
		heaviest = weight > heaviest ? weight : heaviest;

		/* What a block writes past the end, the next offer writes again. */
		for (int block = ordered[offer] / 256; block < end; block += GRADE_BLOCK)
			for (int i = 0; i < GRADE_BLOCK; i++)
			{
				offers->count[block + i] = (uint8_t) (offer + 1);
				offers->heaviest[block + i] = heaviest;
			}
	}
}
