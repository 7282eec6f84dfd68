/*
 * windows.h
 *	  The postings of a query's words in one segment, arranged by windows of rows.
 *
 * A word with few rows for each window is decoded at the start. For the others only skip data is
 * read, and their blocks are decoded when a window is opened. Either way each window gets a
 * bound on its rows' ranks, and a window that cannot match or cannot win is never opened.
 */
#ifndef SIEVE_INDEX_SIEVE_STRICT_WINDOWS_H
#define SIEVE_INDEX_SIEVE_STRICT_WINDOWS_H

#include "index/sieve/strict/bounds.h"
#include "index/sieve/postings/postings.h"
#include "index/sieve/vocabulary/vocabulary.h"

/* One posting. Entries are chained by number, and 0 ends a chain. */
typedef struct Entry
{
	uint32 next;
	uint32 block_offset;
	uint32 count;
	uint16 first; /* position; the highest number stands for any more */
	Spread spread;
	uint16 term;
	uint8 tier;
	uint8 row; /* within the window */
	uint8 index;
	uint8 block_size;
	bool adds_to_another; /* as in TermWord */
} Entry;

/* Chains the entries of one row again, by term. */
typedef struct TermLink
{
	uint32 entry;
	uint32 next;
	uint16 term;
} TermLink;

typedef struct TermWord
{
	uint32 term;
	Tier tier;
	bool adds_to_another; /* it is scored together with a commoner spelling, so its grades tell
	                         nothing */
	SkipVector skips;
	const Skip *decoded;
	PostingBlock *block;
	int index; /* in that block, past the last window that was opened */
} TermWord;

typedef struct Windows
{
	Row row; /* first, so that a Row is also its Windows */
	const QueryPlan *plan;
	Segment *segment;
	RowRange range; /* only its windows may be opened */
	uint32 count;
	bool only_selects; /* no row will be evaluated, so dense words need no entries */
	bool ranks;        /* otherwise any grade in the right field will do */
	Best *bests;       /* by window and term */
	uint32 *chains;    /* by window */
	VECTOR(Entry) entries;
	size_t lasting_entries; /* those made at the start */
	VECTOR(TermWord) dense;

	/* The window that was opened last. */
	RowSet *rows_by_term;
	RowSet possible;
	RowSet sure;
	uint32 row_chains[WINDOW_ROWS];

	/* The row being evaluated. */
	uint32 *term_chains;
	VECTOR(TermLink) links;
	PostingBlock block; /* the one that was last read for positions */
	ByteVector names;
	Uint32Vector positions;
	Best *row_bests;
} Windows;

/* Takes words up to a tier. NULL if their postings could take more than the budget. */
extern Windows *windows_create(const QueryPlan *plan, Vocabulary *vocabulary, Tier loosest,
                               RowRange range, size_t budget, bool keeps_entries);

static inline double
windows_bound(const Windows *windows, uint32 window)
{
	const QueryPlan *plan = windows->plan;

	if (windows->chains[window] == 0 && windows->dense.count == 0)
		return plan->matches_no_words;
	return plan_bound(plan, windows->bests + (size_t) window * plan->term_count);
}

/* Sets possible, sure and row_chains, for some of its rows. A window is opened at most once. */
extern void windows_open(Windows *windows, uint32 window, const RowSet *among);

/* Frees the entries of the windows that have been opened. */
extern void windows_forget(Windows *windows);

/* Both take a row's chain. */
extern double windows_row_bound(Windows *windows, uint32 row, uint32 chain);
extern Row *windows_row(Windows *windows, uint32 row, uint32 chain);

/* The bytes that a query's postings may take before its rows are read from the table instead. */
extern size_t windows_budget(void);

#endif
