/*
 * cascade.c
 *	  sieve_cascade(): a query that is only as loose as it has to be to find each word.
 */
#include "postgres.h"

#include "am/functions/call_cache.h"
#include "compat.h"
#include "index/sieve/functions/visible_words.h"
#include "match/evaluate.h"
#include "query/builder.h"

SQL_FUNCTION(sieve_cascade);

/* The last resort needs no looking for: if it finds nothing, neither would the others. */
#define TIER_FUZZY TIER_FUZZY1

typedef struct Cascade
{
	IndexVisitor visitor; /* first, so that a Reading is also its Cascade */
	Program *program;     /* each word as a prefix and infix */
	Tier *tiers;          /* the strictest found so far */
	uint32 count;
} Cascade;

static void
search_term(Cascade *cascade, Vocabulary *vocabulary, uint32 term, MatchingKeys *words)
{
	for (Tier tier = TIER_EXACT; tier < cascade->tiers[term]; tier++)
	{
		if (tier != TIER_INFIX)
			vocabulary_expand(vocabulary, program_term(cascade->program, term),
			                  tier == TIER_EXACT ? TIER_EXACT : TIER_INFIX, words);
		for (size_t i = 0; i < words->count && tier < cascade->tiers[term]; i++)
			if (words->items[i].tier == tier &&
			    postings_are_visible(&cascade->visitor, vocabulary->segment,
			                         words->items[i].postings))
				cascade->tiers[term] = tier;
	}
}

static void
visit_segment(IndexVisitor *visitor, Segment *segment)
{
	Cascade *cascade = (Cascade *) visitor;
	Vocabulary *vocabulary = vocabulary_open(segment);
	MatchingKeys words;

	vector_init(&words);
	visitor->done = true;
	for (uint32 term = 0; term < cascade->count; term++)
	{
		search_term(cascade, vocabulary, term, &words);
		visitor->done &= cascade->tiers[term] == TIER_EXACT;
	}
}

static void
visit_value(IndexVisitor *visitor, ItemPointerData tid, const struct varlena *value)
{
	Cascade *cascade = (Cascade *) visitor;
	ListCell *cell;

	foreach (cell, visible_words(visitor, tid, value))
		for (uint32 term = 0; term < cascade->count; term++)
		{
			Tier tier = term_tier(program_term(cascade->program, term), *(Slice *) lfirst(cell));

			cascade->tiers[term] = Min(cascade->tiers[term], tier);
		}
}

/* The words of the text, each at its tier. */
static SieveQuery *
make_query(Slice text, const Tier *tiers)
{
	QueryBuilder builder;
	List *terms;

	query_builder_init(&builder, false);
	terms = query_builder_read_terms(&builder, NIL, query_builder_accept(&builder, text));
	for (int i = 0; i < list_length(terms); i++)
	{
		Tier tier = tiers != NULL ? tiers[i] : TIER_INFIX;

		parsed_term_loosen(list_nth(terms, i), tier == TIER_FUZZY ? TIER_EXACT : tier,
		                   tier == TIER_FUZZY ? -1 : 0);
	}
	return query_tree_flatten(query_tree_group(NODE_AND, query_tree_each_word(terms)));
}

static Datum
compute_cascade(FunctionCallInfo fcinfo, IndexArgument *argument)
{
	Slice typed = text_slice(PG_GETARG_TEXT_PP(1));
	Cascade cascade = {.visitor = {.visit_segment = visit_segment, .visit_value = visit_value},
	                   .program = program_create(make_query(typed, NULL), NULL)};

	cascade.count = cascade.program->query->term_count;
	cascade.tiers = palloc(cascade.count * sizeof(Tier));
	for (uint32 i = 0; i < cascade.count; i++)
		cascade.tiers[i] = TIER_FUZZY;
	index_visitor_run(&cascade.visitor, argument);
	PG_RETURN_POINTER(make_query(typed, cascade.tiers));
}

static Datum
call_with_index(PG_FUNCTION_ARGS)
{
	return index_function_call(fcinfo,
	                           (IndexFunction){&sieve_index, ACCESS_READ, 2, compute_cascade});
}

Datum
sieve_cascade(PG_FUNCTION_ARGS)
{
	return call_cache_call(fcinfo, call_with_index);
}
