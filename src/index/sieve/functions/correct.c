/*
 * correct.c
 *	  sieve_correct(): a typed text with its misspelled words replaced by words of visible rows.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "compat.h"
#include "index/sieve/functions/visible_words.h"
#include "index/sieve/options.h"
#include "index/sieve/statistics/index_statistics.h"
#include "search/misspellings.h"
#include "text/restyle.h"

SQL_FUNCTION(sieve_correct);

enum
{
	ARGUMENT_INDEX,
	ARGUMENT_WORDS,
	ARGUMENT_LANGUAGE,
	ARGUMENT_PREFIX,
	ARGUMENT_COLUMN_NAME
};

typedef struct Corrector
{
	IndexVisitor visitor; /* first, so that a visitor is also its Corrector */
	List *misspellings;

	/* For each, the first candidate that has been seen in a visible row, or else their number. */
	int *choices;
} Corrector;

static Slice
candidate(const Corrector *corrector, int misspelling, int number)
{
	return *(Slice *) list_nth(
		((Misspelling *) list_nth(corrector->misspellings, misspelling))->candidates, number);
}

static bool
has_all_first_choices(const Corrector *corrector)
{
	for (int i = 0; i < list_length(corrector->misspellings); i++)
		if (corrector->choices[i] > 0)
			return false;
	return true;
}

static void
visit_segment(IndexVisitor *visitor, Segment *segment)
{
	Corrector *corrector = (Corrector *) visitor;
	Vocabulary *vocabulary = vocabulary_open(segment);

	for (int i = 0; i < list_length(corrector->misspellings); i++)
		for (int number = 0; number < corrector->choices[i]; number++)
		{
			CHECK_FOR_INTERRUPTS();
			if (word_is_visible(visitor, vocabulary, candidate(corrector, i, number)))
				corrector->choices[i] = number;
		}
	visitor->done = has_all_first_choices(corrector);
}

static void
visit_value(IndexVisitor *visitor, ItemPointerData tid, const struct varlena *value)
{
	Corrector *corrector = (Corrector *) visitor;
	ListCell *cell;

	foreach (cell, visible_words(visitor, tid, value))
	{
		CHECK_FOR_INTERRUPTS();
		for (int i = 0; i < list_length(corrector->misspellings); i++)
			for (int number = 0; number < corrector->choices[i]; number++)
				if (slice_equals(candidate(corrector, i, number), *(Slice *) lfirst(cell)))
					corrector->choices[i] = number;
	}
	visitor->done = has_all_first_choices(corrector);
}

static void
choose_visible(Corrector *corrector, IndexArgument *argument)
{
	ListCell *cell;

	corrector->visitor = (IndexVisitor){.visit_segment = visit_segment, .visit_value = visit_value};
	corrector->choices = palloc(list_length(corrector->misspellings) * sizeof(int));
	foreach (cell, corrector->misspellings)
		corrector->choices[foreach_current_index(cell)] =
			list_length(((Misspelling *) lfirst(cell))->candidates);
	if (corrector->misspellings != NIL)
		index_visitor_run(&corrector->visitor, argument);
}

/* NULL if no word is replaced. Where one character folds to two words, only one can be. */
static text *
replace_words(const Corrector *corrector, Slice typed)
{
	const char *done = typed.bytes;
	StringInfoData out;

	initStringInfo(&out);
	for (int i = 0; i < list_length(corrector->misspellings); i++)
	{
		const Misspelling *misspelling = list_nth(corrector->misspellings, i);
		const ParsedTerm *term = misspelling->typed;

		if (corrector->choices[i] == list_length(misspelling->candidates) ||
		    term->source_start < done)
			continue;
		append_slice(&out, (Slice){done, term->source_start - done});
		append_restyled(&out, candidate(corrector, i, corrector->choices[i]),
		                (Slice){term->source_start, term->source_end - term->source_start},
		                term->pattern);
		done = term->source_end;
	}
	if (out.len == 0)
		return NULL;
	append_slice(&out, slice_from(typed, done - typed.bytes));
	return text_from_utf8((Slice){out.data, out.len});
}

static Datum
correct(FunctionCallInfo fcinfo, IndexArgument *argument)
{
	SearchOptions options =
		search_options_of_index(argument, text_slice(PG_GETARG_TEXT_PP(ARGUMENT_WORDS)));
	StatisticsSource *source;
	Corrector corrector;
	TypedText typed;

	if (!PG_ARGISNULL(ARGUMENT_LANGUAGE))
		search_options_set_language(&options, text_slice(PG_GETARG_TEXT_PP(ARGUMENT_LANGUAGE)));
	options.has_prefix = !PG_ARGISNULL(ARGUMENT_PREFIX) && PG_GETARG_BOOL(ARGUMENT_PREFIX);
	typed = typed_text_read(&options);
	source = index_statistics_open(&argument->leaves, options.language);
	corrector.misspellings = misspellings_find(&options, &typed, source);
	index_statistics_close(source);
	choose_visible(&corrector, argument);
	return PointerGetDatum(replace_words(&corrector, typed.utf8));
}

Datum
sieve_correct(PG_FUNCTION_ARGS)
{
	Datum corrected;

	if (PG_ARGISNULL(ARGUMENT_INDEX) || PG_ARGISNULL(ARGUMENT_WORDS))
		PG_RETURN_NULL();
	corrected = index_function_call(
		fcinfo, (IndexFunction){&sieve_index, ACCESS_READ, ARGUMENT_COLUMN_NAME, correct});
	fcinfo->isnull = DatumGetPointer(corrected) == NULL;
	return corrected;
}
