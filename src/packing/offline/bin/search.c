/*
 * search.c
 *	  What "auto" runs for boxes and cubes in bins.
 *
 * After the greedy start, four methods take turns: the exact search, the local
 * search, the configuration LP and further greedy passes. The one that is
 * furthest behind its share of the work goes next.
 */
#include "packing/offline/bin/search.h"
#include "packing/offline/vector/search.h"

#include <math.h>

#include "packing/offline/bin/exact.h"
#include "packing/offline/bin/first_fit.h"
#include "packing/offline/bin/greedy.h"
#include "packing/offline/bin/window_search.h"
#include "packing/offline/bin/configuration_lp.h"

#define LEAST_SLICE 10000

/* Up to this many items the exact search mostly ends, and soon. */
#define EASY_ITEMS 10

/* The LP starts afresh with more work each time, until it ends by itself. */
#define FIRST_LP_WORK 10000000
#define MAX_LP_WORK 160000000
#define LP_WORK_GROWTH 4

typedef enum Method
{
	METHOD_EXACT,
	METHOD_LOCAL,
	METHOD_LP,
	METHOD_GREEDY,
	METHODS
} Method;

typedef struct Account
{
	double share; /* relative to the others'; 0 for a method that does not apply */
	int64_t spent;
	int64_t next_work; /* of a method that cannot pause, and must first have saved up for it */
} Account;

static void
set_shares(const Search *search, Account *accounts)
{
	const Instance *instance = search->instance;
	double repeats = (double) instance->items / instance->item_types;

	if (instance->items <= MAX_EXACT_ITEMS)
		accounts[METHOD_EXACT].share = instance->items <= EASY_ITEMS ? 1 : 0.25;
	if (instance->items / search->best.cost < MAX_WINDOW_BOXES)
		accounts[METHOD_LOCAL].share = 1;

	/* The LP and blocks pay where sizes repeat. */
	if (configuration_lp_may_pay(search))
		accounts[METHOD_LP] = (Account){.share = fmin(repeats / 24, 3), .next_work = FIRST_LP_WORK};
	accounts[METHOD_GREEDY].share = fmin(repeats / 32, 1);
}

static Method
next_method(const Account *accounts)
{
	Method next = METHOD_GREEDY;
	double least =
		(double) (accounts[next].spent + accounts[next].next_work) / accounts[next].share;

	for (Method method = METHOD_EXACT; method < METHOD_GREEDY; method++)
	{
		double due = (double) (accounts[method].spent + accounts[method].next_work);

		if (due < least * accounts[method].share)
		{
			next = method;
			least = due / accounts[method].share;
		}
	}
	return next;
}

static void
try_lp(Search *search, Account *account)
{
	if (configuration_lp_try(search, account->next_work) && account->next_work < MAX_LP_WORK)
		account->next_work *= LP_WORK_GROWTH;
	else
		account->share = 0;
}

static void
share_work(Search *search, Greedy *greedy)
{
	Account accounts[METHODS] = {0};
	WindowSearch windows = window_search_create(search, &greedy->surrogate);
	Exact exact = {0};

	set_shares(search, accounts);
	if (accounts[METHOD_EXACT].share > 0)
		exact = exact_create(search);
	while (search_goes_on(search))
	{
		int64_t before = search->budget.left;
		Method method;

		accounts[METHOD_GREEDY].next_work = greedy_next_work(greedy);
		method = next_method(accounts);

		if (method == METHOD_EXACT)
			exact_run(&exact);
		else if (method == METHOD_LOCAL)
			window_search_run(&windows, LEAST_SLICE + accounts[method].spent / 8);
		else if (method == METHOD_LP)
			try_lp(search, &accounts[method]);
		else
			greedy_again(greedy);
		accounts[method].spent += before - search->budget.left;
	}
}

/* Boxes of one dimension are vectors, laid end to end in their bins. */
static void
search_as_vectors(Search *search)
{
	const Instance *instance = search->instance;
	Problem without_origins = *instance->spec.problem;
	Instance vectors = *instance;
	Search inner = *search;
	Tick *ends;

	without_origins.geometric = false;
	vectors.spec.problem = &without_origins;
	inner.instance = &vectors;
	inner.best = layout_create(&vectors);
	inner.best.cost = INT64_MAX;
	vector_search(&inner);
	ends = NEW_ZEROED(Tick, inner.best.cost);
	for (int32_t type = 0; type < instance->item_types; type++)
		for (int32_t item = instance->first[type]; item < instance->first[type + 1]; item++)
		{
			int32_t bin = inner.best.bin[item];

			host_poll_every(item);
			search->best.bin[item] = bin;
			search->best.origin[item] = ends[bin];
			ends[bin] += instance->sizes[type];
		}
	search->best.cost = inner.best.cost;
	search->lower_bound = inner.lower_bound;
	search->budget = inner.budget;
	search->algorithm = inner.algorithm;
}

void
bin_search(Search *search)
{
	Greedy greedy;

	if (search->instance->spec.dims == 1 && search->instance->weights == NULL)
	{
		search_as_vectors(search);
		return;
	}
	greedy_start(&greedy, search);
	if (search->lower_bound < 1)
		search->lower_bound = 1;
	box_first_fit(search, &greedy.surrogate);
	if (search_goes_on(search))
		share_work(search, &greedy);
}
