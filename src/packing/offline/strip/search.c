/*
 * search.c
 *	  What "auto" runs for boxes and cubes in a strip.
 *
 * Rectangles have methods of their own (rectangles.c), and all higher dimensions share
 * the others (boxes.c). Throughout this folder the strip stands upright: its length is
 * a height, along the last axis.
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
