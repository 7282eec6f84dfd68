/*
 * score.h
 *	  The ranking arithmetic.
 *
 * Scores are fixed-point integers, so that a sum is the same in any order and an index can
 * reproduce a rank bit for bit.
 */
#ifndef SIEVE_KERNEL_SCORE_H
#define SIEVE_KERNEL_SCORE_H

#include <stdbool.h>
#include <stdint.h>

#define SCORE_ONE (UINT64_C(1) << 44)
#define SCORE_MAX_BOOST (SCORE_ONE / 2)

/* The parts of the boost for following the query's previous word, and for a title of its length. */
#define SCORE_FOLLOWS (SCORE_MAX_BOOST / 8)
#define SCORE_WHOLE_TITLE (SCORE_MAX_BOOST / 8 * 3)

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
	uint32_t count;        /* of occurrences in any field */
	uint32_t field_length; /* of the best field */
	uint32_t row_length;
	uint32_t query_words;
} Evidence;

/*
 * The annotations are ACSL, and test/proof has them proved.
 */

/*@ logic integer base(integer field) =
        field == FIELD_TITLE ? 100 : field == FIELD_HEADING ? 10 : 1;
    logic real divisor(integer tier) =
        tier == 0 ? 1.0 : tier == 1 ? 1000.0 : tier == 2 ? 1000000.0 :
        tier == 3 ? 1000000000.0 : 1000000000000.0;
*/

/*@ assigns \nothing;
    ensures \result == base(field) * SCORE_ONE;
*/
extern uint64_t score_base(Field field);

/*
 * The field's base plus a boost. Taking occurrences away, within the best field, never raises it,
 * so a word's score bounds that of any phrase that ends in it.
 */
/*@ assigns \nothing;
    ensures boost_is_positive: \result > base(evidence.field) * SCORE_ONE;
    ensures boost_leaves_room: \result <= base(evidence.field) * SCORE_ONE + SCORE_MAX_BOOST - SCORE_FOLLOWS;
*/
extern uint64_t score_word(Evidence evidence);

/* What a word's score adds to its row. Each tier below exact halves the boost. */
/*@ requires TIER_EXACT <= tier <= TIER_FUZZY2;
    requires base(field) * SCORE_ONE < score <= base(field) * SCORE_ONE + SCORE_MAX_BOOST - SCORE_FOLLOWS;
    assigns \nothing;
    ensures boost_is_positive: \result > base(field) * SCORE_ONE;
    ensures boost_is_at_most_a_half: \result <= base(field) * SCORE_ONE + SCORE_ONE / 2;
*/
extern uint64_t score_in_row(uint64_t score, Field field, Tier tier, bool follows);

/* The mean of some words' scores, divided by 1,000 for each tier below exact. */
/*@ requires words > 0 && TIER_EXACT <= tier <= TIER_FUZZY2;
    assigns \nothing;
    ensures \result == (real) sum / SCORE_ONE / words / divisor(tier);
*/
extern double score_rank(uint64_t sum, uint32_t words, Tier tier);

#endif
