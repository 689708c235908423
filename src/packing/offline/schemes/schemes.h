/*
 * schemes.h
 *	  The published offline algorithms, which a spec can ask for by name.
 */
#ifndef PACKING_OFFLINE_SCHEMES_SCHEMES_H
#define PACKING_OFFLINE_SCHEMES_SCHEMES_H

#include "packing/offline/common/instance.h"

extern const Scheme bansal_elias_khan_scheme;
extern const Scheme bansal_khan_scheme;
extern const Scheme caprara_bin_scheme;
extern const Scheme caprara_strip_scheme;
extern const Scheme kenyon_remila_scheme;
extern const Scheme jansen_van_stee_scheme;
extern const Scheme bansal_cubes_scheme;
extern const Scheme harren_scheme;

/* Scheme.unsuited, for a scheme that can pack under any spec of its problem. */
static inline const char *
scheme_suits_all(const Spec *spec)
{
	(void) spec;
	return NULL;
}

#endif
