/*
 * operation.c
 *	  The stack of running operations.
 */
#include "postgres/host/operation.h"

#include "utils/backend_status.h"
#include "utils/guc.h"

/* A progress report takes the place of the application's name in pg_stat_activity. */
static void
restore_application_name(Operation *operation)
{
	if (operation->reported)
		pgstat_report_appname(application_name);
	operation->reported = false;
}

/* The links of the error context stack that have this callback are operations. */
static void
on_error(void *operation)
{
	restore_application_name(operation);
}

Operation *
current_operation(void)
{
	for (ErrorContextCallback *link = error_context_stack; link; link = link->previous)
		if (link->callback == on_error)
			return link->arg;
	return NULL;
}

void
operation_begin(Operation *operation, const char *packing, MemoryContext memory)
{
	*operation = (Operation){
		.link = {.previous = error_context_stack, .callback = on_error, .arg = operation},
		.packing = packing,
		.memory = memory,
	};
	error_context_stack = &operation->link;
}

void
operation_end(Operation *operation)
{
	restore_application_name(operation);
	error_context_stack = operation->link.previous;
}

static bool
find_operation(const char *packing, bool writing)
{
	for (ErrorContextCallback *link = error_context_stack; link; link = link->previous)
	{
		const Operation *operation = link->arg;

		if (link->callback == on_error && (operation->writing || !writing) && operation->packing &&
			strcmp(operation->packing, packing) == 0)
			return true;
	}
	return false;
}

bool
operation_is_running(const char *packing)
{
	return find_operation(packing, false);
}

bool
operation_is_writing(const char *packing)
{
	return find_operation(packing, true);
}

const char *
operation_subject(void)
{
	const Operation *operation = current_operation();

	if (operation && operation->packing)
		return psprintf("packing \"%s\"", operation->packing);
	return "the packing";
}
