/*
 * first_fit.h
 *	  First fit in one dimension, in logarithmic time.
 */
#ifndef PACKING_OFFLINE_COMMON_FIRST_FIT_H
#define PACKING_OFFLINE_COMMON_FIRST_FIT_H

#include "packing/model/spec.h"

/* The tree as an array: node n has the children 2n and 2n + 1, and bin b is node leaves + b. */
typedef struct FirstFit
{
	size_t leaves;
	Tick *room;
} FirstFit;

/* At least this many empty bins, numbered from 0. */
extern FirstFit first_fit_create(int32_t bins, Tick capacity);
extern void first_fit_free(FirstFit *fit);

/* Takes room from the given bin. */
extern void first_fit_load(FirstFit *fit, int32_t bin, Tick size);

/* Takes room from the first bin that has enough, and returns that bin. There must be one. */
extern int32_t first_fit_place(FirstFit *fit, Tick size);

#endif
