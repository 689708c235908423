/*
 * selection.h
 *	  Choosing which boxes a bin takes, where bins have run out.
 */
#ifndef PACKING_OFFLINE_PRICED_BIN_SELECTION_H
#define PACKING_OFFLINE_PRICED_BIN_SELECTION_H

#include "packing/offline/priced_bin/state.h"

/* Whether the best layout leaves items out, and the instance suits this method. */
extern bool selection_applies(const PricedState *priced);

/* Tries to put more volume into one bin, and says whether that gave a new best layout. */
extern bool selection_run(PricedState *priced);

#endif
