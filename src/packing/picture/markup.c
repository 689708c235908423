/*
 * markup.c
 *	  Builds XML text, and makes users' text safe to put in it.
 *
 * Users' bytes are first decoded into a Text, which replaces what XML forbids, and
 * are escaped when that is written. The output is plain ASCII, so it is valid in
 * every server encoding.
 */
#include "packing/picture/markup.h"

#include <stdarg.h>
#include <stdio.h>

#define REPLACEMENT 0xfffd
#define ELLIPSIS 0x2026

void
markup_add(Markup *markup, const char *format, ...)
{
	for (;;)
	{
		size_t room = markup->allocated - markup->length;
		va_list arguments;
		int needed;

		va_start(arguments, format);
		needed = vsnprintf(room ? markup->data + markup->length : NULL, room, format, arguments);
		va_end(arguments);
		if (needed < 0)
			host_fail(FAIL_INTERNAL, "A part of a picture could not be formatted.");
		if ((size_t) needed < room)
		{
			markup->length += (size_t) needed;
			return;
		}
		markup->allocated = 2 * markup->allocated + (size_t) needed + 1;
		markup->data = host_realloc(markup->data, markup->allocated);
	}
}

static const char *
entity_name(uint32_t character)
{
	switch (character)
	{
		case '<':
			return "lt";
		case '>':
			return "gt";
		case '&':
			return "amp";
		case '"':
			return "quot";
		default:
			return NULL;
	}
}

void
markup_add_text(Markup *markup, const Text *text)
{
	for (int i = 0; i < text->length; i++)
	{
		uint32_t character = text->characters[i];

		if (entity_name(character))
			markup_add(markup, "&%s;", entity_name(character));
		else if (character > '~' || character == '\'')
			markup_add(markup, "&#%u;", character);
		else
			markup_add(markup, "%c", (int) character);
	}
}

void
markup_add_string(Markup *markup, const char *utf8)
{
	Text text = text_from_utf8(utf8);

	markup_add_text(markup, &text);
}

/* Decodes one character of UTF-8. Advances by at least one byte, and never past the terminator. */
static uint32_t
decode_character(const unsigned char **bytes)
{
	static const uint32_t least[] = {0, 0x80, 0x800, 0x10000};
	uint32_t character = *(*bytes)++;
	int more = (character >= 0xc0) + (character >= 0xe0) + (character >= 0xf0);

	if (character < 0x80)
		return character;
	if (more == 0 || character >= 0xf8)
		return REPLACEMENT;
	character &= 0x3fU >> more;
	for (int i = 0; i < more; i++)
	{
		if ((**bytes & 0xc0) != 0x80)
			return REPLACEMENT;
		character = character << 6 | (*(*bytes)++ & 0x3fU);
	}
	return character < least[more] ? REPLACEMENT : character;
}

static uint32_t
printable(uint32_t character)
{
	bool control = character < ' ' || (character >= 0x7f && character < 0xa0);
	bool surrogate = character >= 0xd800 && character < 0xe000;
	bool undefined = character == 0xfffe || character == 0xffff || character > 0x10ffff;

	if (character == '\t' || character == '\n' || character == '\r')
		return ' ';
	return control || surrogate || undefined ? REPLACEMENT : character;
}

Text
text_from_utf8(const char *utf8)
{
	const unsigned char *bytes = (const unsigned char *) utf8;
	Text text = {0};

	while (*bytes && text.length < MAX_TEXT_LENGTH)
		text.characters[text.length++] = printable(decode_character(&bytes));
	if (*bytes)
		text.characters[MAX_TEXT_LENGTH - 1] = ELLIPSIS;
	return text;
}

void
text_shorten(Text *text)
{
	if (text->length > 1)
		text->characters[--text->length - 1] = ELLIPSIS;
}

double
text_width(const Text *text)
{
	double width = 0;

	for (int i = 0; i < text->length; i++)
	{
		uint32_t character = text->characters[i];

		if (character >= 0x1100 || character == 'm' || character == 'M' || character == 'W')
			width += 1;
		else
			width += character >= 'A' && character <= 'Z' ? 0.75 : 0.62;
	}
	return width;
}
