/*
 * table.c
 *	  Attaching a table: finding its columns and indexes, and what users have added to it.
 */
#include "postgres/tables/table.h"

#include "access/relation.h"
#include "catalog/pg_am.h"
#include "catalog/pg_index.h"
#include "storage/bufmgr.h"
#include "utils/datum.h"

#include "packing/util/host.h"
#include "postgres/tables/extension.h"

static AttrNumber
find_column(Relation relation, const Field *field, int guess)
{
	TupleDesc columns = RelationGetDescr(relation);

	for (int i = 0; i < columns->natts; i++)
	{
		Form_pg_attribute column = TupleDescAttr(columns, (guess + i) % columns->natts);

		if (column->attisdropped || strcmp(NameStr(column->attname), field->name) != 0)
			continue;
		if (OidIsValid(field->type) && column->atttypid != field->type)
			host_fail(FAIL_DAMAGED, "Column \"%s\" of table \"%s\" must be of type %s.",
					  field->name, RelationGetRelationName(relation), format_type_be(field->type));
		if (column->attgenerated)
			host_fail(FAIL_DAMAGED, "Column \"%s\" of table \"%s\" must not be generated.",
					  field->name, RelationGetRelationName(relation));
		return column->attnum;
	}
	host_fail(FAIL_DAMAGED, "Table \"%s\" needs its column \"%s\".",
			  RelationGetRelationName(relation), field->name);
}

/* One that is still being built, or being dropped, needs the executor's care. */
static bool
index_is_bare(Relation index)
{
	const FormData_pg_index *definition = index->rd_index;
	ArrayElement element;

	return index_is_whole_btree(index) && definition->indisready && definition->indimmediate &&
		   !definition->indisexclusion &&
		   (heap_attisnull(index->rd_indextuple, Anum_pg_index_indexprs, NULL) ||
			index_has_element(index, &element));
}

static bool
has_added_columns(Relation relation, int own_columns)
{
	TupleDesc columns = RelationGetDescr(relation);
	int live = columns->natts;

	for (int i = 0; i < columns->natts && live > own_columns; i++)
		live -= TupleDescAttr(columns, i)->attisdropped ? 1 : 0;
	return live > own_columns;
}

/* The extension's own triggers are there to watch other writers. */
static bool
has_added_triggers(Relation relation)
{
	const TriggerDesc *triggers = relation->trigdesc;
	Oid guard = triggers ? guard_function() : InvalidOid;

	for (int i = 0; triggers && i < triggers->numtriggers; i++)
		if (triggers->triggers[i].tgfoid != guard)
			return true;
	return false;
}

static bool
relation_is_bare(Relation relation)
{
	return relation->rd_rules == NULL && relation->rd_rel->relchecks == 0 &&
		   !relation->rd_rel->relispartition && relation->rd_rel->relam == HEAP_TABLE_AM_OID &&
		   !has_added_triggers(relation);
}

void
table_attach(Table *table, Oid relid, LOCKMODE lock, const Field *fields, int count)
{
	Relation relation = try_relation_open(relid, lock);
	int found = 0;
	ListCell *cell;

	if (relation == NULL)
		host_fail(FAIL_DAMAGED, "One of its tables does not exist.");
	*table = (Table){.relation = relation, .field_count = count, .memory = CurrentMemoryContext};
	if (relation->rd_rel->relkind != RELKIND_RELATION || !RelationIsPermanent(relation))
		host_fail(FAIL_DAMAGED, "\"%s\" must be an ordinary, logged table.",
				  RelationGetRelationName(relation));

	for (int i = 0; i < count; i++)
		if (fields[i].name)
		{
			table->column[i] = find_column(relation, &fields[i], found++);
			if (table_column(table, i)->atttypmod >= 0)
				table->limited_fields |= FIELD_BIT(i);
		}
	table->has_added_columns = has_added_columns(relation, found);
	table->bare = !table->has_added_columns && relation_is_bare(relation);

	foreach (cell, RelationGetIndexList(relation))
	{
		Relation index = index_open(lfirst_oid(cell), lock);

		table->indexes = lappend(table->indexes, index);
		table->bare &= index_is_bare(index);
	}
}

