/*
 * bitmaps.c
 *	  Matches a query on bitmaps of rows, for counts. It reads no frequency and no position.
 *
 * Each node works only among the rows that can still make a difference, and the rarest part of a
 * conjunction goes first, so most blocks of a common word beside a rare one are never decoded.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "index/sieve/strict/bitmaps.h"

typedef struct Selector
{
	const QueryPlan *plan;
	Vocabulary *vocabulary;
	uint32 rows;
	size_t words;   /* of a bitmap */
	double *counts; /* for each term, the postings that it has */
	MatchingKeys keys;
	SkipVector skips;
	PostingBlock block;
} Selector;

/* What a node gives. The two are apart, and the second is NULL if it would be empty. */
typedef struct Verdict
{
	uint64 *sure;
	uint64 *doubtful;
} Verdict;

typedef struct Operand
{
	const QueryNode *node;
	double count;
} Operand;

static uint64 *
copy_bits(const Selector *selector, const uint64 *bits)
{
	return memcpy(palloc(selector->words * sizeof(uint64)), bits, selector->words * sizeof(uint64));
}

static void
verdict_free(Verdict verdict)
{
	pfree(verdict.sure);
	if (verdict.doubtful != NULL)
		pfree(verdict.doubtful);
}

static void
add_block(Selector *selector, const Skip *skip, unsigned fields, uint64 *found)
{
	PostingBlock *block = &selector->block;

	block_open(block, selector->vocabulary->segment, skip);
	if (fields == ALL_FIELDS)
	{
		for (int i = 0, size = block->size; i < size; i++)
			bitmap_set(found, block->rows[i]);
		return;
	}
	block_require(block, BLOCK_HAS_COUNTS);
	for (int i = 0; i < block->size; i++)
		if (spread_fields(block->spreads[i]) & fields)
			bitmap_set(found, block->rows[i]);
}

static void
expand(Selector *selector, uint32 term)
{
	vocabulary_expand(selector->vocabulary, program_term(selector->plan->program, term),
	                  TIER_FUZZY2, &selector->keys);
}

/* It also sets some bits that are not among those. */
static void
add_term(Selector *selector, uint32 term, const uint64 *among, uint64 *found)
{
	uint32 next = bitmap_next(among, 0, selector->rows);

	if (next >= selector->rows)
		return;
	expand(selector, term);
	for (const MatchingKey *key = selector->keys.items;
	     key < selector->keys.items + selector->keys.count; key++)
	{
		uint32 wanted = next;

		postings_read_skips(selector->vocabulary->segment, key->postings, PG_UINT32_MAX,
		                    &selector->skips);
		for (const Skip *skip = selector->skips.items;
		     skip < selector->skips.items + selector->skips.count; skip++)
		{
			CHECK_FOR_INTERRUPTS();
			if (wanted < skip->first_row)
				wanted = bitmap_next(among, skip->first_row, selector->rows);
			if (wanted <= skip->last_row)
				add_block(selector, skip, selector->plan->roles[term].fields, found);
		}
	}
}

static double
count_term(Selector *selector, uint32 term)
{
	if (selector->counts[term] < 0)
	{
		expand(selector, term);
		selector->counts[term] = 0;
		for (size_t i = 0; i < selector->keys.count; i++)
			selector->counts[term] += selector->keys.items[i].postings.rows;
	}
	return selector->counts[term];
}

/* At most how many rows the node leaves. */
static double
count_node(Selector *selector, const QueryNode *node)
{
	double count = node->kind == NODE_OR ? 0 : selector->rows;

	if (node->kind == NODE_NOT || node->kind == NODE_OPTIONAL)
		return INFINITY;
	for (uint32 i = 0; node->kind == NODE_PHRASE && i < node->term_count; i++)
		count = fmin(count, count_term(selector, node->first_term + i));
	foreach_child (child, node)
		count = node->kind == NODE_OR ? count + count_node(selector, child)
		                              : fmin(count, count_node(selector, child));
	return count;
}

static bool
is_plain_word(const Selector *selector, const QueryNode *node)
{
	return node->kind == NODE_PHRASE && node->term_count == 1 &&
	       !selector->plan->roles[node->first_term].is_named;
}

/* The rows that have all of a phrase's words, starting with the rarest. */
static uint64 *
find_phrase_words(Selector *selector, const QueryNode *node, const uint64 *among)
{
	uint32 rarest = 0;
	uint64 *left = NULL;

	for (uint32 i = 1; i < node->term_count; i++)
		if (count_term(selector, node->first_term + i) <
		    count_term(selector, node->first_term + rarest))
			rarest = i;
	for (uint32 i = 0; i < node->term_count; i++)
	{
		uint64 *found = palloc0(selector->words * sizeof(uint64));

		add_term(selector, node->first_term + (rarest + i) % node->term_count, among, found);
		bitmap_intersect(found, among, selector->rows);
		if (left != NULL)
			pfree(left);
		among = left = found;
	}
	return left;
}

