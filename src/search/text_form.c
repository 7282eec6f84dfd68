/*
 * text_form.c
 *	  Writes and reads the text form of a search.
 */
#include "postgres.h"

#include "common/shortest_dec.h"

#include "kernel/levenshtein.h"
#include "search/text_form.h"

#define OPENING "{search"

#define MAX_COUNT 1e15
#define MAX_NUMBER_BYTES 30

static const char *const signal_names[SIGNAL_COUNT] = {"nearness", "title", "beginnings",
                                                       "characters", "stopwords"};

static void
print_fields(StringInfo out, const char *name, const float values[FIELD_COUNT])
{
	char digits[FLOAT_SHORTEST_DECIMAL_LEN];

	appendStringInfo(out, " %s=", name);
	for (int field = 0; field < FIELD_COUNT; field++)
	{
		float_to_shortest_decimal_buf(values[field], digits);
		appendStringInfo(out, field > 0 ? ",%s" : "%s", digits);
	}
}

static void
print_settings(const SearchOptions *options, CollectionStatistics collection, StringInfo out)
{
	const char *separator = " without=";

	if (options->language != NULL)
		appendStringInfo(out, " language=%s", language_rules_of(options->language)->name);
	if (options->syntax != SYNTAX_SIGNS)
		appendStringInfo(out, " syntax=%s", syntax_names[options->syntax]);
	if (options->requires_all)
		appendStringInfoString(out, " require=all");
	if (options->has_prefix)
		appendStringInfoString(out, " prefix=true");
	print_fields(out, "weights", options->field_weights);
	for (int signal = 0; signal < SIGNAL_COUNT; signal++)
		if (options->without & 1U << signal)
		{
			appendStringInfo(out, "%s%s", separator, signal_names[signal]);
			separator = ",";
		}
	appendStringInfo(out, " rows=" INT64_FORMAT, (int64) collection.rows);
	print_fields(out, "lengths", collection.mean_lengths);
}

static void
print_stop_words(const TypedText *text, StringInfo out)
{
	word_table_hash *printed = word_table_create(CurrentMemoryContext, 8, NULL);

	for (const TypedWord *word = text->words.items; word < text->words.items + text->words.count;
	     word++)
	{
		Slice spelling = parsed_term_spelling(word->term);
		bool found = true;

		if (word->is_stop_word)
			word_table_insert(printed, spelling, &found);
		if (!found)
			appendStringInfo(out, " %.*s:stop", (int) spelling.length, spelling.bytes);
	}
}

static void
print_term(const TermEntry *entry, StringInfo out)
{
	if (entry->statistics.rows == 0 && entry->statistics.edits == 0)
		return;
	appendStringInfoChar(out, ' ');
	append_slice(out, entry->key);
	appendStringInfo(out, ":" INT64_FORMAT, (int64) entry->statistics.rows);
	if (entry->statistics.edits > 0)
		appendStringInfo(out, "~%d", entry->statistics.edits);
}

Slice
text_form_print(const Proposal *proposal, CollectionStatistics collection, const TermTable *terms)
{
	StringInfoData out;
	ListCell *cell;

	initStringInfo(&out);
	appendStringInfoString(&out, OPENING);
	print_settings(proposal->options, collection, &out);
	foreach (cell, proposal->synonyms)
	{
		const Synonym *synonym = lfirst(cell);

		appendStringInfo(&out, " %.*s>%.*s", (int) synonym->typed.length, synonym->typed.bytes,
		                 (int) synonym->other.length, synonym->other.bytes);
	}
	foreach (cell, proposal->options->related)
	{
		const RelatedWord *word = lfirst(cell);

		appendStringInfo(&out, " %.*s^%d", (int) word->spelling.length, word->spelling.bytes,
		                 word->percent);
	}
	print_stop_words(proposal->text, &out);
	for (size_t i = 0; i < terms->entries.count; i++)
		print_term(&terms->entries.items[i], &out);
	appendStringInfoString(&out, "} ");
	append_slice(&out, proposal->text->utf8);
	return (Slice){out.data, out.len};
}

static bool
parse_count(Slice digits, double limit, double *count)
{
	*count = 0;
	for (size_t i = 0; i < digits.length && *count <= limit; i++)
		*count =
			isdigit((uint8) digits.bytes[i]) ? *count * 10 + (digits.bytes[i] - '0') : INFINITY;
	return digits.length > 0 && *count <= limit;
}

static bool
parse_fields(Slice list, float least, float values[FIELD_COUNT])
{
	for (int field = 0; field < FIELD_COUNT; field++)
	{
		Slice item = slice_take_until(&list, ',');
		char *digits = pnstrdup(item.bytes, Min(item.length, MAX_NUMBER_BYTES));
		char *end;

		values[field] = strtof(digits, &end);
		if (end == digits || end != digits + item.length ||
		    !(values[field] >= least && values[field] <= MAX_COUNT))
			return false;
	}
	return list.length == 0;
}

