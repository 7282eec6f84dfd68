/*
 * like_finder.c
 *	  Finders for LIKE, ILIKE, = and ^@.
 *
 * A row is decided by the cheapest test that is sure: the probe's own comparison, then the
 * pattern matcher, and last the operator's function, called on the text that the segment holds.
 */
#include "postgres.h"

#include "utils/memutils.h"

#include "am/scan/conditions.h"
#include "index/csi/finder.h"
#include "text/lower.h"

typedef struct PatternVerifier
{
	LikePattern *pattern;
	bool probe_decides;   /* the pattern is just the probe's literal */
	bool matcher_decides; /* for ILIKE, only in rows with no TRAIT_CASED */
	ScanKey key;
	MemoryContext memory; /* for calls of the operator */
} PatternVerifier;

bool
finder_call_operator(ScanKey key, Slice row, MemoryContext memory)
{
	MemoryContext caller = MemoryContextSwitchTo(memory);
	const text *value = text_from_utf8(row);

	MemoryContextSwitchTo(caller);
	return DatumGetBool(scan_key_call(key, value, memory));
}

static bool
verify_pattern(void *state, Reader *reader, Hit *hit)
{
	PatternVerifier *verifier = state;
	Slice row;

	if (verifier->probe_decides && hit->is_literal)
		return true;
	row = texts_span(reader->segment, hit->row);
	if (verifier->matcher_decides &&
	    !(verifier->pattern->ignore_case && (fold_traits(row) & TRAIT_BIT(TRAIT_CASED))))
		return like_matches(verifier->pattern, row);
	return finder_call_operator(verifier->key, row, verifier->memory);
}

/* The literal, with a zero byte on each side that has to be an end of the row. */
static Slice
with_row_ends(const LikePattern *pattern, int number)
{
	const LikeLiteral *literal = &pattern->literals[number];
	bool at_start = number == 0 && !literal->floats && literal->skip == 0;
	bool at_end = number == pattern->literal_count - 1 && !pattern->open_ended;
	char *bytes = palloc0(literal->text.length + 2);

	memcpy(bytes + at_start, literal->text.bytes, literal->text.length);
	return (Slice){bytes, literal->text.length + at_start + at_end};
}

static Finder *
finder_for_verifier(PatternVerifier *verifier, Comparison comparison)
{
	const LikePattern *pattern = verifier->pattern;
	Slice literal = {"", 0};
	List *probes = NIL;

	for (int i = 0; i < pattern->literal_count; i++)
	{
		literal = with_row_ends(pattern, i);
		probes = probes_add(probes, literal, comparison);
	}

	/* A window of nothing but the zero byte after a row would be found in the next row. */
	if (probes != NIL && slice_equals(((Probe *) llast(probes))->literal, (Slice){"", 1}))
		probes = list_delete_last(probes);
	verifier->probe_decides = verifier->matcher_decides && pattern->literal_count == 1 &&
	                          !pattern->has_skips && list_length(probes) == 1 &&
	                          ((Probe *) linitial(probes))->literal.length == literal.length;
	return finder_verified(probes, verify_pattern, verifier);
}

Finder *
finder_for_pattern(LikePattern *pattern)
{
	PatternVerifier *verifier = palloc(sizeof(PatternVerifier));

	*verifier = (PatternVerifier){.pattern = pattern, .matcher_decides = true};
	return finder_for_verifier(verifier, COMPARE_BYTES);
}

/* Lithuanian puts a dot between I or J and its marks, if a later one of them stands above. */
static bool
has_mark_on_i_or_j(Slice lowered)
{
	const char *end = lowered.bytes + lowered.length;

	for (const char *at = lowered.bytes; end - at > 1; at++)
	{
		const char *next = at + 1;

		if ((*at == 'i' || *at == 'j') &&
		    fold_character(utf8_next(&next, end))->key_lengths[KEY_ALL] == 0)
			return true;
	}
	return false;
}

Finder *
finder_for_text_key(ScanKey key)
{
	const text *argument = (const text *) DatumGetPointer(key->sk_argument);
	PatternVerifier *verifier = palloc0(sizeof(PatternVerifier));
	Comparison comparison = COMPARE_BYTES;
	unsigned traits = 0;

	if (key->sk_strategy == STRATEGY_EQUAL || key->sk_strategy == STRATEGY_PREFIX)
		return finder_for_pattern(
			like_from_literal(text_to_utf8(argument),
		                      key->sk_strategy == STRATEGY_EQUAL ? LIKE_WHOLE : LIKE_AT_START));
	if (key->sk_strategy == STRATEGY_LIKE)
		verifier->pattern = like_parse(text_to_utf8(argument), false);
	else
	{
		Slice lowered = collation_lower(key->sk_collation, argument);

		verifier->pattern = like_parse(lowered, true);
		traits = fold_traits(lowered) | (has_mark_on_i_or_j(lowered) ? TRAIT_BIT(TRAIT_CASED) : 0);
		comparison = collation_lowers_ascii_plainly(key->sk_collation) ? COMPARE_LOWERED
		                                                               : COMPARE_LOWERED_ODD;
	}
	verifier->key = key;
	verifier->memory =
		AllocSetContextCreate(CurrentMemoryContext, "sieve operator", ALLOCSET_SMALL_SIZES);
	if (traits & TRAIT_BIT(TRAIT_UNKNOWN))
		return finder_verified(NIL, verify_pattern, verifier);
	verifier->matcher_decides = comparison != COMPARE_LOWERED_ODD &&
	                            !(traits & TRAIT_BIT(TRAIT_CASED)) &&
	                            (!verifier->pattern->has_skips || !charset_joins_opaque());
	return finder_for_verifier(verifier, comparison);
}
