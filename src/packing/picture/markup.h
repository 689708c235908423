/*
 * markup.h
 *	  XML under construction, and users' text made safe for it.
 */
#ifndef PACKING_MARKUP_H
#define PACKING_MARKUP_H

#include "packing/util/host.h"

#define MAX_TEXT_LENGTH 64

/* Starts zeroed. */
typedef struct Markup
{
	char *data;
	size_t length;
	size_t allocated;
} Markup;

/* Only characters that XML allows. What was longer ends in an ellipsis. */
typedef struct Text
{
	int length;
	uint32_t characters[MAX_TEXT_LENGTH];
} Text;

extern void markup_add(Markup *markup, const char *format, ...)
	__attribute__((format(printf, 2, 3)));

/* Escaped, and in plain ASCII. */
extern void markup_add_text(Markup *markup, const Text *text);
extern void markup_add_string(Markup *markup, const char *utf8);

/* Takes any bytes. What is not UTF-8, or not allowed in XML, becomes U+FFFD. */
extern Text text_from_utf8(const char *utf8);

/* Drops the last character before the ellipsis, which it adds if there is none. */
extern void text_shorten(Text *text);

/* A generous guess in ems, since the font is the viewer's choice. */
extern double text_width(const Text *text);

#endif
