/*
 * memory.c
 *	  The core's arenas as memory contexts, within robustpack.max_memory.
 */
#include "postgres/host/operation.h"

#include "utils/guc.h"
#include "utils/memutils.h"

/* Adding up the contexts is slow, so it is done once for this many bytes asked for. */
#define BYTES_BETWEEN_CHECKS ((size_t) 64 * 1024)

static int max_memory_kb = 2 * 1024 * 1024;
static size_t bytes_unchecked;

void
memory_define_settings(void)
{
	DefineCustomIntVariable("robustpack.max_memory",
							"Sets the most memory that one write, repack or aggregate may use.",
							"A statement that needs more fails and changes nothing.",
							&max_memory_kb, max_memory_kb, 64, MAX_KILOBYTES, PGC_USERSET,
							GUC_UNIT_KB, NULL, NULL, NULL);
}

Arena *
arena_current(void)
{
	return (Arena *) CurrentMemoryContext;
}

Arena *
arena_create(void)
{
	return (Arena *) AllocSetContextCreate(CurrentMemoryContext, "robustpack arena",
										   ALLOCSET_DEFAULT_SIZES);
}

Arena *
arena_switch(Arena *arena)
{
	return (Arena *) MemoryContextSwitchTo((MemoryContext) arena);
}

void
arena_delete(Arena *arena)
{
	MemoryContextDelete((MemoryContext) arena);
}

size_t
memory_limit(void)
{
	return (size_t) max_memory_kb * 1024;
}

size_t
host_memory_left(void)
{
	const Operation *operation = current_operation();
	size_t limit = memory_limit();
	size_t used = 0;

	if (operation)
		used += MemoryContextMemAllocated(operation->memory, true);
	if (operation && operation->pool_memory)
		used += MemoryContextMemAllocated(operation->pool_memory, true);
	return used < limit ? limit - used : 0;
}

static void
charge_memory(size_t bytes)
{
	if (bytes < BYTES_BETWEEN_CHECKS - bytes_unchecked)
	{
		bytes_unchecked += bytes;
		return;
	}
	bytes_unchecked = 0;
	if (bytes > host_memory_left())
		ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
				errmsg("%s needs more memory than robustpack.max_memory (%d kB)",
					   operation_subject(), max_memory_kb),
				errhint("Raise robustpack.max_memory, or divide the items into pools."));
}

void *
host_alloc(size_t bytes)
{
	charge_memory(bytes);
	return palloc_extended(bytes, MCXT_ALLOC_HUGE);
}

void *
host_alloc_zero(size_t bytes)
{
	charge_memory(bytes);
	return palloc_extended(bytes, MCXT_ALLOC_HUGE | MCXT_ALLOC_ZERO);
}

void *
host_realloc(void *memory, size_t bytes)
{
	size_t held;

	if (memory == NULL)
		return host_alloc(bytes);
	held = GetMemoryChunkSpace(memory);
	charge_memory(bytes > held ? bytes - held : 0);
	return repalloc_huge(memory, bytes);
}

void
host_free(void *memory)
{
	if (memory)
		pfree(memory);
}
