/*
 * box_eviction.h
 *	  Where a box could go if a few others made way.
 */
#ifndef PACKING_SPACE_BOX_EVICTION_H
#define PACKING_SPACE_BOX_EVICTION_H

#include "packing/model/space.h"

/* The find_eviction method of box_space. */
extern bool box_find_eviction(const Spec *spec, const Ticks *space, Region region,
							  const Residents *residents, const HoleRequest *request,
							  Eviction *best);

#endif
