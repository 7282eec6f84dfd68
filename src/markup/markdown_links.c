/*
 * markdown_links.c
 *	  Recognizes the targets, labels and definitions of links.
 *
 * A scan that fails stops no later than where the next of its kind would start, or in a destination
 * after a few of those. So the scans of a paragraph take linear time together.
 */
#include "postgres.h"

#include <utf8proc.h>

#include "markup/markdown_links.h"
#include "text/scanning.h"
#include "kernel/utf8.h"

#define MAX_LABEL_CHARACTERS 999
#define MAX_SCHEME_LENGTH 32
#define MAX_PARENTHESES 32
#define MAX_FOLDED_CODES 4

void
link_labels_init(LinkLabels *labels)
{
	name_table_init(&labels->defined);
	initStringInfo(&labels->folded);
}

/* The offset after a byte, and after the next if it escapes that. */
static size_t
step(Slice text, size_t at)
{
	CHECK_FOR_INTERRUPTS();
	return at + 1 + (text.bytes[at] == '\\' && is_ascii_punctuation(byte_at(text, at + 1)));
}

/* From an opening byte to the closing one, with neither of them in between. */
static size_t
skip_enclosed(Slice text, size_t at, char closing)
{
	char opening = text.bytes[at];

	for (at++; at < text.length; at = step(text, at))
	{
		if (text.bytes[at] == closing)
			return at + 1;
		if (text.bytes[at] == opening || (opening == '<' && text.bytes[at] == '\n'))
			break;
	}
	return 0;
}

static size_t
skip_label(Slice text, size_t at)
{
	size_t end = byte_at(text, at) == '[' ? skip_enclosed(text, at, ']') : 0;

	if (end == 0 || end - at > UTF8_MAX_BYTES * MAX_LABEL_CHARACTERS + 2)
		return 0;
	return utf8_count(text.bytes + at + 1, end - at - 2) <= MAX_LABEL_CHARACTERS ? end : 0;
}

/* It can be empty. */
static size_t
skip_destination(Slice text, size_t at)
{
	int depth = 0;

	if (byte_at(text, at) == '<')
		return skip_enclosed(text, at, '>');
	for (; (uint8) byte_at(text, at) > ' '; at = step(text, at))
	{
		if (text.bytes[at] == ')' && depth == 0)
			break;
		depth += (text.bytes[at] == '(') - (text.bytes[at] == ')');
		if (depth > MAX_PARENTHESES)
			break;
	}
	return depth == 0 ? at : 0;
}

/* With the space that must come before it. */
static size_t
skip_title(Slice text, size_t at)
{
	size_t start = skip_while(text, at, is_white_space);
	char opening = byte_at(text, start);

	if (start == at || (opening != '"' && opening != '\'' && opening != '('))
		return 0;
	return skip_enclosed(text, start, (char) (opening == '(' ? ')' : opening));
}

static size_t
skip_line_end(Slice text, size_t at)
{
	at = skip_while(text, at, is_blank);
	return at == text.length ? at : text.bytes[at] == '\n' ? at + 1 : 0;
}

static void
append_folded(StringInfo out, uint32 code)
{
	utf8proc_int32_t codes[MAX_FOLDED_CODES];
	utf8proc_ssize_t count =
		utf8proc_decompose_char((int32) code, codes, MAX_FOLDED_CODES, UTF8PROC_CASEFOLD, NULL);

	enlargeStringInfo(out, MAX_FOLDED_CODES * UTF8_MAX_BYTES);
	for (int i = 0; i < Min(count, MAX_FOLDED_CODES); i++)
		out->len += (int) utf8proc_encode_char(codes[i], (uint8 *) out->data + out->len);
}

