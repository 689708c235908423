/*
 * natural.h
 *	  Unsigned integers of several 64-bit words, for sums that must be exact.
 *
 * The least significant word comes first. All arithmetic wraps around, so a
 * subtraction undoes an addition whatever the words hold.
 */
#ifndef PACKING_UTIL_NATURAL_H
#define PACKING_UTIL_NATURAL_H

#include "packing/util/host.h"

typedef unsigned __int128 DoubleWord;

/* Adds the term if the sign is 1, and takes it away if it is -1. */
static inline void
natural_add(uint64_t *sum, const uint64_t *term, int words, int sign)
{
	uint64_t flip = sign < 0 ? UINT64_MAX : 0;
	DoubleWord carry = sign < 0;

	for (int word = 0; word < words; word++)
	{
		carry += (DoubleWord) sum[word] + (term[word] ^ flip);
		sum[word] = (uint64_t) carry;
		carry >>= 64;
	}
}

static inline void
natural_multiply(uint64_t *number, int words, uint64_t factor)
{
	DoubleWord carry = 0;

	for (int word = 0; word < words; word++)
	{
		carry += (DoubleWord) number[word] * factor;
		number[word] = (uint64_t) carry;
		carry >>= 64;
	}
}

/*
 * Divides in place and rounds up. Dividing by several numbers in turn gives the
 * same result as dividing once by their product.
 */
static inline void
natural_divide_up(uint64_t *number, int words, uint64_t divisor)
{
	uint64_t rest = 0;

	for (int word = words - 1; word >= 0; word--)
	{
		DoubleWord part = (DoubleWord) rest << 64 | number[word];

		number[word] = part < divisor ? 0 : (uint64_t) (part / divisor);
		rest = (uint64_t) part - number[word] * divisor;
	}
	for (int word = 0; word < words && rest != 0; word++)
		rest = ++number[word] == 0;
}

static inline bool
natural_is_below(const uint64_t *left, const uint64_t *right, int words)
{
	for (int word = words - 1; word >= 0; word--)
		if (left[word] != right[word])
			return left[word] < right[word];
	return false;
}

/* The number, or the limit if that is lower. */
static inline int64_t
natural_clamp(const uint64_t *number, int words, int64_t limit)
{
	for (int word = 1; word < words; word++)
		if (number[word] != 0)
			return limit;
	return number[0] < (uint64_t) limit ? (int64_t) number[0] : limit;
}

static inline double
natural_to_double(const uint64_t *number, int words)
{
	double value = 0;

	for (int word = words - 1; word >= 0; word--)
		value = value * 0x1p64 + (double) number[word];
	return value;
}

#endif
