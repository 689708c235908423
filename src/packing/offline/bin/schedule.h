/*
 * schedule.h
 *	  Sharing a search's work among its methods.
 *
 * Which method will succeed is not known beforehand. So each gets a share of the work, by
 * how well it suits the instance, and the one that is furthest behind its share goes next.
 * The schedule does not depend on the size of the budget.
 */
#ifndef PACKING_OFFLINE_BIN_SCHEDULE_H
#define PACKING_OFFLINE_BIN_SCHEDULE_H

#include "packing/util/work.h"

/* A method's part in the schedule. */
typedef struct Account
{
	double share; /* relative to the others'; 0 for a method that does not apply */
	int64_t spent;
	int64_t next_work; /* of the next call, if that cannot pause; it counts as spent already */
} Account;

/* The method with the least work for its share. The last must have a share, and wins ties. */
static inline int
schedule_next(const Account *accounts, int methods)
{
	int next = methods - 1;
	double least =
		(double) (accounts[next].spent + accounts[next].next_work) / accounts[next].share;

	for (int method = 0; method < methods - 1; method++)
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

#endif
