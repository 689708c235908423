/*
 * result.h
 *	  What an offline packing comes to.
 */
#ifndef PACKING_OFFLINE_RESULT_H
#define PACKING_OFFLINE_RESULT_H

#include "packing/model/units.h"

typedef struct OfflineResult
{
	PackCost cost;
	PackCost lower_bound;  /* for the items that were placed */
	const char *algorithm; /* a string constant */
	int32_t bins;		   /* in use; a strip that has items counts as one */
	int32_t left_out;	   /* items without a bin */
} OfflineResult;

#endif
