/*
 * markup.c
 *	  Front matter, HTML and slugs.
 */
#include "postgres.h"

#include <md4c-html.h>
#include <utf8proc.h>

#include "miscadmin.h"

#include "document/markup.h"
#include "kernel/utf8.h"
#include "text/tokenizer.h"

#define MAX_ENTITY_BYTES 48

static bool
starts_with(Slice text, const char *prefix)
{
	return text.length >= strlen(prefix) && pg_strncasecmp(text.bytes, prefix, strlen(prefix)) == 0;
}

static Slice
trim_end(Slice text)
{
	while (text.length > 0 && strchr(" \t\r\n", text.bytes[text.length - 1]))
		text.length--;
	return text;
}

/* Takes a line off the text, and returns it without its ending or trailing spaces. */
static Slice
take_line(Slice *text)
{
	const char *newline = memchr(text->bytes, '\n', text->length);
	Slice line = {text->bytes,
	              newline != NULL ? (size_t) (newline + 1 - text->bytes) : text->length};

	*text = slice_from(*text, line.length);
	return trim_end(line);
}

/* The value of a line such as: title = "Mario". NULL bytes if it is no such line. */
static Slice
read_setting(Slice line, Slice *key)
{
	*key = (Slice){line.bytes, 0};
	while (key->length < line.length && !strchr(":=", line.bytes[key->length]))
		key->length++;
	if (key->length == line.length)
		return (Slice){NULL, 0};
	line = slice_from(line, key->length);
	*key = trim_end(*key);
	if (memchr(key->bytes, ' ', key->length) ||
	    (line.bytes[0] == ':' && line.length > 1 && line.bytes[1] != ' '))
		return (Slice){NULL, 0};
	line = slice_from(line, 1);
	while (starts_with(line, " "))
		line = slice_from(line, 1);
	if (line.length >= 2 && strchr("\"'", line.bytes[0]) &&
	    line.bytes[line.length - 1] == line.bytes[0])
		line = (Slice){line.bytes + 1, line.length - 2};
	return line;
}

/*
 * A document can also open with a rule. It is front matter only if it is closed and sets
 * something.
 */
Slice
markup_skip_front_matter(Slice source, Slice *title)
{
	Slice rest = source = starts_with(source, "\xEF\xBB\xBF") ? slice_from(source, 3) : source;
	Slice fence = take_line(&rest);
	Slice found = {NULL, 0};
	bool sets_something = false;

	*title = found;
	if (!slice_equals(fence, (Slice){"---", 3}) && !slice_equals(fence, (Slice){"+++", 3}))
		return source;
	while (rest.length > 0)
	{
		Slice line = take_line(&rest);
		Slice key;
		Slice value = read_setting(line, &key);

		CHECK_FOR_INTERRUPTS();
		if (slice_equals(line, fence) || slice_equals(line, (Slice){"...", 3}))
		{
			*title = found;
			return sets_something ? rest : source;
		}
		sets_something |= value.bytes != NULL;
		if (value.length > 0 && slice_equals(key, (Slice){"title", 5}))
			found = value;
	}
	return source;
}

typedef struct Rendered
{
	char bytes[2 * MAX_ENTITY_BYTES];
	size_t length;
} Rendered;

static void
collect(const MD_CHAR *bytes, MD_SIZE length, void *state)
{
	Rendered *rendered = state;

	length = Min(length, sizeof(rendered->bytes) - rendered->length);
	memcpy(rendered->bytes + rendered->length, bytes, length);
	rendered->length += length;
}

/* md4c keeps its table of entities private to its renderer, so the entity is rendered. */
void
markup_append_entity(StringInfo out, Slice entity)
{
	static const char *const escaped[] = {"&amp;", "&lt;", "&gt;", "&quot;"};
	size_t wrapping = strlen("<p></p>\n");
	Rendered rendered = {.length = 0};
	Slice text;

	if (entity.length > MAX_ENTITY_BYTES ||
	    md_html(entity.bytes, (MD_SIZE) entity.length, collect, &rendered, 0, 0) != 0 ||
	    rendered.length <= wrapping)
	{
		append_slice(out, entity);
		return;
	}
	text = (Slice){rendered.bytes + strlen("<p>"), rendered.length - wrapping};
	for (size_t i = 0; i < lengthof(escaped); i++)
		if (starts_with(text, escaped[i]))
		{
			appendStringInfoChar(out, "&<>\""[i]);
			text = slice_from(text, strlen(escaped[i]));
		}

	/* A number can name a surrogate, and a name a character that the encoding lacks. */
	if ((starts_with(text, "\xED") && text.length > 1 && (uint8) text.bytes[1] >= 0xA0) ||
	    !charset_can_spell(text))
		text = (Slice){" ", 1};
	append_slice(out, text);
}