static bool
parse_signals(Slice list, unsigned *signals)
{
	while (list.length > 0)
	{
		Slice name = slice_take_until(&list, ',');
		int signal = 0;

		while (signal < SIGNAL_COUNT &&
		       !slice_equals(name, (Slice){signal_names[signal], strlen(signal_names[signal])}))
			signal++;
		if (signal == SIGNAL_COUNT)
			return false;
		*signals |= 1U << signal;
	}
	return true;
}

static bool
parse_syntax(Slice name, Syntax *syntax)
{
	for (*syntax = 0; *syntax < SYNTAX_STRICT; ++*syntax)
		if (slice_equals(name, (Slice){syntax_names[*syntax], strlen(syntax_names[*syntax])}))
			return true;
	return false;
}

static bool
parse_related(SearchOptions *options, Slice item)
{
	RelatedWord *word = palloc(sizeof(RelatedWord));
	double percent;

	word->spelling = slice_take_until(&item, '^');
	if (!parse_count(item, MAX_RELATED_PERCENT, &percent) || percent == 0)
		return false;
	word->percent = (int) percent;
	options->related = lappend(options->related, word);
	return list_length(options->related) <= MAX_RELATED_WORDS;
}

static bool
parse_setting(TextForm *form, Slice value, Slice *language)
{
	Slice name = slice_take_until(&value, '=');

	if (slice_equals(name, LITERAL("language")))
		return (*language = value).length > 0;
	if (slice_equals(name, LITERAL("syntax")))
		return parse_syntax(value, &form->options.syntax);
	if (slice_equals(name, LITERAL("require")))
		return form->options.requires_all = slice_equals(value, LITERAL("all"));
	if (slice_equals(name, LITERAL("prefix")))
		return form->options.has_prefix = slice_equals(value, LITERAL("true"));
	if (slice_equals(name, LITERAL("weights")))
		return parse_fields(value, 0, form->options.field_weights) &&
		       field_weights_are_valid(form->options.field_weights);
	if (slice_equals(name, LITERAL("lengths")))
		return parse_fields(value, 1, form->collection.mean_lengths);
	if (slice_equals(name, LITERAL("without")))
		return parse_signals(value, &form->options.without);
	return slice_equals(name, LITERAL("rows")) &&
	       parse_count(value, MAX_COUNT, &form->collection.rows);
}

static bool
parse_term(TextForm *form, Slice value)
{
	Slice key = slice_take_until(&value, ':');
	double rows;
	double edits = 0;
	bool found;

	if (slice_equals(value, LITERAL("stop")))
		word_table_insert(form->options.stop_words, key, &found);
	else if (parse_count(slice_take_until(&value, '~'), MAX_COUNT, &rows) &&
	         (value.length == 0 || parse_count(value, LEVENSHTEIN_MAX_EDITS, &edits)))
		term_table_add(&form->terms, key, (TermStatistics){rows, (int) edits});
	else
		return false;
	return true;
}

static bool
parse_item(TextForm *form, Slice item, Slice *language)
{
	Synonym *synonym;

	if (memchr(item.bytes, ':', item.length) != NULL)
		return parse_term(form, item);
	if (memchr(item.bytes, '^', item.length) != NULL)
		return parse_related(&form->options, item);
	if (memchr(item.bytes, '>', item.length) == NULL)
		return parse_setting(form, item, language);
	synonym = palloc0(sizeof(Synonym));
	synonym->typed = slice_take_until(&item, '>');
	synonym->other = item;
	form->options.synonyms = lappend(form->options.synonyms, synonym);
	return true;
}

bool
text_form_parse(Slice source, TextForm *form)
{
	Slice language = {"", 0};
	Slice items;

	if (!slice_starts_with(source, LITERAL(OPENING " ")))
		return false;
	source = slice_from(charset_unescape(charset_to_utf8(source)), sizeof(OPENING));
	if (memchr(source.bytes, '}', source.length) == NULL)
		return false;
	items = slice_take_until(&source, '}');
	source = slice_from(source, slice_starts_with(source, LITERAL(" ")));
	*form =
		(TextForm){search_options_default(charset_from_utf8(source)), .terms = term_table_create()};
	form->options.stop_words = word_table_create(CurrentMemoryContext, 8, NULL);
	while (items.length > 0)
		if (!parse_item(form, slice_take_until(&items, ' '), &language))
			return false;
	if (language.length > 0)
		form->options.language = language_by_name(language);
	return true;
}
