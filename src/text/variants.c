/*
 * variants.c
 *	  Applies a language's rewriting rules to a word: each by itself, and all of them together.
 */
#include "postgres.h"

#include "utils/memutils.h"

#include "text/language.h"
#include "text/variants.h"

typedef struct Rule
{
	Slice from;
	Slice to;
	size_t letters_before; /* at least */
	size_t letters_after;
	bool is_at_start;
	bool is_at_end;
} Rule;

/* The rules of one list, and then those that also work backwards, reversed. */
typedef struct RuleSet
{
	const char *source;
	VECTOR(Rule) rules;
	size_t forwards;
	struct RuleSet *next;
} RuleSet;

static RuleSet *parsed_sets;

static size_t
take_leading(Slice *text, char sign)
{
	size_t count = 0;

	for (; text->length > 0 && text->bytes[0] == sign; count++)
		*text = slice_from(*text, 1);
	return count;
}

static size_t
take_trailing(Slice *text, char sign)
{
	size_t count = 0;

	for (; text->length > 0 && text->bytes[text->length - 1] == sign; count++)
		text->length--;
	return count;
}

static Rule
parse_rule(Slice item, char sign)
{
	Rule rule = {.from = slice_take_until(&item, sign)};

	rule.to = item;
	rule.is_at_start = take_leading(&rule.from, '^') > 0;
	rule.is_at_end = take_trailing(&rule.from, '$') > 0;
	rule.letters_before = take_leading(&rule.from, '.');
	rule.letters_after = take_trailing(&rule.from, '.');
	take_trailing(&rule.to, '$');
	return rule;
}

static const RuleSet *
find_rule_set(const char *source)
{
	MemoryContext caller;
	RuleSet *set;

	for (set = parsed_sets; set != NULL; set = set->next)
		if (set->source == source)
			return set;
	caller = MemoryContextSwitchTo(TopMemoryContext);
	set = palloc(sizeof(RuleSet));
	*set = (RuleSet){.source = source, .next = parsed_sets};
	vector_init(&set->rules);
	MemoryContextSwitchTo(caller);
	foreach_item (item, source)
		*vector_add(&set->rules) =
			parse_rule(item, memchr(item.bytes, '=', item.length) ? '=' : '>');
	set->forwards = set->rules.count;
	foreach_item (item, source)
		if (memchr(item.bytes, '=', item.length) != NULL)
		{
			Rule rule = parse_rule(item, '=');
			Rule *reversed = vector_add(&set->rules);

			*reversed = rule;
			reversed->from = rule.to;
			reversed->to = rule.from;
		}
	return parsed_sets = set;
}

static inline bool
applies_at(const Rule *rule, Slice word, size_t offset)
{
	size_t end = offset + rule->from.length;

	return word.bytes[offset] == rule->from.bytes[0] &&
	       slice_starts_with(slice_from(word, offset), rule->from) &&
	       (!rule->is_at_start || offset == 0) && (!rule->is_at_end || end == word.length) &&
	       utf8_count(word.bytes, offset) >= rule->letters_before &&
	       utf8_count(word.bytes + end, word.length - end) >= rule->letters_after;
}

static void
add_variant(Variants *variants, Slice head, Slice middle, Slice tail)
{
	char *bytes = psprintf("%.*s%.*s%.*s", (int) head.length, head.bytes, (int) middle.length,
	                       middle.bytes, (int) tail.length, tail.bytes);

	if (variants->count < MAX_VARIANTS)
		variants->spellings[variants->count++] = (Slice){bytes, strlen(bytes)};
}

static void
apply_rules(Variants *variants, const Rule *rules, size_t count, Slice word)
{
	StringInfoData together = {0};
	size_t done = 0;
	int changes = 0;

	for (size_t offset = 0; offset < word.length; offset++)
		for (const Rule *rule = rules; rule < rules + count; rule++)
		{
			if (!applies_at(rule, word, offset))
				continue;
			add_variant(variants, (Slice){word.bytes, offset}, rule->to,
			            slice_from(word, offset + rule->from.length));
			if (offset < done)
				continue;
			if (changes++ == 0)
				initStringInfo(&together);
			append_slice(&together, (Slice){word.bytes + done, offset - done});
			append_slice(&together, rule->to);
			done = offset + rule->from.length;
		}
	if (changes > 1)
		add_variant(variants, (Slice){together.data, together.len}, LITERAL(""),
		            slice_from(word, done));
}

Variants
variants_of(const char *rules, Slice spelling)
{
	Variants variants = {0};
	const RuleSet *set;

	if (rules == NULL || spelling.length > MAX_SPELLED_BYTES)
		return variants;
	set = find_rule_set(rules);
	apply_rules(&variants, set->rules.items, set->forwards, spelling);
	apply_rules(&variants, set->rules.items + set->forwards, set->rules.count - set->forwards,
	            spelling);
	return variants;
}
