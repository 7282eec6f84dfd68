/*
 * relevance.h
 *	  The arithmetic of the relevance rank: BM25F, with nearness and the title on top.
 *
 * No function here falls when a count rises, even after rounding. So an index gets a bound on a
 * rank by giving them bounds on the counts, and the bound is the rank itself when those are exact.
 */
#ifndef SIEVE_KERNEL_RELEVANCE_H
#define SIEVE_KERNEL_RELEVANCE_H

#include <math.h>
#include <stdbool.h>

#include "kernel/score.h"

/* An occurrence counts for up to this much, so that counts are integers and add up in any order. */
#define SHARE_ONE 16

/* BM25's k1 and b. Indexes store bounds that depend on the second. */
#define SATURATION 1.1F
#define LENGTH_EFFECT 0.85F

/* Of a word's score, this much is for the form that was typed. */
#define TYPED_PART 0.2F

/* And this much for being in the title, which no number of occurrences elsewhere makes up for. */
#define TITLE_PART 0.15F

/* Neighbours in the query are close in a row within this many words, in either order. */
#define CLOSE_WORDS 8

/* That of a row that matches with nothing to count. */
#define LEAST_RELEVANCE 1e-9F

typedef enum GroupRole
{
	GROUP_RANKS, /* only the rows that others find */
	GROUP_FINDS,
	GROUP_REQUIRED /* every row that matches has it */
} GroupRole;

/* A typed word with all that stands for it. The counts of those add up. */
typedef struct RelevanceGroup
{
	float weight;
	uint16_t neighbour; /* the group that it should stand next to, or else its own number */
	int8_t offset;      /* in words from there, as typed */
	uint8_t role;
} RelevanceGroup;

/* What a search holds beside its tree. Its groups follow it. */
typedef struct Relevance
{
	float field_weights[FIELD_COUNT];
	float mean_lengths[FIELD_COUNT];

	/* As shares of the lesser weight of two neighbours. */
	float adjacent_bonus;
	float close_bonus;

	/* For a title that has the typed words and nothing else. */
	float title_bonus;
	uint32_t typed_words;
	uint32_t group_count;
} Relevance;

/* Occurrences in each field, in shares. */
typedef struct Counts
{
	uint64_t fields[FIELD_COUNT];
} Counts;

/* What a row has of one group. The scores run from 0 to 1. */
typedef struct GroupScore
{
	float score;
	float adjacent;
	float close;
	bool typed_in_title;
} GroupScore;

static inline const RelevanceGroup *
relevance_groups(const Relevance *relevance)
{
	return (const RelevanceGroup *) (relevance + 1);
}

/* A length in words as one byte: exact below 32, and then to within a sixteenth. */
static inline uint8_t
size_of_length(uint32_t length)
{
	int shift = length < 32 ? 0 : 27 - __builtin_clz(length);

	return shift > 14 ? UINT8_MAX : (uint8_t) (16 * shift + (length >> shift));
}

static inline uint32_t
length_of_size(uint8_t size)
{
	return size < 32 ? size : (16U + size % 16) << (size / 16 - 1);
}

/*
 * A longer line says the same in more words, but a longer page says more. So past this many words
 * a length comes to count only by its fourth root, which keeps long pages in the running.
 */
#define LONG_TEXT_WORDS 300

static inline float
damped_length(float length)
{
	float growth = 1 + length / LONG_TEXT_WORDS;

	return length * sqrtf(sqrtf(growth)) / growth;
}

/*
 * What one occurrence is worth in a field of that size. Raising the damped mean by some factor
 * raises this by no more than that factor.
 */
static inline float
length_factor(uint8_t size, float mean_length)
{
	return 1 / (1 - LENGTH_EFFECT +
	            LENGTH_EFFECT * damped_length((float) length_of_size(size)) /
	                damped_length(mean_length));
}

/* The same for one share, with the field's weight. */
static inline float
field_factor(const Relevance *relevance, int field, uint8_t size)
{
	return relevance->field_weights[field] / SHARE_ONE *
	       length_factor(size, relevance->mean_lengths[field]);
}

static inline float
saturate(float frequency)
{
	return 1 - SATURATION / (SATURATION + frequency);
}

static inline float
saturate_counts(const Counts *counts, const float factors[FIELD_COUNT])
{
	float frequency = 0;

#pragma GCC unroll 3
	for (int field = 0; field < FIELD_COUNT; field++)
		frequency += (float) (int64_t) counts->fields[field] * factors[field];
	return saturate(frequency);
}

/* The most that a score can be for its frequency, as a share of that saturated. */
static inline float
most_of_score(bool may_be_typed, bool may_be_in_title)
{
	return 1 - (may_be_typed ? 0 : TYPED_PART) - (may_be_in_title ? 0 : TITLE_PART);
}

/* all includes typed. */
static inline GroupScore
score_group(const Counts *all, const Counts *typed, const float factors[FIELD_COUNT])
{
	float in_title = (float) (int64_t) all->fields[FIELD_TITLE] * factors[FIELD_TITLE];

	return (GroupScore){.score = (1 - TYPED_PART - TITLE_PART) * saturate_counts(all, factors) +
	                             TYPED_PART * saturate_counts(typed, factors) +
	                             TITLE_PART * saturate(in_title),
	                    .typed_in_title = typed->fields[FIELD_TITLE] > 0};
}

/*
 * The rank of a row that matches. No pair counts for more than its weaker word, so all pairs add
 * at most the two bonuses' share of what the words score without the best of them.
 */
extern float relevance_total(const Relevance *relevance, const GroupScore *scores,
                             uint8_t title_size);

#endif
