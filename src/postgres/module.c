/*
 * module.c
 *	  What happens when the library is loaded.
 */
#include "postgres/compat.h"

#include "fmgr.h"
#include "utils/guc.h"

#include "postgres/ddl/command.h"
#include "postgres/ddl/drops.h"
#include "postgres/host/operation.h"
#include "postgres/storage/packing.h"
#include "postgres/storage/registry_index.h"
#include "postgres/tracking/edits.h"
#include "postgres/tracking/pending.h"

PG_MODULE_MAGIC;

#if PG_VERSION_NUM < 160000
extern PGDLLEXPORT void _PG_init(void);
#endif

void
_PG_init(void)
{
	memory_define_settings();
	progress_define_settings();
	MarkGUCPrefixReserved("robustpack");
	extension_watch_functions();
	packing_watch_registry();
	registry_index_watch();
	pending_watch_transactions();
	edits_watch_transactions();
	command_watch_relations();
	drops_watch_relations();
}