/* Labels compare without regard to case and to the kind and amount of space. */
static Slice
fold_label(LinkLabels *labels, Slice text, size_t start, size_t end)
{
	Slice label = slice_trim(slice_between(text, start + 1, end - 1));

	resetStringInfo(&labels->folded);
	for (const char *at = label.bytes; at < label.bytes + label.length;)
		if (!is_white_space(*at))
			append_folded(&labels->folded, utf8_next(&at, label.bytes + label.length));
		else if (!is_white_space(*++at))
			appendStringInfoChar(&labels->folded, ' ');
	return slice_of_buffer(&labels->folded);
}

/* What follows a definition's label. */
static size_t
skip_defined_target(Slice text, size_t at)
{
	size_t start = skip_while(text, at, is_white_space);
	size_t end = skip_destination(text, start);
	size_t title_end;

	if (end <= start)
		return 0;
	title_end = skip_title(text, end);
	return title_end > 0 && skip_line_end(text, title_end) > 0 ? skip_line_end(text, title_end)
	                                                           : skip_line_end(text, end);
}

Slice
link_take_definitions(LinkLabels *labels, Slice paragraph)
{
	for (;;)
	{
		size_t label_end = skip_label(paragraph, 0);
		size_t end;
		Slice label;

		/* A footnote looks like a definition, but it is text. */
		if (label_end == 0 || byte_at(paragraph, label_end) != ':' || paragraph.bytes[1] == '^')
			return paragraph;
		end = skip_defined_target(paragraph, label_end + 1);
		label = fold_label(labels, paragraph, 0, label_end);
		if (end == 0 || label.length == 0)
			return paragraph;
		if (name_table_find(&labels->defined, label) == NULL)
			name_table_add(&labels->defined, label);
		paragraph = slice_from(paragraph, end);
	}
}

static size_t
skip_inline_target(Slice text, size_t at)
{
	size_t title_end;

	if (byte_at(text, at) != '(')
		return 0;
	at = skip_destination(text, skip_while(text, at + 1, is_white_space));
	if (at == 0)
		return 0;
	title_end = skip_title(text, at);
	at = skip_while(text, Max(at, title_end), is_white_space);
	return byte_at(text, at) == ')' ? at + 1 : 0;
}

static bool
is_defined(LinkLabels *labels, Slice text, size_t start, size_t end)
{
	return name_table_find(&labels->defined, fold_label(labels, text, start, end)) != NULL;
}

size_t
link_skip_target(LinkLabels *labels, Slice text, size_t opening, size_t closing)
{
	size_t after = closing + 1;
	size_t end = skip_inline_target(text, after);

	if (end > 0 || labels->defined.count == 0)
		return end;
	end = skip_label(text, after);
	if (end > after + 2)
		return is_defined(labels, text, after, end) ? end : 0;
	if (skip_label(text, opening) != after || !is_defined(labels, text, opening, after))
		return 0;
	return Max(end, after);
}

static bool
is_in_scheme(char byte)
{
	return is_ascii_alphanumeric(byte) || byte == '+' || byte == '.' || byte == '-';
}

static bool
is_in_url(char byte)
{
	return (uint8) byte > ' ' && byte != '<' && byte != '>';
}

static bool
is_in_mailbox(char byte)
{
	return is_ascii_alphanumeric(byte) || strchr(".!#$%&'*+/=?^_`{|}~-", byte) != NULL;
}

static bool
is_in_domain(char byte)
{
	return is_ascii_alphanumeric(byte) || byte == '.' || byte == '-';
}

size_t
link_skip_autolink(Slice text, size_t at)
{
	size_t start = at + 1;
	size_t end = skip_while(text, start, is_in_scheme);

	if (byte_at(text, end) == ':' && is_ascii_letter(text.bytes[start]) && end - start >= 2 &&
	    end - start <= MAX_SCHEME_LENGTH)
		end = skip_while(text, end, is_in_url);
	else
	{
		end = skip_while(text, end, is_in_mailbox);
		if (end == start || byte_at(text, end) != '@' ||
		    !is_ascii_alphanumeric(byte_at(text, end + 1)))
			return 0;
		end = skip_while(text, end + 1, is_in_domain);
	}
	return byte_at(text, end) == '>' ? end + 1 : 0;
}
