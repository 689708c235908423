/*
 * problem.h
 *	  The table of functions through which the framework knows a problem.
 */
#ifndef PACKING_MODEL_PROBLEM_H
#define PACKING_MODEL_PROBLEM_H

#include "packing/util/host.h"
#include "packing/util/tick.h"

struct Instance;
struct Layout;
struct Search;
struct Spec;

/* A published offline algorithm, which a spec can ask for by name. */
typedef struct Scheme
{
	const char *name;
	const char *guarantee; /* what this code is proven to reach, in a sentence */

	/* NULL if it can pack under this spec; else a sentence that says what it needs. */
	const char *(*unsuited)(const struct Spec *spec);

	/* Fills the layout, ignoring weights. Returns a lower bound that it proved, or 0. */
	Tick (*pack)(const struct Instance *instance, struct Layout *layout);
} Scheme;

typedef struct Problem
{
	const char *name;
	bool geometric; /* items are boxes with an origin, rather than demands that add up */
	bool strip;		/* the last axis is unbounded, and the length in use is the cost */
	bool cubes;		/* all sides of an item are equal, and so are the bounded ones of a bin */
	bool rotatable;
	int min_dims;
	int max_dims;

	/* The ratio of the best offline algorithm that the paper knows. */
	double (*gamma)(const struct Spec *spec);

	const struct OnlineAlgorithm *(*online)(const struct Spec *spec);
	const struct SpaceMethods *space;

	/* "auto": one greedy pass whatever the budget, then better layouts while it lasts. */
	void (*search)(struct Search *search);

	/*
	 * The same for a list of bin types, by rising price and each in stock. Every item fits
	 * one. Where bins run out, it leaves out as little volume as it can. NULL for strips,
	 * and for vectors, which offline/priced_vector serves.
	 */
	void (*priced_search)(struct Search *search);

	/* Never above the optimum; takes time near linear in the number of types. */
	Tick (*lower_bound)(const struct Instance *instance);

	const Scheme *const *schemes; /* ends with NULL */
} Problem;

#endif