static Verdict select_node(Selector *selector, const QueryNode *node, const uint64 *among);

static void
add_doubts(const Selector *selector, Verdict *verdict, const uint64 *doubtful)
{
	if (doubtful != NULL && verdict->doubtful == NULL)
		verdict->doubtful = copy_bits(selector, doubtful);
	else if (doubtful != NULL)
		for (size_t i = 0; i < selector->words; i++)
			verdict->doubtful[i] |= doubtful[i];
}

static Verdict
select_any(Selector *selector, const QueryNode *node, const uint64 *among)
{
	Verdict any = {palloc0(selector->words * sizeof(uint64)), NULL};

	foreach_child (child, node)
		if (is_plain_word(selector, child))
			add_term(selector, child->first_term, among, any.sure);
		else
		{
			Verdict one = select_node(selector, child, among);

			for (size_t i = 0; i < selector->words; i++)
				any.sure[i] |= one.sure[i];
			add_doubts(selector, &any, one.doubtful);
			verdict_free(one);
		}
	bitmap_intersect(any.sure, among, selector->rows);
	for (size_t i = 0; any.doubtful != NULL && i < selector->words; i++)
		any.doubtful[i] &= ~any.sure[i];
	return any;
}

static int
compare_operands(const void *first, const void *second)
{
	const Operand *a = first;
	const Operand *b = second;

	return (a->count > b->count) - (a->count < b->count);
}

/* Until the end, the doubtful rows count among the sure ones. */
static Verdict
select_all(Selector *selector, const QueryNode *node, const uint64 *among)
{
	Operand *operands = palloc(node->size * sizeof(Operand));
	Verdict all = {NULL, NULL};
	int count = 0;

	foreach_child (child, node)
		if (child->kind != NODE_OPTIONAL)
			operands[count++].node = child;
	for (int i = 0; count > 1 && i < count; i++)
		operands[i].count = count_node(selector, operands[i].node);
	qsort(operands, count, sizeof(Operand), compare_operands);
	for (int i = 0; i < count; i++)
	{
		Verdict one = select_node(selector, operands[i].node, all.sure != NULL ? all.sure : among);

		add_doubts(selector, &all, one.doubtful);
		for (size_t word = 0; one.doubtful != NULL && word < selector->words; word++)
			one.sure[word] |= one.doubtful[word];
		if (all.sure != NULL)
			verdict_free((Verdict){all.sure, one.doubtful});
		all.sure = one.sure;
	}
	all.sure = all.sure != NULL ? all.sure : copy_bits(selector, among);
	for (size_t i = 0; all.doubtful != NULL && i < selector->words; i++)
	{
		all.doubtful[i] &= all.sure[i];
		all.sure[i] &= ~all.doubtful[i];
	}
	pfree(operands);
	return all;
}

static Verdict
select_node(Selector *selector, const QueryNode *node, const uint64 *among)
{
	Verdict verdict;

	check_stack_depth();
	if (node->kind == NODE_OPTIONAL)
		return (Verdict){copy_bits(selector, among), NULL};
	if (node->kind == NODE_OR)
		return select_any(selector, node, among);
	if (is_plain_word(selector, node))
		return (Verdict){find_phrase_words(selector, node, among), NULL};
	if (node->kind == NODE_PHRASE)
		return (Verdict){palloc0(selector->words * sizeof(uint64)),
		                 find_phrase_words(selector, node, among)};
	verdict = select_all(selector, node, among);
	for (size_t i = 0; node->kind == NODE_NOT && i < selector->words; i++)
		verdict.sure[i] =
			among[i] & ~verdict.sure[i] & ~(verdict.doubtful != NULL ? verdict.doubtful[i] : 0);
	return verdict;
}

uint64 *
bitmaps_select(const QueryPlan *plan, Vocabulary *vocabulary, uint64 *rows)
{
	size_t bytes = bitmap_bytes(vocabulary->segment->rows);
	Selector selector = {plan, vocabulary, vocabulary->segment->rows, bytes / sizeof(uint64),
	                     .counts = palloc(plan->term_count * sizeof(double))};
	Verdict verdict;

	if (plan->program->root == NULL)
	{
		memset(rows, 0, bytes);
		return NULL;
	}
	for (uint32 i = 0; i < plan->term_count; i++)
		selector.counts[i] = -1;
	vector_init(&selector.keys);
	vector_init(&selector.skips);
	verdict = select_node(&selector, plan->program->root, rows);
	memcpy(rows, verdict.sure, bytes);
	pfree(verdict.sure);
	return verdict.doubtful != NULL &&
	               bitmap_next(verdict.doubtful, 0, selector.rows) < selector.rows
	           ? verdict.doubtful
	           : NULL;
}
