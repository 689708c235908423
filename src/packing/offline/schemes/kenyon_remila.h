/*
 * kenyon_remila.h
 *	  Kenyon and Rémila's scheme, and that of Jansen and van Stee which builds on it.
 */
#ifndef PACKING_OFFLINE_SCHEMES_KENYON_REMILA_H
#define PACKING_OFFLINE_SCHEMES_KENYON_REMILA_H

#include "packing/offline/rounding/width_classes.h"

/* Places pieces whose turns are settled. Returns a lower bound for their instance. */
extern Tick kenyon_remila_place(const Instance *instance, const Pieces *pieces,
								const WidthClasses *classes, Budget *budget);

/*
 * The schemes without and with rotation, for a caller that counts work. The
 * layout and the bound that they return are valid even if the budget runs out,
 * but only then do they depend on it.
 */
extern Tick kenyon_remila_within(const Instance *instance, Budget *budget, Layout *layout);
extern Tick jansen_van_stee_within(const Instance *instance, Budget *budget, Layout *layout);

#endif
