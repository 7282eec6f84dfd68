/*
 * regex_finder.c
 *	  Finders for ~ and ~*: probes find the rows that have the literals, and the server decides.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/memutils.h"

#include "am/scan/conditions.h"
#include "compat.h"
#include "index/csi/finder.h"
#include "text/lower.h"
#include "text/regex.h"

typedef struct RegexVerifier
{
	ScanKey key;
	MemoryContext memory;
} RegexVerifier;

static bool
verify_regex(void *state, Reader *reader, Hit *hit)
{
	RegexVerifier *verifier = state;

	return finder_call_operator(verifier->key, texts_span(reader->segment, hit->row),
	                            verifier->memory);
}

static bool
verify_any_hit(void *state UNUSED, Reader *reader UNUSED, Hit *hit UNUSED)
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

static Finder *
finder_for_required(const Required *required, Comparison for_ascii)
{
	List *children = NIL;
	ListCell *cell;

	check_stack_depth();
	if (required->children == NIL)
		return finder_verified(
			probes_add(NIL, required->literal, comparison_for(required->literal, for_ascii)),
			verify_any_hit, NULL);
	foreach (cell, required->children)
		children = lappend(children, finder_for_required(lfirst(cell), for_ascii));
	return required->any ? finder_or(children) : finder_and(children);
}

Finder *
finder_for_regex_key(ScanKey key)
{
	RegexLiterals literals = regex_literals(text_to_utf8(DatumGetTextPP(key->sk_argument)),
	                                        key->sk_strategy == STRATEGY_IREGEX);
	RegexVerifier *verifier = palloc(sizeof(RegexVerifier));
	Comparison comparison = COMPARE_BYTES;
	Finder *engine;

	*verifier = (RegexVerifier){
		key, AllocSetContextCreate(CurrentMemoryContext, "sieve regex", ALLOCSET_DEFAULT_SIZES)};

	/* An invalid expression is an error even if no row has its literals. */
	finder_call_operator(key, (Slice){"", 0}, verifier->memory);
	if (literals.is_literal && !literals.ignore_case)
		return finder_for_pattern(like_from_literal(literals.required->literal, LIKE_ANYWHERE));
	engine = finder_verified(NIL, verify_regex, verifier);
	if (literals.required == NULL)
		return engine;
	if (literals.ignore_case)
		comparison = collation_lowers_ascii_plainly(key->sk_collation) ? COMPARE_LOWERED
		                                                               : COMPARE_LOWERED_ODD;
	return finder_and(list_make2(finder_for_required(literals.required, comparison), engine));
}
