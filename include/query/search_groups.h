/*
 * search_groups.h
 *	  The groups of a search under construction: each typed word, with all that stands for it.
 */
#ifndef SIEVE_QUERY_SEARCH_GROUPS_H
#define SIEVE_QUERY_SEARCH_GROUPS_H

#include "query/typed_words.h"

typedef struct Group
{
	const TypedWord *first; /* the words that it stands for */
	const TypedWord *last;
	List *variants; /* of QueryTree */
	double rows;
	float importance; /* below 1 if it only ranks */
	bool finds;
	bool is_needed; /* when all the words are required */
} Group;

typedef struct SearchBuilder
{
	Recipe *recipe;
	TypedText text;
	VECTOR(Group) groups;
	size_t typed_groups;
	int terms;
} SearchBuilder;

/* From the recipe and the text. The typed groups come first, in their order. */
extern void search_make_groups(SearchBuilder *builder);

static inline bool
uses_signal(const SearchBuilder *builder, Signal signal)
{
	return (builder->recipe->without & 1U << signal) == 0;
}

#endif
