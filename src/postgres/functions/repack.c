/*
 * repack.c
 *	  Moving items on request: repack(), maintain(), drain_bin() and reopen_bin().
 */
#include "postgres/functions/call.h"

#include "access/xact.h"
#include "miscadmin.h"
#include "utils/snapmgr.h"

#include "postgres/storage/outcome.h"
#include "postgres/storage/pools.h"

PG_FUNCTION_INFO_V1(robustpack_repack);
PG_FUNCTION_INFO_V1(robustpack_maintain);
PG_FUNCTION_INFO_V1(robustpack_drain_bin);
PG_FUNCTION_INFO_V1(robustpack_reopen_bin);

typedef struct Request
{
	enum
	{
		REPACK,
		MAINTAIN,
		DRAIN,
		REOPEN
	} kind;
	int32 bin;
	int64 moves_left; /* in all pools together; below zero for any number */
	int64 repacks_done;
} Request;

static void
ask_core(Pool *core, Request *request, Outcome *outcome)
{
	if (request->kind == REPACK)
		pool_repack(core, request->moves_left, outcome);
	else if (request->kind == MAINTAIN)
		pool_maintain(core, outcome);
	else if (request->kind == DRAIN)
		pool_drain(core, request->bin, outcome);
	else
		pool_reopen(core, request->bin);
	if (request->moves_left > 0)
		request->moves_left -= outcome->moves.count;
	request->repacks_done += outcome->report.repack != 0 ? 1 : 0;
}

static void
serve_pool(Access *access, Datum value, Request *request)
{
	bool writing = access->operation.writing;
	StoredPool *pool = writing ? stored_pool_lock(access, value) : stored_pool_find(access, value);
	Pool *core = stored_pool_open(access, pool);
	Outcome outcome = {0};

	ask_core(core, request, &outcome);
	outcome_write(access, pool_value(pool), pool_status(core).step, &outcome, NULL);
	if (writing)
		stored_pool_save(access, pool);
	else
		stored_pool_close(access, pool);
}

static void
serve(Access *access, PoolList list, Request *request)
{
	MemoryContext scratch = (MemoryContext) arena_create();
	MemoryContext outer = MemoryContextSwitchTo(scratch);

	for (int i = 0; i < list.count; i++)
	{
		serve_pool(access, list.pools[i], request);
		MemoryContextReset(scratch);
		operation_tick("pools", i, list.count);
	}
	MemoryContextSwitchTo(outer);
}

Datum
robustpack_repack(PG_FUNCTION_ARGS)
{
	const char *name = packing_argument(fcinfo);
	Request request = {.kind = REPACK, .moves_left = PG_ARGISNULL(2) ? -1 : PG_GETARG_INT64(2)};
	ReturnSetInfo *result = return_rows(fcinfo);
	Access access;

	if (!PG_ARGISNULL(2) && request.moves_left < 0)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("\"max_moves\" must not be negative"),
				errhint("Leave it out to allow any number of moves."));
	CommandCounterIncrement();
	if (flag_argument(fcinfo, 1))
		access_read(&access, name, RIGHT_OWN, GetTransactionSnapshot());
	else
		access_write(&access, name, RIGHT_OWN, WRITE_POOLS);
	journal_return_migrations(&access, result);
	serve(&access, pools_of_argument(&access, fcinfo->args[3]), &request);
	access_end(&access);
	return (Datum) 0;
}

Datum
robustpack_maintain(PG_FUNCTION_ARGS)
{
	Request request = {.kind = MAINTAIN};
	ListCell *cell;

	(void) fcinfo;
	PreventCommandIfReadOnly("robustpack.maintain()");
	foreach (cell, registry_list(InvalidSnapshot))
	{
		const Registration *entry = lfirst(cell);
		const Packing *packing = has_right(entry, RIGHT_OWN)
									 ? packing_for_writing(entry->name, RIGHT_OWN, WRITE_POOLS)
									 : NULL;
		Access access;

		if (packing == NULL)
			continue;
		access_begin_writing(&access, packing);
		serve(&access, pools_list(&access, POOLS_DUE), &request);
		access_end(&access);
	}
	PG_RETURN_INT64(request.repacks_done);
}

static void
serve_bin(FunctionCallInfo fcinfo, Request request, ReturnSetInfo *result)
{
	Access access;
	PoolList list;

	access_write(&access, packing_argument(fcinfo), RIGHT_OWN, WRITE_POOLS);
	request.bin = DatumGetInt32(required_argument(fcinfo, 1, "bin"));
	if (access.spec->problem->strip)
		host_fail(FAIL_ARGUMENT, "A strip is a single bin, so there is no other to drain it into.");
	check_bin_number(access.spec, request.bin);
	if (result)
		journal_return_migrations(&access, result);
	list = pools_of_argument(&access, fcinfo->args[2]);
	if (request.kind == DRAIN && list.count > 1)
		ereport(WARNING,
				errmsg("draining bin %d in all %d pools of %s", request.bin, list.count,
					   operation_subject()),
				errdetail("Each pool numbers its own bins, so these are different bins."),
				errhint("To drain a single bin, give its \"pool\"."));
	serve(&access, list, &request);
	access_end(&access);
}

Datum
robustpack_drain_bin(PG_FUNCTION_ARGS)
{
	serve_bin(fcinfo, (Request){.kind = DRAIN}, return_rows(fcinfo));
	return (Datum) 0;
}

Datum
robustpack_reopen_bin(PG_FUNCTION_ARGS)
{
	serve_bin(fcinfo, (Request){.kind = REOPEN}, NULL);
	PG_RETURN_VOID();
}
