/*
 * statistics_source.h
 *	  What a search can ask of an index. It asks in batches, so that each segment is visited
 *	  once for many questions.
 */
#ifndef SIEVE_SEARCH_STATISTICS_SOURCE_H
#define SIEVE_SEARCH_STATISTICS_SOURCE_H

#include <math.h>

#include "search/expansion.h"

typedef enum QuestionKind
{
	ASK_WORD,   /* how many rows have a term */
	ASK_PHRASE, /* how many have some terms next to each other */
	ASK_PARTS,  /* how many have each part of a word, as a word */
	ASK_NEAR    /* which words are within some edits of one */
} QuestionKind;

/* A start that has more completions is not worth looking for after another word. */
#define MAX_COMPLETIONS 512

/* A word in so many rows is split only in ways that are common too. */
#define MANY_ROWS 32

/* A shorter piece is not looked for. */
#define MIN_PIECE_BYTES 3

typedef struct WordParts
{
	size_t length;
	uint32 *rows; /* see word_parts_rows() */

	uint32
		completions[MAX_RESPELLED_BYTES]; /* how many words start with the rest from each offset */
	uint64
		between_pieces; /* a bit for each offset at which both halves are pieces of other words */
	List *joined;       /* of Slice: the word with joiners in it. One can stand twice */
} WordParts;

/* An end past the word's stands for the commonest word that starts with the rest of it. */
static inline uint32 *
word_parts_rows(const WordParts *parts, size_t start, size_t end)
{
	return &parts->rows[start * (parts->length + 2) + end];
}

typedef struct Question
{
	QuestionKind kind;
	List *terms; /* of ParsedTerm, as a query would have them; several only for a phrase */

	/* It is estimated from so many rows of the rarest, in each segment or shared out among them. */
	uint32 sample;
	bool is_shared_out;
	uint32 slop;

	bool is_unfinished; /* the word whose parts are asked for */

	/*
	 * The answer has at least the near words that are in so many rows. If either number is more
	 * than one, they also have to start with the word's first byte.
	 */
	int edits;
	double min_rows;

	/* The answer. It is an estimate where a term matches several words. */
	double rows;
	double close_rows;  /* without those that only have other accents, or are within an edit */
	double exact_rows;  /* with the word itself */
	double rarest_rows; /* of a phrase's terms */
	WordParts parts;
	List *near; /* of Slice */
} Question;

static inline Slice
question_word(const Question *question)
{
	return ((const ParsedTerm *) linitial(question->terms))->pattern;
}

typedef struct CollectionStatistics
{
	double rows; /* 0 if there are no statistics */
	float mean_lengths[FIELD_COUNT];
} CollectionStatistics;

/* To a tenth, so that a search's text is short, and a few more rows do not change it. */
static inline float
round_mean_length(double mean)
{
	return (float) (rint(10 * Max(mean, 1)) / 10);
}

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

/* A phrase is tried on this many rows of its rarest word. */
#define SAMPLED_ROWS 256

static inline Question *
question_ask_word(List **batch, Slice word)
{
	return question_ask(batch, (Question){ASK_WORD, .terms = list_make1(term_of_word(word))});
}

static inline Question *
question_ask_expansion(List **batch, const Expansion *expansion, uint32 sample)
{
	return question_ask(batch, (Question){list_length(expansion->terms) > 1 ? ASK_PHRASE : ASK_WORD,
	                                      expansion_query_terms(expansion), sample,
	                                      .slop = expansion_slop(expansion)});
}

#endif
