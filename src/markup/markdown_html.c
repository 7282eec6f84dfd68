/*
 * markdown_html.c
 *	  Recognizes the tags, entities and blocks of HTML in Markdown.
 */
#include "postgres.h"

#include "markup/html_tokenizer.h"
#include "markup/markdown_html.h"
#include "text/scanning.h"

#define MAX_ENTITY_LENGTH 48
#define MAX_DECIMAL_DIGITS 7
#define MAX_HEX_DIGITS 6

/* A declaration is last, since it starts as two of the others do. */
static const struct
{
	const char *opening;
	const char *closing;
} enclosures[] = {{"<!--", "-->"}, {"<?", "?>"}, {"<![cdata[", "]]>"}, {"<!", ">"}};

static const char *const raw_text_names[] = {"pre", "script", "style", "textarea"};

static const char block_names[] =
	" address article aside base basefont blockquote body caption center col colgroup dd details"
	" dialog dir div dl dt fieldset figcaption figure footer form frame frameset h1 h2 h3 h4 h5 h6"
	" head header hr html iframe legend li link main menu menuitem nav noframes ol optgroup option"
	" p param search section source summary table tbody td tfoot th thead title tr track ul ";

static bool
is_in_tag_name(char byte)
{
	return is_ascii_alphanumeric(byte) || byte == '-';
}

static bool
starts_attribute_name(char byte)
{
	return is_ascii_letter(byte) || byte == '_' || byte == ':';
}

static bool
is_in_attribute_name(char byte)
{
	return starts_attribute_name(byte) || is_in_tag_name(byte) || byte == '.';
}

static bool
is_in_unquoted_value(char byte)
{
	return !is_white_space(byte) && strchr("\"'=<>`", byte) == NULL;
}

static bool
is_hex_digit(char byte)
{
	return is_ascii_digit(byte) || (uint8) ((byte | 0x20) - 'a') < 6;
}

static size_t
skip_attribute(Slice text, size_t at)
{
	size_t end = skip_while(text, at, is_in_attribute_name);

	at = skip_while(text, end, is_white_space);
	if (byte_at(text, at) != '=')
		return end;
	at = skip_while(text, at + 1, is_white_space);
	if (byte_at(text, at) == '"' || byte_at(text, at) == '\'')
	{
		end = find_byte(text, at + 1, text.bytes[at]);
		return end < text.length ? end + 1 : 0;
	}
	end = skip_while(text, at, is_in_unquoted_value);
	return end > at ? end : 0;
}

/* A scan gets past another "<" only within quotes, so no more than three ever cross one byte. */
static size_t
skip_tag(Slice text, size_t at)
{
	bool is_end_tag = byte_at(text, at + 1) == '/';
	size_t next;

	at += 1 + is_end_tag;
	if (!is_ascii_letter(byte_at(text, at)))
		return 0;
	at = skip_while(text, at, is_in_tag_name);
	while ((next = skip_while(text, at, is_white_space)) > at && !is_end_tag &&
	       starts_attribute_name(byte_at(text, next)))
		if ((at = skip_attribute(text, next)) == 0)
			return 0;
	next += !is_end_tag && byte_at(text, next) == '/';
	return byte_at(text, next) == '>' ? next + 1 : 0;
}

/* The number of the enclosure that opens there, or -1. */
static int
enclosure_at(Slice text, size_t at)
{
	for (int i = 0; i < (int) lengthof(enclosures); i++)
		if (has_word_at(text, at, enclosures[i].opening))
			return i + 1 < (int) lengthof(enclosures) || is_ascii_letter(byte_at(text, at + 2))
			           ? i
			           : -1;
	return -1;
}

size_t
markdown_skip_html(Slice text, size_t at, int *unclosed)
{
	int number = enclosure_at(text, at);

	if (number < 0)
		return skip_tag(text, at);
	if (*unclosed & (1 << number))
		return 0;
	at = find_word(text, at + 2, enclosures[number].closing);
	if (at < text.length)
		return at + strlen(enclosures[number].closing);
	*unclosed |= 1 << number;
	return 0;
}

size_t
markdown_skip_entity(Slice text, size_t at)
{
	bool is_hex = has_word_at(text, at, "&#x");
	bool is_number = has_word_at(text, at, "&#");
	size_t start = at + 1 + is_number + is_hex;
	size_t end = skip_while(text, start,
	                        is_hex      ? is_hex_digit
	                        : is_number ? is_ascii_digit
	                                    : is_ascii_alphanumeric);
	size_t longest = is_hex ? MAX_HEX_DIGITS : is_number ? MAX_DECIMAL_DIGITS : MAX_ENTITY_LENGTH;

	return end > start && end - start <= longest && byte_at(text, end) == ';' ? end + 1 : 0;
}

static bool
starts_with_block_tag(Slice line)
{
	size_t start = byte_at(line, 1) == '/' ? 2 : 1;
	size_t end = skip_while(line, start, is_in_tag_name);
	char word[sizeof(" blockquote ")] = " ";

	if (end == start || end - start > sizeof(word) - 3 ||
	    !(end == line.length || is_blank(line.bytes[end]) || line.bytes[end] == '>' ||
	      has_word_at(line, end, "/>")))
		return false;
	for (size_t i = start; i < end; i++)
		word[1 + i - start] = (char) (line.bytes[i] | 0x20);
	word[1 + end - start] = ' ';
	return strstr(block_names, word) != NULL;
}

static bool
has_raw_text_tag_at(Slice line, size_t at, const char *opening)
{
	for (size_t i = 0; i < lengthof(raw_text_names); i++)
		if (html_has_tag_at(line, at, opening, raw_text_names[i]))
			return true;
	return false;
}

bool
html_block_starts(Slice line, bool in_paragraph, HtmlBlock *block)
{
	int number = enclosure_at(line, 0);
	size_t end;

	*block = (HtmlBlock){.ending = number >= 0 ? enclosures[number].closing : NULL};
	if (has_raw_text_tag_at(line, 0, "<"))
		*block = (HtmlBlock){.ending = "</", .is_raw_text = true};
	if (block->ending != NULL || starts_with_block_tag(line))
		return true;
	end = in_paragraph ? 0 : skip_tag(line, 0);
	return end > 0 && skip_while(line, end, is_white_space) == line.length;
}

bool
html_block_ends_with(HtmlBlock *block, Slice line)
{
	if (block->ending == NULL)
	{
		for (size_t at = 0;
		     (at = find_word(line, at, block->in_comment ? "-->" : "<!--")) < line.length;)
			block->in_comment = !block->in_comment;
		return false;
	}
	for (size_t at = 0; (at = find_word(line, at, block->ending)) < line.length; at++)
		if (!block->is_raw_text || has_raw_text_tag_at(line, at, "</"))
			return true;
	return false;
}
