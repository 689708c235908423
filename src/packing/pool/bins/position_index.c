/*
 * position_index.c
 *	  Ordered sets of positions along a strip, kept in pages like the leaves of a B-tree.
 *
 * A page is a record that holds pairs of a position and its count, in rising order.
 * The store's index serves as the upper levels of the tree: a page's room falls as
 * its first position rises, so one seek finds the page for a position.
 */
#include "packing/pool/bins/position_index.h"

#include <string.h>

/*
 * A page splits beyond this. Longer ones mean fewer records, but more to rewrite in
 * each step. With this length a page stays well within a table row's usual size.
 */
#define PAGE_TICKS 128

static int64_t
room_of(PositionIndex index, Tick position)
{
	return ROOM_POSITIONS - (int64_t) index * (MAX_STRIP_LENGTH + 1) - position;
}

static void __attribute__((noreturn)) fail_damaged(void)
{
	host_fail(FAIL_DAMAGED, "The positions indexed along the strip do not match its items.");
}

/* The position's page, or NULL if there is none yet. "at" is set to the pair of its floor. */
static Record *
locate(Bins *bins, PositionIndex index, Tick position, int32_t *at)
{
	Record *page = cache_first(&bins->cache, room_of(index, position), room_of(index, 0));
	int32_t low = 0;

	if (page == NULL)
		return NULL;
	if (record_is_section(page) || page->ticks.count < 2 || page->ticks.count % 2 != 0 ||
		page->ticks.at[0] > position)
		fail_damaged();
	for (int32_t high = page->ticks.count / 2; high - low > 1;)
	{
		int32_t middle = (low + high) / 2;

		*(page->ticks.at[2 * middle] <= position ? &low : &high) = middle;
	}
	*at = 2 * low;
	return page;
}

static Record *
create_page(Bins *bins, PositionIndex index, const Tick *pairs, int32_t count)
{
	Record *page;

	bins->pages = (bins->pages + 1) % MAX_PAGES;
	page = cache_create(&bins->cache, FIRST_PAGE_ID - bins->pages, room_of(index, pairs[0]));
	ticks_reserve(&page->ticks, count);
	memcpy(page->ticks.at, pairs, sizeof(Tick) * (size_t) count);
	page->ticks.count = count;
	return page;
}

void
position_add(Bins *bins, PositionIndex index, Tick position)
{
	int32_t at = 0;
	Record *page;
	Ticks *pairs;

	if (position == 0)
		return;
	page = locate(bins, index, position, &at);
	if (page == NULL)
		page = create_page(bins, index, (Tick[]){0, 1}, 2);
	pairs = &page->ticks;
	if (pairs->at[at] != position)
	{
		at += 2;
		ticks_reserve(pairs, pairs->count + 2);
		memmove(pairs->at + at + 2, pairs->at + at, sizeof(Tick) * (size_t) (pairs->count - at));
		pairs->count += 2;
		pairs->at[at] = position;
		pairs->at[at + 1] = 0;
	}
	pairs->at[at + 1]++;
	cache_update(&bins->cache, page, page->key.room);
	if (pairs->count > PAGE_TICKS)
	{
		/* Split at the end if that is where it grew, so that rising positions leave full pages. */
		int32_t kept = at + 2 == pairs->count ? at : PAGE_TICKS / 2;

		(void) create_page(bins, index, pairs->at + kept, pairs->count - kept);
		pairs->count = kept;
	}
}

void
position_remove(Bins *bins, PositionIndex index, Tick position)
{
	int32_t at = 0;
	Record *page;
	Ticks *pairs;

	if (position == 0)
		return;
	page = locate(bins, index, position, &at);
	if (page == NULL || page->ticks.at[at] != position)
		fail_damaged();
	pairs = &page->ticks;
	if (--pairs->at[at + 1] <= 0)
	{
		pairs->count -= 2;
		memmove(pairs->at + at, pairs->at + at + 2, sizeof(Tick) * (size_t) (pairs->count - at));
	}
	if (pairs->count > 0)
		cache_update(&bins->cache, page, room_of(index, pairs->at[0]));
	else
		cache_drop(&bins->cache, page);
}

Tick
position_floor(Bins *bins, PositionIndex index, Tick position)
{
	int32_t at = 0;
	const Record *page = locate(bins, index, position, &at);

	return page != NULL ? page->ticks.at[at] : 0;
}
