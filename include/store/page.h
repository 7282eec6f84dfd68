/*
 * page.h
 *	  Stamped pages: writing them whole, and checking them when they are read.
 */
#ifndef SIEVE_STORE_PAGE_H
#define SIEVE_STORE_PAGE_H

#include "commands/vacuum.h"
#include "miscadmin.h"
#include "storage/bufmgr.h"
#include "utils/rel.h"

#include "compat.h"

#include "store/layout.h"

static inline char *
page_content(Page page)
{
	return (char *) page + PAGE_CONTENT_START;
}

static inline size_t
page_used(Page page)
{
	return ((PageHeader) page)->pd_lower - PAGE_CONTENT_START;
}

/* WAL leaves out whatever lies past pd_lower, so it must cover all the content. */
static inline void
page_set_used(Page page, size_t used)
{
	((PageHeader) page)->pd_lower = (LocationIndex) (PAGE_CONTENT_START + used);
}

/* Whether this is that page of that run, and page_used() can be trusted. */
static inline bool
page_is(Page page, RunId owner, uint32 ordinal)
{
	const PageStamp *stamp = (const PageStamp *) ((char *) page + BLCKSZ - sizeof(PageStamp));

	return stamp->owner == owner && stamp->ordinal == ordinal && stamp->page_id == STORE_PAGE_ID &&
	       page_used(page) <= PAGE_CAPACITY;
}

/* Called for each page of a run, with no buffer or directory lock held. VACUUM sleeps here. */
static inline void
page_delay_point(void)
{
	if (unlikely(VacuumCostActive))
		vacuum_pause();
	CHECK_FOR_INTERRUPTS();
}

/* Fills an exclusively locked buffer, logs it if asked, and releases it. */
extern void page_fill(Buffer buffer, RunId owner, uint32 ordinal, const char *content, size_t used,
                      bool log);

/* Writes a page that nobody can be reading, extending the index if it has to. */
extern void page_write(Relation index, BlockNumber block, RunId owner, uint32 ordinal,
                       const char *content, size_t used);

/* Pins a block that the directory names. */
extern Buffer page_pin(Relation index, BlockNumber block);

extern void report_corruption(Relation index, BlockNumber block, const char *broken)
	__attribute__((noreturn));

#endif
