/*
 * bansal_cubes.h
 *	  The scheme of Bansal, Correa, Kenyon and Sviridenko for cubes.
 */
#ifndef PACKING_OFFLINE_SCHEMES_BANSAL_CUBES_H
#define PACKING_OFFLINE_SCHEMES_BANSAL_CUBES_H

#include "packing/offline/rounding/pieces.h"

/* Fills the pieces' layout. A bin's last side need not equal the others. */
extern void bansal_cubes_place(const Pieces *pieces);

#endif
