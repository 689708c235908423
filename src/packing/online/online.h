/*
 * online.h
 *	  The interface between a pool and its problem's online algorithm.
 *
 * An online algorithm places each item as it arrives, and never moves one. Berndt,
 * Dreismann, Grage, Jansen and Knof, "Robust Online Algorithms for Dynamic Problems",
 * need it to be "flexible": able to extend any existing packing. Ours are, because
 * they place items only in bins, or stretches of a strip, that they have asked for in
 * the current phase. They are not told of departures.
 *
 * An algorithm keeps all its state in notes. A note is a short list of ticks under a
 * key. The pool stores each one separately, so that an arrival reads and writes only a
 * few, and drops them all when the phase ends. The keys and contents of notes are part
 * of the stored format.
 */
#ifndef PACKING_ONLINE_H
#define PACKING_ONLINE_H

#include "packing/model/items.h"

#define MAX_NOTE_KEY (INT64_C(1) << 60)
#define MAX_NOTE_TICKS 1100

typedef struct OnlineContext OnlineContext;

/* What the pool provides to the algorithm. */
struct OnlineContext
{
	/* Returns an empty bin, which is the algorithm's alone for the rest of the phase. */
	int32_t (*open_bin)(OnlineContext *context);

	/* Reserves a stretch of this length at the end of the strip, and returns where it starts. */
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

/*
 * An algorithm with its guarantee: the bins or the length that it asks for in a phase
 * stay within beta * (volume placed) + c_on.
 */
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

/* Checks a bin number that was read from a note. Fails if there can be no such bin. */
extern int32_t online_noted_bin(const Spec *spec, Tick bin);

#endif
