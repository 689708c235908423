/*
 * panel.c
 *	  Clips boxes to what a panel shows.
 */
#include "packing/picture/panel.h"

#include <math.h>

bool
panel_clip(const Panel *panel, const PackItem *item, Bounds *bounds)
{
	const Spec *spec = panel->source->spec;

	for (int axis = 0; axis < spec->dims; axis++)
	{
		double low = (double) item_origin(spec, item)[axis];
		double side = fmax((double) item->extent[axis] - (double) panel->source->padding, 0);

		bounds->low[axis] = fmax(low, panel->viewport.low[axis]);
		bounds->high[axis] = fmin(low + side, panel->viewport.high[axis]);

		/* A box with a zero side is drawn as a line. One that only touches the viewport is not. */
		if (side > 0 ? bounds->low[axis] >= bounds->high[axis]
					 : bounds->low[axis] > bounds->high[axis])
			return false;
	}
	return true;
}
