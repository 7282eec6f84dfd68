/*
 * regexes.c
 *	  Filters for ~ and ~*: probes find the rows that have the literals, and the server decides.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/memutils.h"

#include "am/conditions.h"
#include "compat.h"
#include "csi/filter.h"
#include "text/lower.h"
#include "text/regex.h"

typedef struct RegexJudge
{
	ScanKey key;
	MemoryContext memory;
} RegexJudge;

static bool
judge_regex(void *state, Reader *reader, Hit *hit)
{
	RegexJudge *judge = state;

	return filter_call_operator(judge->key, texts_span(reader->segment, hit->row), judge->memory);
}

static bool
judge_any_hit(void *state UNUSED, Reader *reader UNUSED, Hit *hit UNUSED)
{
	return true;
}

/* The engine takes a letter for its upper case too, which for some outside ASCII is in ASCII. */
static Comparison
comparison_for(Slice literal, Comparison for_ascii)
{
	return for_ascii == COMPARE_BYTES || bytes_are_ascii(literal.bytes, literal.length)
	           ? for_ascii
	           : COMPARE_LOWERED_ODD;
}

static Filter *
filter_for_required(const Required *required, Comparison for_ascii)
{
	List *children = NIL;
	ListCell *cell;

	check_stack_depth();
	if (required->children == NIL)
		return filter_judged(
			probes_add(NIL, required->literal, comparison_for(required->literal, for_ascii)),
			judge_any_hit, NULL);
	foreach (cell, required->children)
		children = lappend(children, filter_for_required(lfirst(cell), for_ascii));
	return required->any ? filter_or(children) : filter_and(children);
}

Filter *
filter_for_regex_key(ScanKey key)
{
	RegexLiterals literals = regex_literals(text_to_utf8(DatumGetTextPP(key->sk_argument)),
	                                        key->sk_strategy == STRATEGY_IREGEX);
	RegexJudge *judge = palloc(sizeof(RegexJudge));
	Comparison comparison = COMPARE_BYTES;
	Filter *engine;

	*judge = (RegexJudge){
		key, AllocSetContextCreate(CurrentMemoryContext, "sieve regex", ALLOCSET_DEFAULT_SIZES)};

	/* An invalid expression is an error even if no row has its literals. */
	filter_call_operator(key, (Slice){"", 0}, judge->memory);
	if (literals.is_literal && !literals.ignore_case)
		return filter_for_pattern(like_from_literal(literals.required->literal, LIKE_ANYWHERE));
	engine = filter_judged(NIL, judge_regex, judge);
	if (literals.required == NULL)
		return engine;
	if (literals.ignore_case)
		comparison = collation_lowers_ascii_plainly(key->sk_collation) ? COMPARE_LOWERED
		                                                               : COMPARE_LOWERED_ODD;
	return filter_and(list_make2(filter_for_required(literals.required, comparison), engine));
}
