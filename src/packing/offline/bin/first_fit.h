/*
 * first_fit.h
 *	  First-fit decreasing on maximal spaces, for instances of a few hundred boxes.
 */
#ifndef PACKING_OFFLINE_BIN_FIRST_FIT_H
#define PACKING_OFFLINE_BIN_FIRST_FIT_H

#include "packing/offline/fill/surrogate.h"

/* Replaces the search's best layout if it needs fewer bins. Takes nothing from the budget. */
extern void box_first_fit(Search *search, const Surrogate *surrogate);

#endif
