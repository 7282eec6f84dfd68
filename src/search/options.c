/*
 * options.c
 *	  Checks the arguments of a search, and gives their defaults.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "parser/scansup.h"
#include "utils/builtins.h"

#include "document/json_walk.h"
#include "search/options.h"

/* A word's forms and completions share so many of its first bytes. */
#define SYNONYM_START_BYTES 3

const char *const syntax_names[SYNTAX_STRICT] = {"signs", "plain", "web"};

SearchOptions
search_options_default(Slice text)
{
	return (SearchOptions){.text = text, .allows_typos = true, .field_weights = {3, 2, 1}};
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

static bool
is_named(Slice name, const char *own)
{
	return name.length == strlen(own) && pg_strncasecmp(name.bytes, own, name.length) == 0;
}

/* As in the server's own text search, "simple" has no stems and no stop words. */
void
search_options_set_language(SearchOptions *options, Slice name)
{
	if (is_named(name, "simple"))
		options->language = NULL;
	else
		options->language = language_by_name(charset_to_utf8(name));
}

void
search_options_set_require(SearchOptions *options, const text *argument)
{
	const char *value = text_to_cstring(argument);

	if (pg_strcasecmp(value, "all") != 0 && pg_strcasecmp(value, "any") != 0)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
		        errmsg("invalid value for require: \"%s\"", value),
		        errhint("The values are \"any\" and \"all\"."));
	options->requires_all = pg_strcasecmp(value, "all") == 0;
}

void
search_options_set_syntax(SearchOptions *options, Slice name)
{
	for (options->syntax = 0; options->syntax < SYNTAX_STRICT; options->syntax++)
		if (is_named(name, syntax_names[options->syntax]))
			return;
	ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
	        errmsg("invalid value for syntax: \"%.*s\"", (int) name.length, name.bytes),
	        errhint("The values are \"signs\", \"plain\" and \"web\"."));
}

static void
report_bad_weights(void)
{
	ereport(
		ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE), errmsg("invalid weights"),
		errhint(
			"Give three numbers from 0 to %d, not all 0, for the title, the headings and the content.",
			MAX_FIELD_WEIGHT));
}

void
search_options_set_weights(SearchOptions *options, ArrayType *array)
{
	if (ARR_NDIM(array) != 1 || ARR_DIMS(array)[0] != FIELD_COUNT || array_contains_nulls(array) ||
	    !field_weights_are_valid((const float *) ARR_DATA_PTR(array)))
		report_bad_weights();
	memcpy(options->field_weights, ARR_DATA_PTR(array), FIELD_COUNT * sizeof(float));
}

/* Passes spaces, and then that sign if it is next. */
static bool
skip_sign(const char **at, char sign)
{
	while (scanner_isspace(**at))
		(*at)++;
	if (**at != sign)
		return false;
	(*at)++;
	return true;
}

/* "3,2,1" or "{3,2,1}". */
void
search_options_parse_weights(SearchOptions *options, const char *list)
{
	bool has_braces = skip_sign(&list, '{');

	for (int field = 0; field < FIELD_COUNT; field++)
	{
		char *end;

		if (field > 0 && !skip_sign(&list, ','))
			report_bad_weights();
		options->field_weights[field] = strtof(list, &end);
		if (end == list)
			report_bad_weights();
		list = end;
	}
	if (skip_sign(&list, '}') != has_braces || !skip_sign(&list, '\0') ||
	    !field_weights_are_valid(options->field_weights))
		report_bad_weights();
}

static void
report_bad_synonyms(void)
{
	ereport(
		ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE), errmsg("invalid synonyms"),
		errhint(
			"Give an object that has an array of strings for each word or phrase, such as {\"tv\": [\"television\"]}."));
}

static Slice
spell_text(Slice utf8)
{
	ByteVector spelled;

	vector_init(&spelled);
	words_spell(words_read(utf8), false, &spelled);
	return bytes_slice(&spelled);
}

/* A whole dictionary may be passed each time, so only the entries that may apply are kept. */
void
search_options_set_synonyms(SearchOptions *options, Jsonb *json)
{
	JsonbIterator *iterator = JsonbIteratorInit(&json->root);
	Slice typed = spell_text(charset_to_utf8(options->text));
	Slice key = {"", 0};
	JsonbIteratorToken token;
	JsonbValue value;
	int depth = 0;

	while ((token = JsonbIteratorNext(&iterator, &value, false)) != WJB_DONE)
	{
		CHECK_FOR_INTERRUPTS();
		if (token == WJB_END_ARRAY || token == WJB_END_OBJECT)
			depth--;
		else if (token == (depth == 0 ? WJB_BEGIN_OBJECT : WJB_BEGIN_ARRAY) && depth < 2)
			depth++;
		else if (token == WJB_KEY)
			key = spell_text(json_string(&value));
		else if (token != WJB_ELEM || value.type != jbvString)
			report_bad_synonyms();
		else if (key.length > 0 && memmem(typed.bytes, typed.length, key.bytes,
		                                  Min(key.length, SYNONYM_START_BYTES)) != NULL)
		{
			Synonym synonym = {key, spell_text(json_string(&value))};

			options->synonyms = lappend(options->synonyms,
			                            memcpy(palloc(sizeof(Synonym)), &synonym, sizeof(Synonym)));
		}
	}
}
