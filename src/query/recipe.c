/*
 * recipe.c
 *	  Writes and reads the text form of a search.
 */
#include "postgres.h"

#include "common/shortest_dec.h"

#include "kernel/levenshtein.h"
#include "query/recipe.h"

#define OPENING "{search"
#define LITERAL(string) ((Slice){string, sizeof(string) - 1})

#define MAX_FIGURE 1e15
#define MAX_NUMBER_BYTES 30

static const float default_weights[FIELD_COUNT] = {3, 2, 1};

/* Those of a typical page, for a search with no statistics. */
static const float default_lengths[FIELD_COUNT] = {6, 12, 100};

static const char *const signal_names[SIGNAL_COUNT] = {"nearness", "title", "beginnings",
                                                       "characters"};

void
recipe_init(Recipe *recipe, Slice text)
{
	*recipe =
		(Recipe){.text = text, .figure_numbers = word_table_create(CurrentMemoryContext, 32, NULL)};
	memcpy(recipe->field_weights, default_weights, sizeof(default_weights));
	memcpy(recipe->mean_lengths, default_lengths, sizeof(default_lengths));
	vector_init(&recipe->figures);
}

const Figure *
recipe_figure(const Recipe *recipe, Slice key)
{
	const TableWord *entry = word_table_lookup(recipe->figure_numbers, key);

	return entry != NULL ? &recipe->figures.items[entry->number] : NULL;
}

Figure
recipe_set_figure(Recipe *recipe, Slice key, Figure figure)
{
	char *kept = pnstrdup(key.bytes, key.length);
	bool found;
	TableWord *entry = word_table_insert(recipe->figure_numbers, (Slice){kept, key.length}, &found);

	if (!found)
	{
		entry->number = (uint32) recipe->figures.count;
		*vector_add(&recipe->figures) = figure;
		recipe->figure_keys = lappend(recipe->figure_keys, kept);
	}
	return recipe->figures.items[entry->number];
}

bool
field_weights_are_valid(const float weights[FIELD_COUNT])
{
	float sum = 0;

	for (int field = 0; field < FIELD_COUNT; field++)
	{
		if (!(weights[field] >= 0 && weights[field] <= MAX_FIELD_WEIGHT))
			return false;
		sum += weights[field];
	}
	return sum > 0;
}

void
words_spell(List *terms, StringInfo out)
{
	ListCell *cell;

	foreach (cell, terms)
	{
		const ParsedTerm *term = lfirst(cell);

		if (cell != list_head(terms) && !term->joined)
			appendStringInfoChar(out, '-');
		append_slice(out, term->pattern);
	}
}

List *
words_read(Slice text)
{
	QueryBuilder builder;

	query_builder_init(&builder, false);
	return query_builder_read_terms(&builder, NIL, text);
}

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
print_settings(const Recipe *recipe, StringInfo out)
{
	const char *separator = " without=";

	if (recipe->language != NULL)
		appendStringInfo(out, " language=%s", language_name(recipe->language));
	if (recipe->requires_all)
		appendStringInfoString(out, " require=all");
	if (recipe->has_prefix)
		appendStringInfoString(out, " prefix=true");
	print_fields(out, "weights", recipe->field_weights);
	for (int signal = 0; signal < SIGNAL_COUNT; signal++)
		if (recipe->without & 1U << signal)
		{
			appendStringInfo(out, "%s%s", separator, signal_names[signal]);
			separator = ",";
		}
	appendStringInfo(out, " rows=" INT64_FORMAT, (int64) recipe->rows);
	print_fields(out, "lengths", recipe->mean_lengths);
}

Slice
recipe_print(const Recipe *recipe, Slice utf8_text)
{
	StringInfoData out;
	ListCell *cell;

	initStringInfo(&out);
	appendStringInfoString(&out, OPENING);
	print_settings(recipe, &out);
	foreach (cell, recipe->synonyms)
	{
		const Synonym *synonym = lfirst(cell);

		if (synonym->is_used)
			appendStringInfo(&out, " %.*s>%.*s", (int) synonym->typed.length, synonym->typed.bytes,
			                 (int) synonym->other.length, synonym->other.bytes);
	}
	foreach (cell, recipe->figure_keys)
	{
		Figure figure = recipe->figures.items[foreach_current_index(cell)];

		if (figure.is_stop_word)
			appendStringInfo(&out, " %s:stop", (const char *) lfirst(cell));
		else if (figure.rows > 0 || figure.edits > 0)
			appendStringInfo(&out, " %s:" INT64_FORMAT, (const char *) lfirst(cell),
			                 (int64) figure.rows);
		if (figure.edits > 0)
			appendStringInfo(&out, "~%d", figure.edits);
	}
	appendStringInfoString(&out, "} ");
	append_slice(&out, utf8_text);
	return (Slice){out.data, out.len};
}

