/*
 * retype.h
 *	  Tries to fit a layout's items into a cheaper set of bins.
 */
#ifndef PACKING_OFFLINE_PRICED_VECTOR_RETYPE_H
#define PACKING_OFFLINE_PRICED_VECTOR_RETYPE_H

#include "packing/offline/priced_vector/stock.h"

/*
 * Makes one attempt of about this much work, on a layout of a window's size (see
 * exchange.h). If the layout leaves items out, it tries to place more instead. Says
 * whether it filled "result", which may still be the worse of the two.
 */
extern bool retype_try(const Instance *instance, const Layout *layout, Layout *result, int64_t work,
					   Random *random, Budget *budget);

#endif
