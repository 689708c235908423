/*
 * search.c
 *	  What "auto" runs for boxes and cubes in a strip.
 */
#include "packing/offline/strip/search.h"

#include "packing/offline/strip/boxes.h"
#include "packing/offline/strip/rectangles.h"

void
strip_search(Search *search)
{
	if (search->instance->spec.dims == 2)
		strip_search_rectangles(search);
	else
		strip_search_boxes(search);
}
