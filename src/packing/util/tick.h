/*
 * tick.h
 *	  The whole number in which every size, weight and position is counted.
 */
#ifndef PACKING_UTIL_TICK_H
#define PACKING_UTIL_TICK_H

#include <stdint.h>

typedef int64_t Tick;

#endif
