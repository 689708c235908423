/*
 * simulation.h
 *	  A pool that lives in memory alone, and decides as a stored one does.
 */
#ifndef PACKING_POOL_SIMULATION_H
#define PACKING_POOL_SIMULATION_H

#include "packing/pool/pool.h"

typedef struct Simulation Simulation;

/* It lives in the current arena, and takes memory in proportion to the items present. */
extern Simulation *simulation_create(const Spec *spec);

/* Each is one step. An arrival's extent and weight are read; the handle returned is above 0. */
extern int64_t simulation_arrive(Simulation *simulation, const PackItem *item);
extern void simulation_depart(Simulation *simulation, int64_t handle);

extern const PackItem *simulation_item(const Simulation *simulation, int64_t handle);
extern const Pool *simulation_pool(const Simulation *simulation);
extern PoolStatus simulation_status(const Simulation *simulation);

#endif
