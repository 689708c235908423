/*
 * online.h
 *	  The paper's flexible online algorithms, as the framework sees them.
 *
 * An algorithm builds only in space that it has asked for, never hears of
 * departures, and keeps all its state in notes: short lists of ticks, each
 * under a key, which are stored one by one and forgotten when the phase ends.
 * So an arrival reads and writes only a few of them.
 */
#ifndef PACKING_ONLINE_H
#define PACKING_ONLINE_H

#include "packing/model/items.h"

#define MAX_NOTE_KEY (INT64_C(1) << 60)
#define MAX_NOTE_TICKS 1100

typedef struct OnlineContext OnlineContext;

struct OnlineContext
{
	/* An empty bin, which is the algorithm's alone for the rest of the phase. */
	int32_t (*open_bin)(OnlineContext *context);

	/* Likewise a stretch of this length at the end of the strip; returns where it starts. */
	Tick (*extend_strip)(OnlineContext *context, Tick length);

	/*
	 * Keys lie in [0, MAX_NOTE_KEY). read_note() is false if there is none, and
	 * fails if it has another length. Notes come from storage: any tick in one
	 * may be wrong, which must end in FAIL_DAMAGED or a bad placement, no worse.
	 */
	bool (*read_note)(OnlineContext *context, int64_t key, Tick *ticks, int count);
	void (*write_note)(OnlineContext *context, int64_t key, const Tick *ticks, int count);
	void (*drop_note)(OnlineContext *context, int64_t key);
};

/* What it asks for in a phase stays within beta * (volume placed) + c_on. */
typedef struct OnlineAlgorithm
{
	const char *name;
	double (*beta)(const Spec *spec);

	/* In the unit of cost; "longest" is the longest extent along a strip in this phase. */
	double (*c_on)(const Spec *spec, Tick longest);

	/*
	 * Sets the item's bin and origin. Its extent, which may have zero sides, is
	 * already turned to fit, and stays so. Weights and groups are ignored.
	 * An item of no length goes to the start of a strip, and asks for nothing.
	 */
	void (*place)(const Spec *spec, OnlineContext *context, PackItem *item);
} OnlineAlgorithm;

/* read_note(), which also fails unless each tick lies in [0, MAX_STRIP_LENGTH]. */
extern bool online_read_note(OnlineContext *context, int64_t key, Tick *ticks, int count);

/* A bin's number out of a note. Fails if there can be no such bin. */
extern int32_t online_noted_bin(const Spec *spec, Tick bin);

#endif
