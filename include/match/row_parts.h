/*
 * row_parts.h
 *	  How a row's words fall into parts and fields.
 */
#ifndef SIEVE_MATCH_ROW_PARTS_H
#define SIEVE_MATCH_ROW_PARTS_H

#include "kernel/score.h"
#include "slice.h"

/* A stretch of words that no phrase leaves. Positions count the row's words from 0. */
typedef struct Part
{
	uint32 start;
	uint32 end;
	uint32 field_start; /* the words of its field that come before it */
	Field field;

	/* Its name. In JSON: its keys, each ended by a zero byte, as far as the query can tell. */
	Slice path;
} Part;

typedef struct RowParts
{
	VECTOR(Part) parts;
	uint32 field_lengths[FIELD_COUNT];
} RowParts;

/* Where one distinct word occurs. */
typedef struct Hits
{
	const uint32 *positions; /* ascending */
	uint32 count;
	Tier tier;
} Hits;

/* Which parts a word is looked for in. */
typedef struct Scope
{
	unsigned fields; /* a bit for each */
	Slice name;      /* unless it is empty, that of the part */

	/* In JSON, a part's path must have these keys at this offset, and meet the outer scope. */
	Slice keys;
	size_t offset;
	const struct Scope *outer;
} Scope;

#define WHOLE_ROW ((Scope){.fields = ALL_FIELDS})

typedef struct WordScore
{
	const Part *part; /* of the first occurrence in the best field; NULL if there is none */
	uint32 counts[FIELD_COUNT];
	uint64 score;
} WordScore;

extern void row_parts_reset(RowParts *row_parts);
extern void row_parts_add(RowParts *row_parts, Field field, uint32 words);

/* Scores the occurrences that are in scope, for a query of so many words. */
extern WordScore row_parts_score_word(const RowParts *row_parts, Hits hits, Scope scope,
                                      uint32 query_words);

/* Ignores ASCII case. A zero byte, which stands between the keys of a path, counts as a dot. */
extern bool part_names_agree(Slice a, Slice b);

static inline bool
scope_has_part(Scope scope, const Part *part)
{
	if (unlikely(scope.name.length > 0) && !part_names_agree(scope.name, part->path))
		return false;
	for (const Scope *level = &scope; level->outer != NULL; level = level->outer)
		if (part->path.length < level->offset + level->keys.length ||
		    memcmp(part->path.bytes + level->offset, level->keys.bytes, level->keys.length) != 0)
			return false;
	return (scope.fields & 1U << part->field) != 0;
}

static inline void
row_parts_extend(RowParts *row_parts, uint32 words)
{
	Part *part = vector_last(&row_parts->parts);

	part->end += words;
	row_parts->field_lengths[part->field] += words;
}

static inline uint32
row_parts_length(const RowParts *row_parts)
{
	return row_parts->parts.count > 0 ? vector_last(&row_parts->parts)->end : 0;
}

/* The part that holds a position, which is not before the part given. */
static inline const Part *
row_parts_at(const RowParts *row_parts, const Part *from, uint32 position)
{
	const Part *last = vector_last(&row_parts->parts);

	while (position >= from->end && from < last)
	{
		const Part *middle = from + (last - from) / 2;

		if (position < middle->end)
			last = middle;
		else
			from = middle + 1;
	}
	return from;
}

#endif
