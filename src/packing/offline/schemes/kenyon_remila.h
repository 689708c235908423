/*
 * kenyon_remila.h
 *	  Kenyon and Rémila's scheme, and that of Jansen and van Stee which builds on it.
 */
#ifndef PACKING_OFFLINE_SCHEMES_KENYON_REMILA_H
#define PACKING_OFFLINE_SCHEMES_KENYON_REMILA_H

#include "packing/offline/rounding/width_classes.h"

/* Places the pieces in the turns that they have. Returns a lower bound for their instance. */
extern Tick kenyon_remila_place(const Instance *instance, const Pieces *pieces,
								const WidthClasses *classes, Budget *budget);

/*
 * The schemes without and with rotation, under a caller's budget. They fill the
 * layout and return a lower bound. Both are valid even if the budget runs out, and
 * do not depend on the budget unless it does.
 */
extern Tick kenyon_remila_within(const Instance *instance, Budget *budget, Layout *layout);
extern Tick jansen_van_stee_within(const Instance *instance, Budget *budget, Layout *layout);

#endif
