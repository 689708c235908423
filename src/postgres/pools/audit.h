/*
 * audit.h
 *	  Checking that a stored pool's placements are sound, and that its state agrees with them.
 */
#ifndef POSTGRES_AUDIT_H
#define POSTGRES_AUDIT_H

#include "postgres/storage/access.h"

#include "nodes/execnodes.h"

typedef struct Findings
{
	ReturnSetInfo *result; /* rows of (problem, detail); NULL to count only */
	int64 count;
} Findings;

extern void add_finding(Findings *findings, const char *problem, const char *format, ...)
	__attribute__((format(printf, 3, 4)));

/* 'item 17', or 'item 17 in pool "west"'. */
extern const char *describe_item(Access *access, Datum pool, Datum key);

extern void audit_pool(Access *access, Datum pool, Findings *findings);

#endif
