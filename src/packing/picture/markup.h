/*
 * markup.h
 *	  Builds XML text, and makes users' text safe to put in it.
 */
#ifndef PACKING_MARKUP_H
#define PACKING_MARKUP_H

#include "packing/util/host.h"

#define MAX_TEXT_LENGTH 64

/* A growing string. A zeroed one is empty. */
typedef struct Markup
{
	char *data;
	size_t length;
	size_t allocated;
} Markup;

/* Code points that XML allows. A text that was too long ends in an ellipsis. */
typedef struct Text
{
	int length;
	uint32_t characters[MAX_TEXT_LENGTH];
} Text;

/* Appends as printf() formats, without escaping. Never pass it users' text. */
extern void markup_add(Markup *markup, const char *format, ...)
	__attribute__((format(printf, 2, 3)));

/* Both append text with escapes, in plain ASCII. */
extern void markup_add_text(Markup *markup, const Text *text);
extern void markup_add_string(Markup *markup, const char *utf8);

/* Takes any bytes. What is not UTF-8, or not allowed in XML, becomes U+FFFD. */
extern Text text_from_utf8(const char *utf8);

/* Makes the text one character shorter, and ends it in an ellipsis. */
extern void text_shorten(Text *text);

/* The width in ems. It is a generous guess, since the viewer chooses the font. */
extern double text_width(const Text *text);

#endif
