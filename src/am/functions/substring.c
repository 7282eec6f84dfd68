/*
 * substring.c
 *	  sieve_contains(), sieve_count() and sieve_find().
 */
#include "postgres.h"

#include "funcapi.h"
#include "miscadmin.h"

#include "am/functions/index_visitor.h"
#include "am/functions/visibility_cache.h"
#include "am/stored_text.h"
#include "compat.h"
#include "text/like.h"

SQL_FUNCTION(sieve_contains);
SQL_FUNCTION(sieve_count);
SQL_FUNCTION(sieve_find);

/* Places are put in order this many at a time, so that their rows are read in order. */
#define BATCH 65536

/* Looking at this many places takes no longer than a survey of a segment. */
#define FEW_PLACES 8

typedef struct Occurrences
{
	IndexVisitor visitor; /* first, so that a Reading is also its Occurrences */
	Slice pattern;
	LikePattern *finder;
	bool one_is_enough;
	int64 count;
	ReturnSetInfo *result; /* NULL if they are only counted */
} Occurrences;

static bool
has_substring_methods(const Format *format)
{
	return format->substring != NULL;
}

static const Requirement substring_index = {has_substring_methods, "csi or suffix_tree"};

static void
add_occurrence(Occurrences *occurrences, ItemPointerData tid, size_t characters_before)
{
	Datum values[] = {ObjectIdGetDatum(RelationGetRelid(occurrences->visitor.leaf->table)),
	                  PointerGetDatum(&tid), Int32GetDatum((int32) characters_before + 1)};
	bool nulls[lengthof(values)] = {0};

	occurrences->count++;
	occurrences->visitor.done = occurrences->one_is_enough;

	/* An entry names the root of a HOT chain, and a row that is returned needs its own ctid. */
	if (occurrences->result != NULL && visibility_fetch(occurrences->visitor.visibility, &tid))
		tuplestore_putvalues(occurrences->result->setResult, occurrences->result->setDesc, values,
		                     nulls);
}

static void
add_places(Occurrences *occurrences, VisibilityCache *visibility_cache, const Uint32Vector *places)
{
	Segment *segment = visibility_cache->segment;
	Span span = {0, 0};
	uint32 row = 0;

	for (const uint32 *place = places->items; place < places->items + places->count; place++)
	{
		CHECK_FOR_INTERRUPTS();
		if (*place >= span.end)
			row = texts_locate(segment, *place, row, &span);
		if (visibility_cache_sees(visibility_cache, row))
			add_occurrence(occurrences, segment_tid(segment, row),
			               occurrences->result != NULL
			                   ? texts_count_characters(segment, span.start + 1, *place)
			                   : 0);
	}
}

static int64
count_in_text(Occurrences *occurrences, Slice text)
{
	const char *end = text.bytes + text.length;
	int64 count = 0;

	for (const char *at = text.bytes;
	     (at = like_find_occurrence(occurrences->finder, at, end)) != NULL; at++)
		count++;
	return count;
}

/* Takes the format's own count, less the hidden rows', if that is less work than listing places. */
static bool
count_by_subtraction(Occurrences *occurrences, VisibilityCache *visibility_cache, uint64 total)
{
	Segment *segment = visibility_cache->segment;

	if (total <= FEW_PLACES || total <= visibility_cache_survey(visibility_cache))
		return false;
	occurrences->count += (int64) total;
	for (uint32 row = 0;
	     (row = visibility_cache_next_hidden(visibility_cache, row)) < segment->rows; row++)
		occurrences->count -= count_in_text(occurrences, texts_row(segment, row));
	return true;
}

static void
visit_segment(IndexVisitor *visitor, Segment *segment)
{
	const SubstringMethods *methods = visitor->format->substring;
	Occurrences *occurrences = (Occurrences *) visitor;
	void *cursor = methods->open(segment, occurrences->pattern);
	VisibilityCache visibility_cache = visibility_cache_create(segment, visitor->visibility);
	size_t batch = occurrences->one_is_enough ? 1 : BATCH;
	Uint32Vector places;
	uint32 place;

	if (methods->count != NULL && occurrences->result == NULL && !occurrences->one_is_enough &&
	    count_by_subtraction(occurrences, &visibility_cache, methods->count(cursor)))
		return;
	vector_init(&places);
	do
	{
		for (places.count = 0; places.count < batch && methods->next(cursor, &place);)
			*vector_add(&places) = place;
		uint32s_sort_unique(&places);
		add_places(occurrences, &visibility_cache, &places);
	} while (places.count > 0 && !visitor->done);
}

static void
visit_value(IndexVisitor *visitor, ItemPointerData tid, const struct varlena *value)
{
	Occurrences *occurrences = (Occurrences *) visitor;
	Slice text = text_to_utf8(value);
	const char *end = text.bytes + text.length;
	const char *counted = text.bytes;
	const char *at = like_find_occurrence(occurrences->finder, text.bytes, end);
	size_t characters = 0;

	if (at == NULL || !visibility_sees(visitor->visibility, tid, true))
		return;
	for (; at != NULL && !visitor->done;
	     at = like_find_occurrence(occurrences->finder, at + 1, end))
	{
		characters += charset_count((Slice){counted, at - counted});
		counted = at;
		add_occurrence(occurrences, tid, characters);
	}
}

static int64
find_occurrences(FunctionCallInfo fcinfo, IndexArgument *argument, Occurrences occurrences)
{
	occurrences.visitor.visit_segment = visit_segment;
	occurrences.visitor.visit_value = visit_value;
	occurrences.pattern = text_to_utf8(PG_GETARG_TEXT_PP(1));
	occurrences.finder = like_from_literal(occurrences.pattern, LIKE_ANYWHERE);
	index_visitor_run(&occurrences.visitor, argument);
	return occurrences.count;
}

static Datum
compute_contains(FunctionCallInfo fcinfo, IndexArgument *argument)
{
	PG_RETURN_BOOL(find_occurrences(fcinfo, argument, (Occurrences){.one_is_enough = true}) > 0);
}

Datum
sieve_contains(PG_FUNCTION_ARGS)
{
	return index_function_call(fcinfo,
	                           (IndexFunction){&substring_index, ACCESS_READ, 2, compute_contains});
}

static Datum
compute_count(FunctionCallInfo fcinfo, IndexArgument *argument)
{
	PG_RETURN_INT64(find_occurrences(fcinfo, argument, (Occurrences){0}));
}

Datum
sieve_count(PG_FUNCTION_ARGS)
{
	return index_function_call(fcinfo,
	                           (IndexFunction){&substring_index, ACCESS_READ, 2, compute_count});
}

static Datum
compute_find(FunctionCallInfo fcinfo, IndexArgument *argument)
{
	find_occurrences(fcinfo, argument,
	                 (Occurrences){.result = (ReturnSetInfo *) fcinfo->resultinfo});
	PG_RETURN_VOID();
}

Datum
sieve_find(PG_FUNCTION_ARGS)
{
	InitMaterializedSRF(fcinfo, 0);
	return index_function_call(fcinfo,
	                           (IndexFunction){&substring_index, ACCESS_READ, 2, compute_find});
}
