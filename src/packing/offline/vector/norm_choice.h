/*
 * norm_choice.h
 *	  Chooses the next item for a bin that a greedy pass is filling.
 */
#ifndef PACKING_OFFLINE_VECTOR_NORM_CHOICE_H
#define PACKING_OFFLINE_VECTOR_NORM_CHOICE_H

#include "packing/offline/vector/sampler.h"

typedef struct NormChoice
{
	Sampler sampler;
	int dims;
	int32_t choices; /* candidates to compare for each step */
	float alignment; /* the reward for pointing in the room's direction */

	/* The caller keeps these up to date for the bin. */
	Tick room[MAX_DIMS];
	float scarcity[MAX_DIMS]; /* the weight of each axis in the norm */
	const bool *group_in_bin; /* for each group, and false for 0; NULL if there are none */
} NormChoice;

/* The caller then loads the sampler. */
extern void norm_choice_init(NormChoice *choice, const Instance *instance);

/* About how many items a pass must choose one by one, if it copies bins where sizes repeat. */
extern double norm_choice_steps(const Instance *instance);

/* The position of the batch to take an item from next, or -1 if none fits. */
extern int32_t norm_choose(const NormChoice *choice);

#endif
