/*
 * cascade.c
 *	  sieve_cascade(): a query that is only as loose as it has to be to find each word.
 */
#include "postgres.h"

#include "am/call_cache.h"
#include "compat.h"
#include "query/draft.h"
#include "query/evaluate.h"
#include "words/visible.h"

SQL_FUNCTION(sieve_cascade);

/* The last resort needs no looking for: if it finds nothing, neither would the others. */
#define TIER_FUZZY TIER_FUZZY1

typedef struct Cascade
{
	Reading reading;  /* first, so that a Reading is also its Cascade */
	Program *program; /* each word as a prefix and infix */
	Tier *tiers;      /* the strictest found so far */
	uint32 count;
} Cascade;

static void
search_term(Cascade *cascade, const Vocabulary *vocabulary, uint32 term, ExpansionVector *words)
{
	for (Tier tier = TIER_EXACT; tier < cascade->tiers[term]; tier++)
	{
		if (tier != TIER_INFIX)
			vocabulary_expand(vocabulary, program_term(cascade->program, term),
			                  tier == TIER_EXACT ? TIER_EXACT : TIER_INFIX, words);
		for (size_t i = 0; i < words->count && tier < cascade->tiers[term]; i++)
			if (words->items[i].tier == tier &&
			    word_is_visible(&cascade->reading, vocabulary->segment, words->items[i].postings))
				cascade->tiers[term] = tier;
	}
}

static void
visit_segment(Reading *reading, Segment *segment)
{
	Cascade *cascade = (Cascade *) reading;
	Vocabulary vocabulary = vocabulary_open(segment);
	ExpansionVector words;

	vector_init(&words);
	reading->done = true;
	for (uint32 term = 0; term < cascade->count; term++)
	{
		search_term(cascade, &vocabulary, term, &words);
		reading->done &= cascade->tiers[term] == TIER_EXACT;
	}
}

static void
visit_value(Reading *reading, ItemPointerData tid, const struct varlena *value)
{
	Cascade *cascade = (Cascade *) reading;
	ListCell *cell;

	foreach (cell, visible_words(reading, tid, value))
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
	Drafter drafter;
	List *terms;

	drafter_init(&drafter, false);
	terms = drafter_read_terms(&drafter, NIL, drafter_accept(&drafter, text));
	for (int i = 0; i < list_length(terms); i++)
	{
		Tier tier = tiers != NULL ? tiers[i] : TIER_INFIX;

		draft_loosen(list_nth(terms, i), tier == TIER_FUZZY ? TIER_EXACT : tier,
		             tier == TIER_FUZZY ? -1 : 0);
	}
	return draft_finish(draft_group(NODE_AND, draft_each_word(terms)));
}

static Datum
compute_cascade(PG_FUNCTION_ARGS)
{
	Target *target = target_open(PG_GETARG_OID(0), PURPOSE_READ, &words_index);
	Slice typed = text_slice(PG_GETARG_TEXT_PP(1));
	Cascade cascade = {.reading = {.visit_segment = visit_segment, .visit_value = visit_value},
	                   .program = program_create(make_query(typed, NULL), NULL)};

	cascade.count = cascade.program->query->term_count;
	cascade.tiers = palloc(cascade.count * sizeof(Tier));
	for (uint32 i = 0; i < cascade.count; i++)
		cascade.tiers[i] = TIER_FUZZY;
	reading_run(&cascade.reading, target);
	target_close(target);
	PG_RETURN_POINTER(make_query(typed, cascade.tiers));
}

Datum
sieve_cascade(PG_FUNCTION_ARGS)
{
	return call_cache_call(fcinfo, compute_cascade);
}