void
table_detach(Table *table, LOCKMODE release)
{
	ListCell *cell;

	if (table->relation == NULL)
		return;
	if (table->fetched)
		ExecDropSingleTupleTableSlot(table->fetched);
	foreach (cell, table->indexes)
		index_close(lfirst(cell), release);
	relation_close(table->relation, release);
	table->relation = NULL;
}

static bool
index_starts_with(const Table *table, Relation index, const int *fields)
{
	int position = 0;

	if (!index_is_whole_btree(index))
		return false;
	for (; *fields >= 0; fields++)
	{
		AttrNumber column = table->column[*fields];

		if (column == 0)
			continue;
		if (!index_compares_column(index, position, table->relation, column) ||
			(index->rd_indoption[position] & INDOPTION_DESC))
			return false;
		position++;
	}
	return true;
}

static const char *
column_name(const Table *table, int field)
{
	return NameStr(table_column(table, field)->attname);
}

Relation
table_find_index(const Table *table, const int *fields)
{
	ListCell *cell;

	foreach (cell, table->indexes)
		if (index_starts_with(table, lfirst(cell), fields))
			return lfirst(cell);
	return NULL;
}

Relation
table_index(const Table *table, const int *fields)
{
	Relation index = table_find_index(table, fields);
	StringInfoData names;

	if (index)
		return index;
	initStringInfo(&names);
	for (; *fields >= 0; fields++)
		if (table->column[*fields] != 0)
			appendStringInfo(&names, "%s%s", names.len > 0 ? ", " : "",
							 column_name(table, *fields));
	host_fail(FAIL_DAMAGED, "Table \"%s\" needs its index on (%s).",
			  RelationGetRelationName(table->relation), names.data);
}

Relation
table_element_index(const Table *table, int leading_field, int array_field, int subscript)
{
	int position = table->column[leading_field] != 0 ? 1 : 0;
	ListCell *cell;

	foreach (cell, table->indexes)
	{
		Relation index = lfirst(cell);
		ArrayElement element;

		if (index->rd_index->indnkeyatts == position + 1 &&
			index_starts_with(table, index, (const int[]){leading_field, -1}) &&
			index_has_element(index, &element) && element.column == table->column[array_field] &&
			element.subscript == subscript)
			return index;
	}
	return NULL;
}

/* The lock that we hold keeps VACUUM from cutting pages off. */
bool
table_has_page(Table *table, ItemPointer row)
{
	if (ItemPointerGetBlockNumber(row) >= table->known_pages)
		table->known_pages = RelationGetNumberOfBlocks(table->relation);
	return ItemPointerGetBlockNumber(row) < table->known_pages;
}

TupleTableSlot *
row_fetch(Table *table, ItemPointer row, Snapshot snapshot)
{
	if (table->fetched == NULL)
	{
		MemoryContext outer = MemoryContextSwitchTo(table->memory);

		table->fetched = table_slot_create(table->relation, NULL);
		MemoryContextSwitchTo(outer);
	}
	return table_tuple_fetch_row_version(table->relation, row, snapshot, table->fetched)
			   ? table->fetched
			   : NULL;
}

Datum
row_required(const Table *table, TupleTableSlot *row, int field)
{
	NullableDatum datum = row_field(table, row, field);

	if (datum.isnull)
		host_fail(FAIL_DAMAGED, "Table \"%s\" has a null in column \"%s\".",
				  RelationGetRelationName(table->relation), column_name(table, field));
	return datum.value;
}

bool
column_is_unchanged(TupleTableSlot *row, TupleTableSlot *old, AttrNumber column)
{
	Form_pg_attribute attribute = TupleDescAttr(row->tts_tupleDescriptor, column - 1);
	bool null;
	bool was_null;
	Datum value = slot_getattr(row, column, &null);
	Datum old_value = slot_getattr(old, column, &was_null);

	if (null || was_null)
		return null && was_null;
	return datum_image_eq(value, old_value, attribute->attbyval, attribute->attlen);
}
