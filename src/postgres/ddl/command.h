/*
 * command.h
 *	  What a schema change has done, and to which relations.
 */
#ifndef POSTGRES_COMMAND_H
#define POSTGRES_COMMAND_H

#include "postgres/compat.h"

#include "nodes/parsenodes.h"

typedef struct Command
{
	const Node *tree;
	DropBehavior behavior;

	/* What a command of its kind can do. */
	bool removes;  /* a trigger, index, column or table */
	bool reshapes; /* that, or renames or retypes a column, or makes a table unlogged */
	bool alters_sequence;
	bool disables_triggers;
	bool changes_rows; /* without firing a trigger */
	bool adds_partitions;
	bool detaches_partitions;
	bool suits_clean_restore; /* it is of a kind by which pg_restore --clean drops things */
	List *rewritten_columns;  /* names of those that it retypes or drops */

	Oid named;		/* the table that ALTER TABLE names, or the one that owns an altered sequence */
	List *touched;	/* relations that it has changed or dropped, and perhaps a few more */
	List *shrunken; /* tables that have lost a partition by its being dropped */
} Command;

extern void command_watch_relations(void);

/* Commands nest, as when a trigger on one runs another. */
extern void command_begin(const Node *tree);
extern Command command_end(const Node *tree);

/* For a partition that is about to be dropped. */
extern void command_note_dropped_partition(Oid partition);

#endif
