/*
 * priced_windows.h
 *	  Improves a layout in bins of several types, a few bins at a time.
 */
#ifndef PACKING_OFFLINE_PRICED_VECTOR_PRICED_WINDOWS_H
#define PACKING_OFFLINE_PRICED_VECTOR_PRICED_WINDOWS_H

#include "packing/offline/priced_vector/stock.h"

typedef enum WindowMethod
{
	BY_DIVING,
	BY_RETYPING,
	WINDOW_METHODS
} WindowMethod;

/* What is remembered from one call to the next. It starts zeroed, but for the first field. */
typedef struct WindowRecord
{
	double diving_share; /* its work over that of retyping, until gains say otherwise */
	int64_t spent[WINDOW_METHODS];
	int32_t gains[WINDOW_METHODS];
	int32_t failures; /* since the last gain */
} WindowRecord;

/*
 * Works on the search's best layout, for about this much. "values" estimates what an
 * item of each item type adds to the cost, and so tells which bins are wasteful.
 */
extern void priced_windows_improve(Search *search, const double *values, int64_t work,
								   WindowRecord *record);

#endif
