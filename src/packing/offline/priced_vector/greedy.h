/*
 * greedy.h
 *	  The greedy pass for vectors in bins of several types.
 */
#ifndef PACKING_OFFLINE_PRICED_VECTOR_GREEDY_H
#define PACKING_OFFLINE_PRICED_VECTOR_GREEDY_H

#include "packing/offline/priced_vector/stock.h"

/*
 * Puts the layout's items that have no bin into new bins. Any that it leaves out fits
 * no bin that is still in stock. Returns about the work that this took.
 */
extern int64_t priced_greedy_complete(const Instance *instance, Layout *layout);

#endif
