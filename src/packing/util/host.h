/*
 * host.h
 *	  What the packing core needs from the program that embeds it.
 *
 * That program is the PostgreSQL extension, or a test. It supplies memory, errors,
 * cancelling and progress reports. host_fail() and host_poll() may leave by
 * longjmp, so the core owns nothing but arena memory, and keeps no state in static
 * variables.
 */
#ifndef PACKING_UTIL_HOST_H
#define PACKING_UTIL_HOST_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Memory that is freed as a whole, together with the arenas made inside it. */
typedef struct Arena Arena;

extern Arena *arena_current(void);
extern Arena *arena_create(void);		  /* a child of the current arena */
extern Arena *arena_switch(Arena *arena); /* returns the one that was current */
extern void arena_delete(Arena *arena);

/* From the current arena, aligned to 8 bytes only. They fail rather than return NULL. */
extern void *host_alloc(size_t bytes);
extern void *host_alloc_zero(size_t bytes);
extern void *host_realloc(void *memory, size_t bytes); /* stays in its arena; takes NULL */
extern void host_free(void *memory);				   /* takes NULL */

#define NEW_ARRAY(type, count) ((type *) host_alloc(sizeof(type) * (size_t) (count)))
#define NEW_ZEROED(type, count) ((type *) host_alloc_zero(sizeof(type) * (size_t) (count)))

/* Bytes that the running operation may still take, for libraries with their own allocator. */
extern size_t host_memory_left(void);

typedef enum Failure
{
	FAIL_ARGUMENT, /* the request makes no sense */
	FAIL_LIMIT,	   /* beyond a stated limit */
	FAIL_NO_BIN,   /* nothing left under max_bins */
	FAIL_PINNED,   /* a pinned item would have to move */
	FAIL_DAMAGED,  /* stored state contradicts itself */
	FAIL_INTERNAL  /* a fault of this code */
} Failure;

/*
 * Abandon the operation. The host words the message itself; the text here is
 * its detail, in whole sentences. host_fail_item() has it name an item too.
 */
extern void host_fail(Failure failure, const char *format, ...)
	__attribute__((noreturn, format(printf, 2, 3)));
extern void host_fail_item(Failure failure, int64_t handle, const char *format, ...)
	__attribute__((noreturn, format(printf, 3, 4)));

/* Lets the host cancel. Cheap; every loop must reach it at least each few milliseconds. */
extern void host_poll(void);

/* For a loop of short steps: polls at one step in some thousands. */
static inline void
host_poll_every(int64_t step)
{
	if ((step & 0xfff) == 0xfff)
		host_poll();
}

/* Reports how far a long stage is. The host thins the reports out. */
extern void host_progress(const char *stage, int64_t done, int64_t total);

#endif
