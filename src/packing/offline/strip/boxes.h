/*
 * boxes.h
 *	  What "auto" runs for a strip in three dimensions or more.
 */
#ifndef PACKING_OFFLINE_STRIP_BOXES_H
#define PACKING_OFFLINE_STRIP_BOXES_H

#include "packing/offline/common/instance.h"

extern void strip_search_boxes(Search *search);

#endif
