/*
 * picture.c
 *	  svg() of a stored packing and of a layout.
 */
#include "postgres/functions/call.h"

#include "catalog/pg_type.h"
#include "mb/pg_wchar.h"
#include "utils/array.h"
#include "utils/snapmgr.h"

#include "packing/picture/svg.h"
#include "postgres/storage/item_search.h"
#include "postgres/storage/pool_rows.h"

PG_FUNCTION_INFO_V1(robustpack_svg_of_packing);
PG_FUNCTION_INFO_V1(robustpack_svg_of_layout);

#define LAYOUT_PLACEMENTS 4

typedef struct Subject
{
	PictureSource source;
	const Settings *settings;
	ItemList items;
	Access *access; /* for a stored packing */
	Datum *rows;	/* for a layout, where an item's handle is its place among these */
} Subject;

static const char *
in_utf8(const char *string)
{
	if (GetDatabaseEncoding() == PG_SQL_ASCII)
		return string;
	return pg_server_to_any(string, (int) strlen(string), PG_UTF8);
}

static const char *
label_item(const PictureSource *source, const PackItem *item)
{
	const Subject *subject = (const Subject *) source;
	Access *access = subject->access;
	NullableDatum key;

	if (access)
		return in_utf8(
			access_label(access, placement_key(access, placement_fetch(access, item->handle))));
	key = field_of(subject->rows[item->handle], 1);
	return key.isnull ? psprintf("%lld", (long long) item->handle + 1)
					  : in_utf8(key_label(TEXTOID, key.value));
}

static const char *
write_number(const PictureSource *source, int axis, Tick ticks)
{
	const Settings *settings = ((const Subject *) source)->settings;

	return number_text(ticks_to_numeric(Max(ticks, 0), settings->scale[axis]), NUMERICOID);
}

static Subject *
make_subject(const Settings *settings)
{
	Subject *subject = palloc0(sizeof(Subject));

	subject->source = (PictureSource){.spec = &settings->spec,
									  .padding = settings->padding,
									  .items = &subject->items,
									  .label = label_item,
									  .number = write_number};
	subject->settings = settings;
	items_init(&subject->items, &settings->spec);
	return subject;
}

static const PictureSource *
read_pool(Access *access, Datum pool, NullableDatum bin)
{
	Subject *subject = make_subject(access->settings);
	const char *title = access->packing->entry.name;

	if (access->pooled)
		title = psprintf("%s, pool %s", title, key_label(access_pool_type(access).type, pool));
	subject->source.title = in_utf8(title);
	subject->access = access;
	if (!bin.isnull)
		check_bin_number(access->spec, DatumGetInt32(bin.value));
	placements_read_bin(access, pool, bin.isnull ? 0 : DatumGetInt32(bin.value), &subject->items);
	return &subject->source;
}

Datum
robustpack_svg_of_packing(PG_FUNCTION_ARGS)
{
	const PictureSource *sources[SVG_MAX_SOURCES];
	const char *picture;
	Access access;
	PoolList list;
	Datum result;
	int count;

	access_read(&access, packing_argument(fcinfo), RIGHT_READ, GetActiveSnapshot());
	list = pools_of_argument(&access, fcinfo->args[2]);
	count = Min(list.count, SVG_MAX_SOURCES);
	for (int i = 0; i < count; i++)
		sources[i] = read_pool(&access, list.pools[i], fcinfo->args[1]);
	picture = svg_draw(sources, count, list.count - count);
	MemoryContextSwitchTo(access.outer);
	result = CStringGetTextDatum(picture);
	access_end(&access);
	return result;
}

static bool
read_placement(const Settings *settings, Datum row, PackItem *item)
{
	NullableDatum bin = field_of(row, 2);

	item->bin = bin.isnull ? 0 : DatumGetInt32(bin.value);
	return placement_read_extent(settings, field_of(row, 4), item) &&
		   placement_read_origin(settings, field_of(row, 3), item) != READ_FAILED &&
		   item_lies_in_a_bin(&settings->spec, item);
}

static void
read_layout(Subject *subject, ArrayType *placements)
{
	bool *nulls;
	int count;

	deconstruct_array(placements, ARR_ELEMTYPE(placements), -1, false, TYPALIGN_DOUBLE,
					  &subject->rows, &nulls, &count);
	for (int i = 0; i < count; i++)
	{
		PackItem *item = items_append(&subject->items);

		item->handle = item->arrival = i;
		if (nulls[i] || !read_placement(subject->settings, subject->rows[i], item))
			ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
					errmsg("the layout does not match the spec"),
					errdetail("Placement %d does not describe a place inside a bin.", i + 1),
					errhint("Pass the spec that the layout was packed with."));
		operation_tick("reading items", i, count);
	}
}

Datum
robustpack_svg_of_layout(PG_FUNCTION_ARGS)
{
	NullableDatum placements = field_of(PG_GETARG_DATUM(0), LAYOUT_PLACEMENTS);
	const PictureSource *source;
	Operation operation;
	Settings settings;
	Subject *subject;
	const char *picture;

	settings_from_json(&settings, PG_GETARG_JSONB_P(1));
	operation_begin(&operation, NULL, CurrentMemoryContext);
	subject = make_subject(&settings);
	source = &subject->source;
	if (!placements.isnull)
		read_layout(subject, DatumGetArrayTypeP(placements.value));
	picture = svg_draw(&source, 1, 0);
	operation_end(&operation);
	return CStringGetTextDatum(picture);
}
