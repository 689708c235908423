/*
 * input.h
 *	  A fuzzer's bytes, and the entry point that each target shares.
 */
#ifndef TEST_INPUT_H
#define TEST_INPUT_H

#include "packing/util/host.h"

typedef struct Input
{
	const uint8_t *bytes;
	size_t length;
} Input;

/* False, and the value is untouched, if too few bytes are left. */
extern bool input_take(Input *input, void *value, size_t size);

/* Each fuzz_*.c defines it. It runs in an arena of its own, and any failure is a finding. */
extern void fuzz(Input *input);

#endif
