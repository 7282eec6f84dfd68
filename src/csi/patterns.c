/*
 * patterns.c
 *	  Filters for LIKE, ILIKE, = and ^@.
 *
 * A row is decided by the cheapest test that is sure: the probe's own comparison, then the
 * pattern matcher, and last the operator's function, called on the text that the segment holds.
 */
#include "postgres.h"

#include "utils/memutils.h"

#include "am/conditions.h"
#include "csi/filter.h"
#include "text/lower.h"

typedef struct PatternJudge
{
	LikePattern *pattern;
	bool probe_decides;   /* the pattern is just the probe's literal */
	bool matcher_decides; /* for ILIKE, only in rows with no TRAIT_CASED */
	ScanKey key;
	MemoryContext memory; /* for calls of the operator */
} PatternJudge;

bool
filter_call_operator(ScanKey key, Slice row, MemoryContext memory)
{
	MemoryContext caller = MemoryContextSwitchTo(memory);
	const text *value = text_from_utf8(row);

	MemoryContextSwitchTo(caller);
	return DatumGetBool(scan_key_call(key, value, memory));
}

static bool
judge_pattern(void *state, Reader *reader, Hit *hit)
{
	PatternJudge *judge = state;
	Slice row;

	if (judge->probe_decides && hit->is_literal)
		return true;
	row = texts_span(reader->segment, hit->row);
	if (judge->matcher_decides &&
	    !(judge->pattern->ignore_case && (fold_traits(row) & TRAIT_BIT(TRAIT_CASED))))
		return like_matches(judge->pattern, row);
	return filter_call_operator(judge->key, row, judge->memory);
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

static Filter *
filter_for_judge(PatternJudge *judge, Comparison comparison)
{
	const LikePattern *pattern = judge->pattern;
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
	judge->probe_decides = judge->matcher_decides && pattern->literal_count == 1 &&
	                       !pattern->has_skips && list_length(probes) == 1 &&
	                       ((Probe *) linitial(probes))->literal.length == literal.length;
	return filter_judged(probes, judge_pattern, judge);
}

Filter *
filter_for_pattern(LikePattern *pattern)
{
	PatternJudge *judge = palloc(sizeof(PatternJudge));

	*judge = (PatternJudge){.pattern = pattern, .matcher_decides = true};
	return filter_for_judge(judge, COMPARE_BYTES);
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

Filter *
filter_for_text_key(ScanKey key)
{
	const text *argument = (const text *) DatumGetPointer(key->sk_argument);
	PatternJudge *judge = palloc0(sizeof(PatternJudge));
	Comparison comparison = COMPARE_BYTES;
	unsigned traits = 0;

	if (key->sk_strategy == STRATEGY_EQUAL || key->sk_strategy == STRATEGY_PREFIX)
		return filter_for_pattern(
			like_from_literal(text_to_utf8(argument),
		                      key->sk_strategy == STRATEGY_EQUAL ? LIKE_WHOLE : LIKE_AT_START));
	if (key->sk_strategy == STRATEGY_LIKE)
		judge->pattern = like_parse(text_to_utf8(argument), false);
	else
	{
		Slice lowered = collation_lower(key->sk_collation, argument);

		judge->pattern = like_parse(lowered, true);
		traits = fold_traits(lowered) | (has_mark_on_i_or_j(lowered) ? TRAIT_BIT(TRAIT_CASED) : 0);
		comparison = collation_lowers_ascii_plainly(key->sk_collation) ? COMPARE_LOWERED
		                                                               : COMPARE_LOWERED_ODD;
	}
	judge->key = key;
	judge->memory =
		AllocSetContextCreate(CurrentMemoryContext, "sieve operator", ALLOCSET_SMALL_SIZES);
	if (traits & TRAIT_BIT(TRAIT_UNKNOWN))
		return filter_judged(NIL, judge_pattern, judge);
	judge->matcher_decides = comparison != COMPARE_LOWERED_ODD &&
	                         !(traits & TRAIT_BIT(TRAIT_CASED)) &&
	                         (!judge->pattern->has_skips || !charset_joins_opaque());
	return filter_for_judge(judge, comparison);
}
