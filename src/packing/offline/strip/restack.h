/*
 * restack.h
 *	  A local search for an order in which a strip's highest boxes fit under a lower lid.
 */
#ifndef PACKING_OFFLINE_STRIP_RESTACK_H
#define PACKING_OFFLINE_STRIP_RESTACK_H

#include "packing/offline/common/instance.h"

/* Lifts this many boxes off the best layout. Takes its memory from the current arena. */
extern void strip_restack(Search *search, int32_t count, double ambition, int64_t work);

#endif
