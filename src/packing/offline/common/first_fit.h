/*
 * first_fit.h
 *	  First fit in one dimension, in logarithmic time.
 */
#ifndef PACKING_OFFLINE_COMMON_FIRST_FIT_H
#define PACKING_OFFLINE_COMMON_FIRST_FIT_H

#include "packing/model/spec.h"

/* A row of bins under a tournament tree, each node of which holds the most room below it. */
typedef struct FirstFit
{
	size_t leaves;
	Tick *room;
} FirstFit;

/* At least this many empty bins, numbered from 0. */
extern FirstFit first_fit_create(int32_t bins, Tick capacity);
extern void first_fit_free(FirstFit *fit);

/* Takes room from the given bin, or from the first that has enough; there must be one. */
extern void first_fit_load(FirstFit *fit, int32_t bin, Tick size);
extern int32_t first_fit_place(FirstFit *fit, Tick size);

#endif
