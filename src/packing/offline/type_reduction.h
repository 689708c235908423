/*
 * type_reduction.h
 *	  Reduces a catalogue to the types that an instance can use, in the instance's units.
 */
#ifndef PACKING_OFFLINE_TYPE_REDUCTION_H
#define PACKING_OFFLINE_TYPE_REDUCTION_H

#include "packing/model/catalogue.h"
#include "packing/offline/reduction.h"

/*
 * Gives the instance's spec a list of types, by rising price, even if "spec" has none.
 * The instance must have items. Returns each type's number in the spec's own catalogue.
 */
extern int32_t *reduction_add_types(Reduction *reduction, const Spec *spec);

#endif
