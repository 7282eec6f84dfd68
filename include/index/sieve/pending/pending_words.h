/*
 * pending_words.h
 *	  The words of a log's rows, inverted in a session's own memory.
 *
 * A session keeps them for the last few logs, and reads only the rows that have been added since.
 */
#ifndef SIEVE_INDEX_SIEVE_PENDING_PENDING_WORDS_H
#define SIEVE_INDEX_SIEVE_PENDING_PENDING_WORDS_H

#include "lib/ilist.h"

#include "index/sieve/postings/row_sizes.h"
#include "match/row_parts.h"
#include "match/term.h"
#include "text/word_table.h"

#define NO_WORD PG_UINT32_MAX
#define NO_OCCURRENCE PG_UINT32_MAX
#define START_SLOTS 1024

typedef struct PendingWord
{
	Slice key;
	uint32 rows;
	uint32 folded_rows; /* of a plain word: also those of its other spellings */
	uint32 next_alike;  /* in its start_slot() */
	uint32 first;       /* of its occurrences */
	uint32 last;
} PendingWord;

typedef struct PendingOccurrence
{
	uint32 word;
	uint32 row;
	uint32 position;
	uint32 next; /* of that word */
} PendingOccurrence;

typedef struct KnownRow
{
	LogRecord record;
	uint32 parts_end;
} KnownRow;

typedef struct PendingWords
{
	dlist_node node;
	MemoryContext memory;
	Oid index;
	RunId log;
	bool is_whole; /* false while a row is being added, and so after an error */

	VECTOR(KnownRow) rows;
	VECTOR(Part) parts;
	size_t bytes; /* of the rows' values */
	FieldTotals totals;
	VECTOR(PendingOccurrence) text; /* a word's pieces follow it */

	word_table_hash *numbers;
	VECTOR(PendingWord) words;
	Uint32Vector sketches; /* of each of those */
	uint32 starts[START_SLOTS];

	/* For the row that is being added. */
	RowParts row_parts;
	ByteVector piece;
	WordReader reader;
} PendingWords;

/* They last until the next trim, or until a view of the index no longer has the log. */
extern const PendingWords *pending_words_open(View *view, const Run *log);

/* As the session last saw the log, which may since have changed in any way; or NULL. */
extern const PendingWords *pending_words_find(const View *view, RunId log);

/* After a search: frees those that sieve.lookup_cache_size has no room for. */
extern void pending_words_trim(void);

/* Goes from NO_WORD through the words that may match a term, and back to NO_WORD. */
extern uint32 pending_words_next(const PendingWords *words, const Term *term, uint32 before);

#define foreach_likely_word(number, words, term) \
	for (uint32 number = NO_WORD; ((number) = pending_words_next(words, term, number)) != NO_WORD;)

static inline uint32
start_slot(uint32 sketch)
{
	return ((sketch & SKETCH_FIRST) * 37 + ((sketch & SKETCH_SECOND) >> 8)) % START_SLOTS;
}

/* The first of a chain that has all the words with a sketch's first two bytes. */
static inline uint32
pending_words_starting(const PendingWords *words, uint32 sketch)
{
	return words->starts[start_slot(sketch)];
}

static inline const Part *
pending_row_parts(const PendingWords *words, uint32 row)
{
	return words->parts.items + (row > 0 ? words->rows.items[row - 1].parts_end : 0);
}

#endif