/* What comes before a sign, or all. *rest moves past both. */
static Slice
take_until(Slice *rest, char sign)
{
	const char *found = memchr(rest->bytes, sign, rest->length);
	Slice taken = {rest->bytes, found != NULL ? (size_t) (found - rest->bytes) : rest->length};

	*rest = slice_from(*rest, taken.length + (found != NULL));
	return taken;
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
		Slice item = take_until(&list, ',');
		char *digits = pnstrdup(item.bytes, Min(item.length, MAX_NUMBER_BYTES));
		char *end;

		values[field] = strtof(digits, &end);
		if (end == digits || end != digits + item.length ||
		    !(values[field] >= least && values[field] <= MAX_FIGURE))
			return false;
	}
	return list.length == 0;
}

static bool
parse_signals(Slice list, unsigned *signals)
{
	while (list.length > 0)
	{
		Slice name = take_until(&list, ',');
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
parse_setting(Recipe *recipe, Slice value, Slice *language)
{
	Slice name = take_until(&value, '=');

	if (slice_equals(name, LITERAL("language")))
		return (*language = value).length > 0;
	if (slice_equals(name, LITERAL("require")))
		return recipe->requires_all = slice_equals(value, LITERAL("all"));
	if (slice_equals(name, LITERAL("prefix")))
		return recipe->has_prefix = slice_equals(value, LITERAL("true"));
	if (slice_equals(name, LITERAL("weights")))
		return parse_fields(value, 0, recipe->field_weights) &&
		       field_weights_are_valid(recipe->field_weights);
	if (slice_equals(name, LITERAL("lengths")))
		return parse_fields(value, 1, recipe->mean_lengths);
	if (slice_equals(name, LITERAL("without")))
		return parse_signals(value, &recipe->without);
	return slice_equals(name, LITERAL("rows")) && parse_count(value, MAX_FIGURE, &recipe->rows);
}

static bool
parse_figure(Recipe *recipe, Slice value)
{
	Slice key = take_until(&value, ':');
	Figure figure = {.is_stop_word = slice_equals(value, LITERAL("stop"))};
	double edits = 0;

	if (!figure.is_stop_word &&
	    !(parse_count(take_until(&value, '~'), MAX_FIGURE, &figure.rows) &&
	      (value.length == 0 || parse_count(value, LEVENSHTEIN_MAX_EDITS, &edits))))
		return false;
	figure.edits = (int) edits;
	recipe_set_figure(recipe, key, figure);
	return true;
}

static bool
parse_item(Recipe *recipe, Slice item, Slice *language)
{
	Synonym *synonym;

	if (memchr(item.bytes, ':', item.length) != NULL)
		return parse_figure(recipe, item);
	if (memchr(item.bytes, '>', item.length) == NULL)
		return parse_setting(recipe, item, language);
	synonym = palloc0(sizeof(Synonym));
	synonym->typed = take_until(&item, '>');
	synonym->other = item;
	recipe->synonyms = lappend(recipe->synonyms, synonym);
	return true;
}

bool
recipe_parse(Slice source, Recipe *recipe)
{
	Slice language = {"", 0};
	Slice items;

	if (!slice_starts_with(source, LITERAL(OPENING " ")))
		return false;
	source = slice_from(charset_unescape(charset_to_utf8(source)), sizeof(OPENING));
	if (memchr(source.bytes, '}', source.length) == NULL)
		return false;
	items = take_until(&source, '}');
	recipe_init(recipe,
	            charset_from_utf8(slice_from(source, slice_starts_with(source, LITERAL(" ")))));
	while (items.length > 0)
		if (!parse_item(recipe, take_until(&items, ' '), &language))
			return false;
	if (language.length > 0)
		recipe->language = language_by_name(language);
	return true;
}
