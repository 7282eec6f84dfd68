/*
 * score.h
 *	  The ranking arithmetic.
 *
 * Scores are fixed-point integers, so that a sum is the same in any order and an index can
 * reproduce a rank bit for bit.
 */
#ifndef SIEVE_KERNEL_SCORE_H
#define SIEVE_KERNEL_SCORE_H

#include <stdint.h>

#define SCORE_ONE (UINT64_C(1) << 40)
#define SCORE_MAX_BOOST (SCORE_ONE / 2)

/* Best first. */
typedef enum Field
{
	FIELD_TITLE,
	FIELD_HEADING,
	FIELD_CONTENT
} Field;

#define FIELD_COUNT 3
#define ALL_FIELDS 7

/* Strictest first. */
typedef enum Tier
{
	TIER_EXACT,
	TIER_PREFIX,
	TIER_INFIX,
	TIER_FUZZY1,
	TIER_FUZZY2,
	TIER_NONE
} Tier;

/* What one row shows of one word. Lengths and positions count words. */
typedef struct Evidence
{
	Field field;           /* the best that has the word */
	uint32_t position;     /* of the first occurrence in that field, from 0 */
	uint32_t count;        /* of occurrences in that field */
	uint32_t field_length; /* of that field */
} Evidence;

/* The field's base plus a boost in (0, SCORE_MAX_BOOST]. */
extern uint64_t score_word(Evidence evidence);

/* The mean of some words' scores, divided by 1,000 for each tier below exact. */
extern double score_rank(uint64_t sum, uint32_t words, Tier tier);

#endif
