/*
 * markdown_line.c
 *	  Recognizes the markers of Markdown's blocks.
 */
#include "postgres.h"

#include "markup/markdown_line.h"
#include "text/scanning.h"

#define TAB_STOP 4
#define MAX_ITEM_DIGITS 9
#define MAX_HEADING_LEVEL 6
#define MIN_FENCE_LENGTH 3
#define MIN_RULE_LENGTH 3
#define SPACES_AT_ONCE 4096

/* Takes that many bytes off the content, and makes the blanks after them the indentation. */
static void
take_marker(Line *line, size_t length)
{
	size_t start = line->column += length;
	size_t at = length;

	for (; is_blank(byte_at(line->content, at)); at++)
	{
		line->column += line->content.bytes[at] == '\t' ? TAB_STOP - line->column % TAB_STOP : 1;
		CHECK_FOR_INTERRUPTS();
	}
	line->content = slice_from(line->content, at);
	line->indent = line->column - start;
}

Line
line_begin(Slice text)
{
	Line line = {.content = text, .not_rule = text.bytes};

	take_marker(&line, 0);
	return line;
}

void
line_append(StringInfo out, const Line *line)
{
	for (size_t done = 0; done < line->indent; done += SPACES_AT_ONCE)
	{
		appendStringInfoSpaces(out, (int) Min(line->indent - done, SPACES_AT_ONCE));
		CHECK_FOR_INTERRUPTS();
	}
	append_long_slice(out, line->content);
	appendStringInfoChar(out, '\n');
}

bool
line_take_quote_marker(Line *line)
{
	if (line->indent >= CODE_INDENT || byte_at(line->content, 0) != '>')
		return false;
	take_marker(line, 1);
	line->indent -= line->indent > 0;
	return true;
}

static bool
is_blank_from(Slice text, size_t at)
{
	return skip_while(text, at, is_blank) == text.length;
}

static bool
ends_word_at(Slice text, size_t at)
{
	return at == text.length || is_blank(text.bytes[at]);
}

/* Only a list that starts from 1, and with some text, can cut a paragraph short. */
static size_t
item_marker_length(Slice content, bool in_paragraph)
{
	size_t digits = skip_while(content, 0, is_ascii_digit);
	char sign = byte_at(content, digits);

	if (digits > 0 ? digits > MAX_ITEM_DIGITS || (sign != '.' && sign != ')')
	               : sign != '-' && sign != '+' && sign != '*')
		return 0;
	if (in_paragraph && (is_blank_from(content, digits + 1) ||
	                     (digits > 0 && (skip_run(content, 0, '0') != digits - 1 ||
	                                     content.bytes[digits - 1] != '1'))))
		return 0;
	return ends_word_at(content, digits + 1) ? digits + 1 : 0;
}

static bool
starts_with_check_box(Slice content)
{
	return (has_word_at(content, 0, "[ ]") || has_word_at(content, 0, "[x]")) &&
	       ends_word_at(content, 3);
}

int
line_take_item_marker(Line *line, bool in_paragraph)
{
	size_t length = item_marker_length(line->content, in_paragraph);
	size_t before = line->indent;
	size_t after;

	if (length == 0)
		return 0;
	take_marker(line, length);
	after = line->content.length == 0 || line->indent > CODE_INDENT ? 1 : line->indent;
	line->indent -= Min(after, line->indent);
	if (line->indent == 0 && starts_with_check_box(line->content))
	{
		take_marker(line, strlen("[ ]"));
		line->indent = 0;
	}
	return (int) (before + length + after);
}

int
line_read_heading(const Line *line, Slice *text)
{
	size_t level = skip_run(line->content, 0, '#');
	size_t end;

	if (level == 0 || level > MAX_HEADING_LEVEL || !ends_word_at(line->content, level))
		return 0;
	*text = slice_trim(slice_from(line->content, level));
	for (end = text->length; end > 0 && text->bytes[end - 1] == '#'; end--)
		CHECK_FOR_INTERRUPTS();
	if (end == 0 || is_blank(text->bytes[end - 1]))
		*text = slice_trim_end((Slice){text->bytes, end});
	return (int) level;
}

int
line_underlines_heading(const Line *line)
{
	char character = byte_at(line->content, 0);

	if ((character != '=' && character != '-') ||
	    !is_blank_from(line->content, skip_run(line->content, 0, character)))
		return 0;
	return character == '=' ? 1 : 2;
}

/*
 * Such as "|:--|--:|". It need not have as many cells as the rows, so that none of theirs is lost.
 */
bool
line_underlines_table(const Line *line)
{
	Slice content = line->content;
	size_t at = skip_while(content, byte_at(content, 0) == '|', is_blank);
	bool has_bar = at > 0;

	do
	{
		at += byte_at(content, at) == ':';
		if (byte_at(content, at) != '-')
			return false;
		at = skip_run(content, at, '-');
		at = skip_while(content, at + (byte_at(content, at) == ':'), is_blank);
		if (byte_at(content, at) != '|')
			break;
		has_bar = true;
		at = skip_while(content, at + 1, is_blank);
	} while (at < content.length);
	return has_bar && at == content.length;
}

/* Each item of "- - - a" is tried as a rule, so the place where that failed is remembered. */
bool
line_is_rule(Line *line)
{
	char character = byte_at(line->content, 0);
	size_t count = 0;
	size_t at = 0;

	if ((character != '-' && character != '*' && character != '_') ||
	    line->content.bytes < line->not_rule)
		return false;
	for (; byte_at(line->content, at) == character; count++)
	{
		at = skip_while(line->content, at + 1, is_blank);
		CHECK_FOR_INTERRUPTS();
	}
	line->not_rule = line->content.bytes + at;
	return at == line->content.length && count >= MIN_RULE_LENGTH;
}

bool
line_opens_fence(const Line *line, Fence *fence)
{
	char character = byte_at(line->content, 0);

	if (character != '`' && character != '~')
		return false;
	*fence = (Fence){character, skip_run(line->content, 0, character), line->indent};
	return fence->length >= MIN_FENCE_LENGTH &&
	       (character == '~' ||
	        find_byte(line->content, fence->length, '`') == line->content.length);
}

bool
line_closes_fence(const Line *line, Fence fence)
{
	size_t length = skip_run(line->content, 0, fence.character);

	return line->indent < CODE_INDENT && length >= fence.length &&
	       is_blank_from(line->content, length);
}
