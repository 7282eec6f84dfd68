/*
 * statistics_source.h
 *	  What a search can ask of an index. It asks in batches, so that each segment is visited
 *	  once for many questions.
 */
#ifndef SIEVE_SEARCH_STATISTICS_SOURCE_H
#define SIEVE_SEARCH_STATISTICS_SOURCE_H

#include "query/builder.h"

/* Nobody writes a longer word in two ways. */
#define MAX_RESPELLED_BYTES 48

typedef enum QuestionKind
{
	ASK_WORD,   /* how many rows have a word with its reach, or anything that starts with it */
	ASK_PHRASE, /* how many have some words next to each other */
	ASK_CUTS,   /* how many have the parts of a word, wherever it is cut in two */
	ASK_NEAR    /* which words are within some edits of one */
} QuestionKind;

typedef enum CutPart
{
	CUT_HEAD,
	CUT_TAIL,
	CUT_WITH_UNDERSCORE, /* both parts, with that between them */
	CUT_WITH_DOT,
	CUT_PARTS
} CutPart;

typedef struct CutCounts
{
	uint64 rows[CUT_PARTS];
} CutCounts;

typedef struct Question
{
	QuestionKind kind;
	Slice word;
	uint8 reach;
	bool is_prefix;

	/*
	 * A List of ParsedTerm. The count is estimated from so many rows of the rarest, in each segment
	 * or shared out among them.
	 */
	List *phrase;
	uint32 sample;
	bool is_shared_out;

	/*
	 * The answer has at least the near words that are in so many rows. If either number is more
	 * than one, they also have to start with the word's first byte.
	 */
	int edits;
	double min_rows;

	/* The answer. */
	double rows;
	CutCounts *cuts; /* by offset */
	List *near;      /* of Slice */
} Question;

typedef struct CollectionStatistics
{
	double rows; /* 0 if there are no statistics */
	float mean_lengths[FIELD_COUNT];
} CollectionStatistics;

typedef struct StatisticsSource
{
	CollectionStatistics collection; /* a field that no row has is 0 long */
	bool is_sample;                  /* so what it lacks can be in other rows of the index */

	/* Takes a List of Question, whose answers start as zeroes. */
	void (*answer)(struct StatisticsSource *source, List *questions);
} StatisticsSource;

/* Adds a copy to a batch, and returns it. */
static inline Question *
question_ask(List **batch, Question question)
{
	*batch = lappend(*batch, memcpy(palloc(sizeof(Question)), &question, sizeof(Question)));
	return llast(*batch);
}

/* The room has MAX_RESPELLED_BYTES and one more. */
static inline Slice
cut_part(Slice word, size_t offset, CutPart part, char *room)
{
	if (part == CUT_HEAD || part == CUT_TAIL)
		return part == CUT_HEAD ? (Slice){word.bytes, offset} : slice_from(word, offset);
	memcpy(room, word.bytes, offset);
	room[offset] = part == CUT_WITH_DOT ? '.' : '_';
	memcpy(room + offset + 1, word.bytes + offset, word.length - offset);
	return (Slice){room, word.length + 1};
}

#endif
