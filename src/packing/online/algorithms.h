/*
 * algorithms.h
 *	  Chooses the online algorithm for a spec. Those for bins and strips serve cubes too.
 */
#ifndef PACKING_ONLINE_ALGORITHMS_H
#define PACKING_ONLINE_ALGORITHMS_H

#include "packing/online/online.h"

extern const OnlineAlgorithm *vector_online(const Spec *spec);
extern const OnlineAlgorithm *bin_online(const Spec *spec);
extern const OnlineAlgorithm *strip_online(const Spec *spec);

#endif
