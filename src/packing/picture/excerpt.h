/*
 * excerpt.h
 *	  The part of a packing that a picture has room for.
 */
#ifndef PACKING_EXCERPT_H
#define PACKING_EXCERPT_H

#include "packing/picture/panel.h"

typedef struct Excerpt
{
	Panel *panels; /* the caller sets their max_width */
	int panel_count;
	int32_t bins;		/* in the whole packing */
	int32_t bins_drawn; /* those with the lowest numbers */
	int32_t items_drawn;
	Tick length; /* of a strip, without padding */
} Excerpt;

/*
 * Takes whole bins while they fit the limits. If the first bin alone has too many
 * items, it takes the largest of them, or those nearest the start of a strip.
 */
extern Excerpt excerpt_choose(const PictureSource *source, const View *view, int max_bins,
							  int32_t max_items);

#endif
