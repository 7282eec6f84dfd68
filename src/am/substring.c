/*
 * substring.c
 *	  sieve_contains(), sieve_count() and sieve_find().
 */
#include "postgres.h"

#include "funcapi.h"
#include "miscadmin.h"

#include "am/reading.h"
#include "compat.h"
#include "kernel/utf8.h"
#include "text/like.h"

SQL_FUNCTION(sieve_contains);
SQL_FUNCTION(sieve_count);
SQL_FUNCTION(sieve_find);

typedef struct Occurrences
{
	Reading reading; /* first, so that a Reading is also its Occurrences */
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

static const Requirement substring_index = {has_substring_methods, "csi"};

static void
emit(Occurrences *occurrences, ItemPointer tid, size_t position)
{
	Datum values[] = {ObjectIdGetDatum(RelationGetRelid(occurrences->reading.leaf->table)),
	                  PointerGetDatum(tid), Int32GetDatum((int32) position)};
	bool nulls[lengthof(values)] = {0};

	tuplestore_putvalues(occurrences->result->setResult, occurrences->result->setDesc, values,
	                     nulls);
}

static const char *
next_occurrence(Occurrences *occurrences, const char *from, const char *end)
{
	CHECK_FOR_INTERRUPTS();
	if (occurrences->pattern.length > 0)
		return like_find(occurrences->finder, 0, from, end);
	while (from < end && !charset_starts_character(from, end))
		from++;
	return from < end ? from : NULL;
}

static void
add_visible_row(Occurrences *occurrences, ItemPointerData tid, Slice text)
{
	const char *end = text.bytes + text.length;
	const char *counted = text.bytes;
	size_t position = 1;

	for (const char *at = text.bytes; (at = next_occurrence(occurrences, at, end)) != NULL; at++)
	{
		occurrences->count++;
		occurrences->reading.done = occurrences->one_is_enough;
		if (occurrences->one_is_enough)
			return;
		if (occurrences->result == NULL)
			continue;
		for (; counted < at; counted++)
			position += charset_starts_character(counted, end);
		emit(occurrences, &tid, position);
	}
}

/* An entry names the root of a HOT chain, and a row that is returned needs its own ctid. */
static bool
is_visible(Occurrences *occurrences, ItemPointer tid, bool pending)
{
	Visibility *visibility = occurrences->reading.visibility;

	return occurrences->result != NULL ? visibility_fetch(visibility, tid)
	                                   : visibility_sees(visibility, *tid, pending);
}

static void
visit_segment(Reading *reading, Segment *segment)
{
	const SubstringMethods *methods = reading->format->substring;
	Occurrences *occurrences = (Occurrences *) reading;
	void *cursor = methods->open(segment, occurrences->pattern);
	uint32 row;

	while (!reading->done && methods->next(cursor, &row))
	{
		ItemPointerData tid = segment_tid(segment, row);

		if (!segment_row_is_dead(segment, row) && is_visible(occurrences, &tid, false))
			add_visible_row(occurrences, tid, methods->row_text(cursor, row));
	}
}

static void
visit_value(Reading *reading, ItemPointerData tid, const struct varlena *value)
{
	Occurrences *occurrences = (Occurrences *) reading;
	Slice text = text_to_utf8(value);

	if (next_occurrence(occurrences, text.bytes, text.bytes + text.length) != NULL &&
	    is_visible(occurrences, &tid, true))
		add_visible_row(occurrences, tid, text);
}

static int64
find_occurrences(FunctionCallInfo fcinfo, Occurrences occurrences)
{
	Target *target = target_open(PG_GETARG_OID(0), PURPOSE_READ, &substring_index);

	occurrences.reading.visit_segment = visit_segment;
	occurrences.reading.visit_value = visit_value;
	occurrences.pattern = text_to_utf8(PG_GETARG_TEXT_PP(1));
	occurrences.finder = like_from_literal(occurrences.pattern, LIKE_ANYWHERE);
	reading_run(&occurrences.reading, target);
	target_close(target);
	return occurrences.count;
}

Datum
sieve_contains(PG_FUNCTION_ARGS)
{
	PG_RETURN_BOOL(find_occurrences(fcinfo, (Occurrences){.one_is_enough = true}) > 0);
}

Datum
sieve_count(PG_FUNCTION_ARGS)
{
	PG_RETURN_INT64(find_occurrences(fcinfo, (Occurrences){0}));
}

Datum
sieve_find(PG_FUNCTION_ARGS)
{
	InitMaterializedSRF(fcinfo, 0);
	find_occurrences(fcinfo, (Occurrences){.result = (ReturnSetInfo *) fcinfo->resultinfo});
	PG_RETURN_VOID();
}
