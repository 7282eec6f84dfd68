/*
 * search_lists.h
 *	  The postings of a search in one segment.
 *
 * A term can have thousands of rare words, so their postings are decoded at the start and put in
 * the order of their rows. Only a long list, of a word or a phrase, is read block by block.
 */
#ifndef SIEVE_INDEX_SIEVE_RELEVANCE_SEARCH_LISTS_H
#define SIEVE_INDEX_SIEVE_RELEVANCE_SEARCH_LISTS_H

#include "index/sieve/relevance/relevance_plan.h"
#include "index/sieve/vocabulary/vocabulary.h"
#include "index/sieve/postings/word_cursor.h"

/* A block of postings, and the term that it is read for. A phrase is known by its first. */
typedef struct Source
{
	uint32 offset;
	uint16 term;
	uint8 size;
	uint8 tier; /* which may be ECHOED */
} Source;

/* A posting is known by the number of its Source, over this many bits for its index there. */
#define INDEX_BITS 7

/* A count over a Spread: at least a term's occurrences in scope. 0 if it has none. */
typedef uint32 PackedCounts;

#define MAX_PACKED_COUNT (PG_UINT32_MAX / SPREAD_LIMIT) /* it stands for any more */

typedef struct ShortPosting
{
	uint32 row;
	uint32 posting;
	PackedCounts packed;
	uint8 size; /* of the row's content, if postings have it */
} ShortPosting;

typedef struct LongList
{
	WordCursor *word;     /* for a phrase, one of its leading term */
	PhraseCursor *phrase; /* NULL unless each of its postings is to be checked */
	uint16 term;
	uint8 tier; /* as in a Source */

	/* For the range that was last bounded. */
	const Skip *first_skip;
	float frequency;
	bool is_in_range; /* it may have a row there */
	bool has_title;
} LongList;

typedef struct GroupLists
{
	LongList *lists;
	uint32 count;
	uint64 long_postings;
	uint64 postings;
	float echo_weight; /* that of its beginning's group, if a long list is ECHOED */
} GroupLists;

typedef struct SearchLists
{
	const RelevancePlan *weighing;
	const QueryPlan *plan;
	Vocabulary *vocabulary;
	GroupLists *groups;
	TermCursors *terms; /* for those of phrases and conditions, which are looked up in each row */
	PhraseCursor **phrases; /* by the first term of each that counts */
	uint64 postings;
	bool lacks_positions; /* one list is a pool, so rows are refined in the table */

	VECTOR(Source) sources; /* those of the short postings, and then of the range at hand */
	size_t short_sources;

	/* Each bucket has the short postings of 2 ^ bucket_bits rows, in the order of their terms. */
	ShortPosting *short_postings;
	uint32 *bucket_starts;
	int bucket_bits;
} SearchLists;

#define MAX_BUCKET_BITS 16

/* For the rows of a range. NULL if they could take more than the budget. */
extern SearchLists *search_lists_create(const RelevancePlan *plan, Vocabulary *vocabulary,
                                        RowRange range, size_t budget);

static inline const TermWeight *
list_weight(const RelevancePlan *plan, const LongList *list)
{
	return &plan->weights[list->term][list->tier];
}

/* For the posting's occurrences in those fields, and at most so many in each. */
extern PackedCounts packed_narrow(uint32 spread, uint32 count, unsigned fields, uint32 at_most);

static inline PackedCounts
make_packed(uint32 spread, uint64 count)
{
	return (uint32) Min(count, MAX_PACKED_COUNT) * SPREAD_LIMIT + spread;
}

static inline uint32
packed_count(PackedCounts packed)
{
	return packed / SPREAD_LIMIT < MAX_PACKED_COUNT ? packed / SPREAD_LIMIT : PG_UINT32_MAX;
}

static inline bool
packed_is_exact(PackedCounts packed)
{
	return packed / SPREAD_LIMIT < MAX_PACKED_COUNT && spread_is_exact(packed % SPREAD_LIMIT);
}

/* Of a block's posting. For a phrase, the block is that of the list's word. */
static inline PackedCounts
posting_packed(PostingBlock *block, int index, unsigned fields, const LongList *list)
{
	PhraseCursor *phrase = list->phrase;
	uint32 at_most = phrase != NULL ? phrase_cursor_count(phrase, list->word, block->rows[index])
	                                : PG_UINT32_MAX;

	if (at_most == 0)
		return 0;
	block_require(block, BLOCK_HAS_COUNTS);
	return fields == ALL_FIELDS && phrase == NULL
	           ? make_packed(block->spreads[index], block->counts[index])
	           : packed_narrow(block->spreads[index], block->counts[index], fields, at_most);
}

/* Returns the number of the block's first posting. */
static inline uint32
search_lists_add_source(SearchLists *lists, const PostingBlock *block, const LongList *list)
{
	*vector_add(&lists->sources) =
		(Source){block->offset, list->term, (uint8) block->size, list->tier};
	return (uint32) (lists->sources.count - 1) << INDEX_BITS;
}

#endif
