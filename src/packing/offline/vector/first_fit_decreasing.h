/*
 * first_fit_decreasing.h
 *	  First fit decreasing for vectors.
 */
#ifndef PACKING_OFFLINE_VECTOR_FIRST_FIT_DECREASING_H
#define PACKING_OFFLINE_VECTOR_FIRST_FIT_DECREASING_H

#include "packing/offline/common/size_keys.h"

/* Offers its layout, for at most MAX_LANES dimensions. Takes nothing from the budget. */
extern void vector_first_fit_decreasing(Search *search);

#endif