/* What follows the first "closer", or nothing if there is none. */
static Slice
skip_past(Slice html, const char *closer)
{
	while (html.length > 0 && !starts_with(html, closer))
	{
		CHECK_FOR_INTERRUPTS();
		html = slice_from(html, 1);
	}
	return slice_from(html, Min(html.length, strlen(closer)));
}

static bool
opens_element(Slice html, const char *tag)
{
	return starts_with(html, tag) && html.length > strlen(tag) &&
	       strchr(" \t\r\n/>", html.bytes[strlen(tag)]);
}

static Slice
skip_tag(Slice html)
{
	if (starts_with(html, "<!--"))
		return skip_past(html, "-->");
	if (opens_element(html, "<script"))
		html = skip_past(html, "</script");
	else if (opens_element(html, "<style"))
		html = skip_past(html, "</style");
	while (html.length > 0 && html.bytes[0] != '>')
		if (starts_with(html, "=\"") || starts_with(html, "='"))
			html = skip_past(slice_from(html, 2), html.bytes[1] == '"' ? "\"" : "'");
		else
			html = slice_from(html, 1);
	return slice_from(html, Min(html.length, 1));
}

static size_t
entity_length(Slice html)
{
	size_t length = 1;

	while (length < Min(html.length, MAX_ENTITY_BYTES) &&
	       (isalnum((unsigned char) html.bytes[length]) || html.bytes[length] == '#') &&
	       !IS_HIGHBIT_SET(html.bytes[length]))
		length++;
	return length > 1 && length < html.length && html.bytes[length] == ';' ? length + 1 : 0;
}

void
markup_append_html_text(StringInfo out, Slice html)
{
	while (html.length > 0)
	{
		size_t entity = html.bytes[0] == '&' ? entity_length(html) : 0;

		CHECK_FOR_INTERRUPTS();
		if (html.bytes[0] == '<' && html.length > 1 &&
		    (is_ascii_word_byte(html.bytes[1]) || strchr("/!?", html.bytes[1])))
		{
			html = skip_tag(html);
			if (out->len > 0 && !strchr(" \n", out->data[out->len - 1]))
				appendStringInfoChar(out, ' ');
			continue;
		}
		if (entity > 0)
			markup_append_entity(out, (Slice){html.bytes, entity});
		else
			appendStringInfoChar(out, html.bytes[0]);
		html = slice_from(html, Max(entity, 1));
	}
}

void
markup_append_escaped(StringInfo out, Slice text)
{
	static const char special[] = "&<>\"'";
	static const char *const escaped[] = {"&amp;", "&lt;", "&gt;", "&quot;", "&#39;"};

	for (size_t i = 0; i < text.length; i++)
	{
		const char *found = memchr(special, text.bytes[i], lengthof(escaped));

		if (found != NULL)
			appendStringInfoString(out, escaped[found - special]);
		else
			appendStringInfoCharMacro(out, text.bytes[i]);
	}
}

char *
markup_slug(Slice heading)
{
	const char *end = heading.bytes + heading.length;
	StringInfoData slug;

	initStringInfo(&slug);
	for (const char *at = heading.bytes; at < end;)
	{
		utf8proc_int32_t code = (utf8proc_int32_t) utf8_next(&at, end);
		utf8proc_category_t category = utf8proc_category(code);
		utf8proc_uint8_t bytes[UTF8_MAX_BYTES];

		if (code == ' ' || code == '-')
			appendStringInfoChar(&slug, '-');
		else if ((category >= UTF8PROC_CATEGORY_LU && category <= UTF8PROC_CATEGORY_NL) ||
		         category == UTF8PROC_CATEGORY_PC || charset_is_opaque(code))
			appendBinaryStringInfo(&slug, (char *) bytes,
			                       (int) utf8proc_encode_char(utf8proc_tolower(code), bytes));
	}
	return slug.data;
}
