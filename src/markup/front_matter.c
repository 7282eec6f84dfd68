/*
 * front_matter.c
 *	  Tells front matter from a page that opens with a rule, and finds its title.
 */
#include "postgres.h"

#include <yaml.h>

#include "markup/front_matter.h"
#include "text/scanning.h"

/* libyaml cannot be interrupted within a token, and its time for each grows with the depth. */
#define MAX_SETTINGS_BYTES (1 << 20)
#define MAX_YAML_DEPTH 64

typedef struct Settings
{
	bool is_mapping;
	char *title; /* with room for any scalar of the source */
	size_t title_length;
} Settings;

static bool
equals(Slice text, const char *string)
{
	return slice_equals(text, (Slice){string, strlen(string)});
}

static bool
starts_with(Slice text, const char *prefix)
{
	return slice_starts_with(text, (Slice){prefix, strlen(prefix)});
}

/* A tilde or "null" with no quotes is no title, and a zero byte cannot be stored. */
static void
keep_title(Settings *settings, const yaml_event_t *event)
{
	Slice value = {(const char *) event->data.scalar.value, event->data.scalar.length};

	if (event->data.scalar.plain_implicit && (equals(value, "~") || equals(value, "null")))
		return;
	settings->title_length = strnlen(value.bytes, value.length);
	memcpy(settings->title, value.bytes, settings->title_length);
}

/* False if it is not valid. */
static bool
read_events(yaml_parser_t *parser, Settings *settings)
{
	bool at_key = true;
	bool at_title = false;
	int depth = 0;

	for (yaml_event_t event; depth <= MAX_YAML_DEPTH && yaml_parser_parse(parser, &event);)
	{
		yaml_event_type_t type = event.type;
		bool opens = type == YAML_MAPPING_START_EVENT || type == YAML_SEQUENCE_START_EVENT;
		bool is_scalar = type == YAML_SCALAR_EVENT;

		settings->is_mapping |= depth == 0 && type == YAML_MAPPING_START_EVENT;
		if (depth == 1 && (opens || is_scalar || type == YAML_ALIAS_EVENT))
		{
			if (at_title && is_scalar)
				keep_title(settings, &event);
			at_title =
				at_key && is_scalar && strcmp((char *) event.data.scalar.value, "title") == 0;
			at_key = !at_key;
		}
		depth += opens - (type == YAML_MAPPING_END_EVENT || type == YAML_SEQUENCE_END_EVENT);
		yaml_event_delete(&event);
		CHECK_FOR_INTERRUPTS();
		if (type == YAML_STREAM_END_EVENT)
			return true;
	}
	return false;
}

/* False unless the text is a YAML mapping. */
static bool
read_yaml(Slice text, Slice *title)
{
	Settings settings = {0};
	yaml_parser_t parser;
	volatile bool is_valid;

	/* libyaml compares each such directive with all the others, and copies it at every use. */
	if (find_word(text, 0, "%tag ") < text.length || find_word(text, 0, "%tag\t") < text.length)
		return false;

	/* An escape of two bytes can stand for three. */
	settings.title = palloc(2 * text.length);
	if (!yaml_parser_initialize(&parser))
		ereport(ERROR, errcode(ERRCODE_OUT_OF_MEMORY), errmsg("out of memory"));
	yaml_parser_set_input_string(&parser, (const unsigned char *) text.bytes, text.length);
	PG_TRY();
	{
		is_valid = read_events(&parser, &settings) && settings.is_mapping;
	}
	PG_FINALLY();
	{
		yaml_parser_delete(&parser);
	}
	PG_END_TRY();
	if (is_valid)
		*title = (Slice){settings.title, settings.title_length};
	return is_valid;
}

/* Takes a TOML string off the start of a text, and returns what is between its quotes. */
static Slice
take_toml_string(Slice *text)
{
	char quote = text->bytes[0];
	Slice mark = {text->bytes, starts_with(*text, quote == '"' ? "\"\"\"" : "'''") ? 3 : 1};
	Slice inside = slice_from(*text, mark.length);
	size_t length = 0;

	while (length < inside.length && !slice_starts_with(slice_from(inside, length), mark))
		length +=
			quote == '"' && inside.bytes[length] == '\\' && length + 1 < inside.length ? 2 : 1;
	*text = slice_from(inside, Min(length + mark.length, inside.length));
	return (Slice){inside.bytes, length};
}

/* TOML's escapes are among YAML's. */
static Slice
unescape_toml(Slice string)
{
	StringInfoData yaml;

	initStringInfo(&yaml);
	appendStringInfoString(&yaml, "title: \"");
	for (size_t i = 0; i < string.length; i++)
	{
		if (string.bytes[i] == '"' || (string.bytes[i] == '\\' && i + 1 < string.length))
			appendStringInfoChar(&yaml, '\\');
		i += string.bytes[i] == '\\' && i + 1 < string.length;
		appendStringInfoChar(&yaml, string.bytes[i]);
	}
	appendStringInfoChar(&yaml, '"');
	read_yaml((Slice){yaml.data, yaml.len}, &string);
	return string;
}

/* False unless the text sets something. Only a title before the first table is the page's. */
static bool
read_toml(Slice text, Slice *title)
{
	bool sets_something = false;
	bool in_table = false;
	bool has_escapes = false;

	while (text.length > 0)
	{
		Slice line = slice_trim(slice_take_line(&text));
		const char *sign = memchr(line.bytes, '=', line.length);
		Slice key = slice_trim((Slice){line.bytes, sign != NULL ? sign - line.bytes : 0});

		in_table |= starts_with(line, "[") && sign == NULL;
		if (key.length == 0 || starts_with(key, "#"))
			continue;
		sets_something = true;
		line = slice_trim(slice_from(line, sign + 1 - line.bytes));
		if (starts_with(line, "\"") || starts_with(line, "'"))
		{
			Slice string;

			text = (Slice){line.bytes, text.bytes + text.length - line.bytes};
			string = take_toml_string(&text);
			slice_take_line(&text);
			if (!in_table && (equals(key, "title") || equals(key, "\"title\"")))
			{
				*title = string;
				has_escapes = line.bytes[0] == '"';
			}
		}
	}
	if (has_escapes)
		*title = unescape_toml(*title);
	return sets_something;
}

/* "Note: we are closed" is YAML too. After a rule and a blank line, it is taken for prose. */
static bool
looks_like_prose(Slice settings)
{
	Slice first_line = slice_trim(slice_take_line(&settings));

	settings = slice_trim(settings);
	return first_line.length == 0 && settings.length > 0 &&
	       (settings.bytes[0] < 'a' || settings.bytes[0] > 'z');
}

Slice
front_matter_skip(Slice source, Slice *title)
{
	Slice rest = source;
	Slice fence = slice_trim(slice_take_line(&rest));
	bool is_yaml = equals(fence, "---");
	Slice settings = {rest.bytes, 0};

	*title = (Slice){"", 0};
	if (fence.bytes != source.bytes || (!is_yaml && !equals(fence, "+++")))
		return source;
	for (; rest.length > 0 && settings.length <= MAX_SETTINGS_BYTES;
	     settings.length = rest.bytes - settings.bytes)
	{
		const char *start = rest.bytes;
		Slice line = slice_trim(slice_take_line(&rest));

		if (line.bytes != start || !(slice_equals(line, fence) || (is_yaml && equals(line, "..."))))
			continue;
		if (is_yaml ? !looks_like_prose(settings) && read_yaml(settings, title)
		            : read_toml(settings, title))
			return rest;
		break;
	}
	return source;
}
