/*
 * markdown_source.c
 *	  Goes through Markdown line by line, leaving fenced code as it is.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "document/markdown_source.h"
#include "text/lines.h"

/* The parser takes nothing wider for a table. */
#define MAX_COLUMNS 128

Slice
markdown_normalize_lines(Slice source)
{
	char *copy;
	size_t length = 0;

	source = slice_without_byte_order_mark(source);
	if (memchr(source.bytes, '\r', source.length) == NULL)
		return source;
	copy = palloc(source.length);
	for (size_t i = 0; i < source.length; i++)
		if (source.bytes[i] != '\n' || i == 0 || source.bytes[i - 1] != '\r')
			copy[length++] = (char) (source.bytes[i] == '\r' ? '\n' : source.bytes[i]);
	return (Slice){copy, length};
}

static size_t
span_of(Slice text, const char *characters)
{
	size_t length = 0;

	while (length < text.length && strchr(characters, text.bytes[length]) != NULL)
		length++;
	return length;
}

/* Without its indentation and the marks of block quotes. */
static Slice
content_of(Slice line)
{
	return slice_trim(slice_from(line, span_of(line, " \t>")));
}

static size_t
count_cells(Slice content)
{
	size_t cells = 1;

	for (size_t i = 1; i + 1 < content.length; i++)
		cells += content.bytes[i] == '|' && content.bytes[i - 1] != '\\';
	return cells;
}

static bool
is_delimiter_row(Slice content)
{
	return span_of(content, "|-: \t") == content.length &&
	       memchr(content.bytes, '|', content.length) != NULL &&
	       memchr(content.bytes, '-', content.length) != NULL;
}

/* Of the rows up to a blank line or another table. */
static size_t
most_cells(Slice header, Slice rest)
{
	size_t most = count_cells(header);

	for (Slice row;
	     (row = content_of(slice_take_line(&rest))).length > 0 && !is_delimiter_row(row);)
		most = Max(most, count_cells(row));
	return Min(most, MAX_COLUMNS);
}

static void
append_delimiter_row(StringInfo out, Slice line, size_t wanted)
{
	Slice content = content_of(line);
	size_t cells = count_cells(content);

	append_slice(out, (Slice){line.bytes, content.bytes + content.length - line.bytes});
	if (cells < wanted && content.bytes[content.length - 1] != '|')
		appendStringInfoChar(out, '|');
	for (; cells < wanted; cells++)
		appendStringInfoString(out, "---|");
}

/* "[^label]:" */
static bool
starts_footnote(Slice content)
{
	const char *close;

	if (!slice_starts_with(content, (Slice){"[^", 2}))
		return false;
	close = memchr(content.bytes, ']', content.length);
	return close != NULL &&
	       slice_starts_with(slice_from(content, close - content.bytes), (Slice){"]:", 2});
}

/* The fence that is open after a line. */
static Slice
next_fence(Slice open, Slice content)
{
	Slice fence = {content.bytes, Max(span_of(content, "`"), span_of(content, "~"))};

	if (fence.length < 3)
		return open;
	if (open.length == 0)
		return *fence.bytes == '`' && memchr(content.bytes + fence.length, '`',
		                                     content.length - fence.length) != NULL
		           ? open
		           : fence;
	return fence.length == content.length && slice_starts_with(fence, open) ? (Slice){"", 0} : open;
}

/* Whether an HTML comment is open after a line. */
static bool
next_comment(bool is_open, Slice line)
{
	for (; line.length > 0; line = slice_from(line, 1))
		if (slice_starts_with(line, is_open ? (Slice){"-->", 3} : (Slice){"<!--", 4}))
			is_open = !is_open;
	return is_open;
}

void
markdown_mend(Slice source, StringInfo out)
{
	Slice fence = {"", 0};
	Slice previous = {"", 0};
	bool in_html = false;
	bool in_comment = false;

	while (source.length > 0)
	{
		Slice line = slice_take_line(&source);
		Slice content = content_of(line);

		CHECK_FOR_INTERRUPTS();
		/* A blank line would end the block of HTML, and the comment's end would be taken for text.
		 */
		if (in_comment && content.length == 0)
			continue;
		if (!in_comment)
			fence = next_fence(fence, content);
		if (previous.length == 0 || content.length == 0)
			in_html = fence.length == 0 && content.length > 1 && content.bytes[0] == '<';
		in_comment = in_html && next_comment(in_comment, content);
		if (fence.length == 0 && previous.length > 0 && is_delimiter_row(content))
			append_delimiter_row(out, line, most_cells(previous, source));
		else if (fence.length == 0 && starts_footnote(content))
			appendStringInfo(out, "%.*s\\%.*s", (int) (content.bytes - line.bytes), line.bytes,
			                 (int) (line.bytes + line.length - content.bytes), content.bytes);
		else
			append_slice(out, line);
		appendStringInfoChar(out, '\n');
		previous = content;
	}
}
