/*
 * group_lists.h
 *	  The lists of postings that count for each group of a search, and bounds on what they give.
 */
#ifndef SIEVE_INDEX_SIEVE_GROUP_LISTS_H
#define SIEVE_INDEX_SIEVE_GROUP_LISTS_H

#include "index/sieve/bounds.h"
#include "index/sieve/term_postings.h"

/* One word, or a phrase, or all of a term's rare words. */
typedef struct PostingList
{
	WordCursor *word;     /* for a phrase its rarest; NULL for rare words */
	PhraseCursor *phrase; /* or NULL */
	TermPostings *rare;
	TermUse use;
	unsigned fields;

	/* For the rows that were last bounded. */
	float frequency;
	bool has_title;
} PostingList;

typedef struct GroupLists
{
	VECTOR(PostingList) lists;
	float weight;
	bool finds;
	uint64 postings;

	/* For the rows that were last bounded. */
	float frequency;
	float bound; /* on its weighted score */
	int lists_with_title;
} GroupLists;

/* What one share is worth in each field, at most. */
typedef struct Scales
{
	float by_impact[FIELD_COUNT];
	float by_count[FIELD_COUNT];
} Scales;

/* One for each group. */
extern GroupLists *group_lists_create(const QueryPlan *plan, SearchPostings *postings);
extern Scales scales_for_segment(const Relevance *relevance, const FieldTotals *totals);

/* Sets the bounds for the rows from one up to another. */
extern void group_lists_bound(GroupLists *group, const Scales *scales, uint32 from, uint32 to);
extern float list_block_frequency(const PostingList *list, const Scales *scales, const Skip *skip);

/* No row from the one given up to the result has the group. NO_ROW if no more do. */
extern uint32 group_lists_next_row(GroupLists *group, uint32 from);

/* At least the group's score in a row, nearness apart; mostly it is the score. */
extern GroupScore group_lists_score(GroupLists *group, uint32 row,
                                    const float factors[FIELD_COUNT]);

/* At least a posting's occurrences in each of the list's fields, of which at most some count. */
static inline void
list_counts(const PostingList *list, uint32 spread, uint32 count, uint32 at_most,
            uint32 counts[FIELD_COUNT])
{
	spread_counts(spread, count, counts);
	for (int field = 0; field < FIELD_COUNT; field++)
		counts[field] = list->fields & 1U << field ? Min(counts[field], at_most) : 0;
}

#endif
