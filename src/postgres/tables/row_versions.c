/*
 * row_versions.c
 *	  Finding and locking the newest version of a row, and checking that it is still what we read.
 *
 * A version that we have read stays in its page until our statement ends, because the statement's
 * snapshot keeps it from being pruned. So its chain of later versions can be followed.
 */
#include "postgres/tables/row_versions.h"

#include "access/xact.h"
#include "miscadmin.h"
#include "utils/snapmgr.h"

#include "postgres/host/operation.h"
#include "postgres/values/keys.h"

TupleTableSlot *
row_fetch_visible(Table *table, ItemPointerData row, Snapshot snapshot)
{
	TupleTableSlot *version;

	while ((version = row_fetch(table, &row, snapshot)) == NULL)
	{
		TableScanDesc scan = table_beginscan_tid(table->relation, snapshot);
		ItemPointerData later = row;

		table_tuple_get_latest_tid(scan, &later);
		table_endscan(scan);
		if (ItemPointerEquals(&later, &row))
			break;
		row = later;
		CHECK_FOR_INTERRUPTS();
	}
	return version;
}

int
row_find_difference(const Table *table, TupleTableSlot *row, const NullableDatum *fields)
{
	for (int field = 0; field < table->field_count; field++)
	{
		NullableDatum stored = row_field(table, row, field);
		KeyType type;

		if (table->column[field] == 0 || (table->free_fields & FIELD_BIT(field)) ||
			(stored.isnull && fields[field].isnull))
			continue;
		type = key_type_of_column(table->relation, table->column[field]);
		if (stored.isnull || fields[field].isnull ||
			key_compare(&type, stored.value, fields[field].value) != 0)
			return field;
	}
	return -1;
}

void
fields_copy(const Table *table, NullableDatum *fields)
{
	for (int field = 0; field < table->field_count; field++)
		if (table->column[field] != 0 && !fields[field].isnull)
		{
			KeyType type = key_type_of_column(table->relation, table->column[field]);

			fields[field].value = key_copy(&type, fields[field].value);
		}
}

static void __attribute__((noreturn)) report_lost_row(const Table *table, bool by_own_transaction)
{
	const char *name = RelationGetRelationName(table->relation);

	if (by_own_transaction)
		ereport(ERROR, errcode(ERRCODE_OBJECT_IN_USE),
				errmsg("a row of table \"%s\" was changed while %s was being written", name,
					   operation_subject()),
				errhint("A trigger, rule or foreign key may change only the columns that you have "
						"added to a packing's tables."));
	ereport(ERROR, errcode(ERRCODE_T_R_SERIALIZATION_FAILURE),
			errmsg("could not write a row of table \"%s\" for %s", name, operation_subject()),
			errdetail("Another transaction has changed the row."),
			errhint("Retry the transaction."));
	pg_unreachable();
}

static bool
was_replaced_by_own_transaction(TupleTableSlot *row)
{
	bool null;

	return TransactionIdIsCurrentTransactionId(
		DatumGetTransactionId(slot_getsysattr(row, MaxTransactionIdAttributeNumber, &null)));
}

TupleTableSlot *
row_fetch_newest(Table *table, ItemPointerData row)
{
	TupleTableSlot *version = row_fetch(table, &row, SnapshotSelf);
	NullableDatum as_read[MAX_FIELDS] = {0};
	bool by_own_transaction;

	if (version)
		return version;
	version = row_fetch(table, &row, SnapshotAny);
	if (version == NULL)
		report_lost_row(table, false);
	for (int field = 0; field < table->field_count; field++)
		as_read[field] = row_field(table, version, field);
	fields_copy(table, as_read);
	by_own_transaction = was_replaced_by_own_transaction(version);

	version = row_fetch_visible(table, row, SnapshotSelf);
	if (version == NULL || row_find_difference(table, version, as_read) >= 0)
		report_lost_row(table, by_own_transaction);
	return version;
}

ItemPointerData
row_lock_newest(Table *table, ItemPointerData row, LockTupleMode mode)
{
	for (;;)
	{
		TupleTableSlot *version = row_fetch_newest(table, row);
		ItemPointerData address = version->tts_tid;
		TM_FailureData failure;
		TM_Result result;

		row = address;
		result = table_tuple_lock(table->relation, &address, SnapshotSelf, version,
								  GetCurrentCommandId(true), mode, LockWaitBlock, 0, &failure);
		if (result == TM_Ok)
			return row;
		if (result != TM_Updated && result != TM_Deleted)
			elog(ERROR, "unexpected result %d of locking a row", (int) result);
		CHECK_FOR_INTERRUPTS();
	}
}
