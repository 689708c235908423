/*
 * redaction.h
 *	  Keeping the values in an error from a caller who may not read them.
 */
#ifndef POSTGRES_REDACTION_H
#define POSTGRES_REDACTION_H

#include "postgres/compat.h"

typedef enum Clearance
{
	CLEARED_FOR_NOTHING,
	CLEARED_FOR_TABLE, /* the caller may read every row of the table that is written */
	CLEARED_FOR_ALL	   /* and has all other rights of its owner too */
} Clearance;

extern Clearance clearance_for_table(Relation table);

/*
 * Calls a function that writes the table as its owner. An error from it keeps its SQLSTATE, and
 * loses whatever could show values beyond the clearance. The server's log gets the whole of it.
 */
extern void call_with_redaction(Relation table, Clearance clearance, void (*function)(void *),
								void *argument);

#endif
