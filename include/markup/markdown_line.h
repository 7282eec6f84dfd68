/*
 * markdown_line.h
 *	  One line of Markdown: its indentation, and the markers that start blocks.
 */
#ifndef SIEVE_MARKUP_MARKDOWN_LINE_H
#define SIEVE_MARKUP_MARKDOWN_LINE_H

#include "slice.h"

#define CODE_INDENT 4

/* What is left of a line, after the markers and indentation that have been taken. */
typedef struct Line
{
	Slice content; /* from its first byte that is not blank; empty if there is none */
	size_t indent; /* the columns before that */

	/* Private. */
	size_t column;        /* of the content */
	const char *not_rule; /* no rule starts before this */
} Line;

typedef struct Fence
{
	char character;
	size_t length;
	size_t indent;
} Fence;

extern Line line_begin(Slice text);

/* With the indentation that is left, as spaces. */
extern void line_append(StringInfo out, const Line *line);

extern bool line_take_quote_marker(Line *line);

/* Returns the indentation that the item's other lines need, or 0 if no item starts here. */
extern int line_take_item_marker(Line *line, bool in_paragraph);

/* These return the level of the heading, or 0. */
extern int line_read_heading(const Line *line, Slice *text);
extern int line_underlines_heading(const Line *line);

extern bool line_underlines_table(const Line *line);
extern bool line_is_rule(Line *line);
extern bool line_opens_fence(const Line *line, Fence *fence);
extern bool line_closes_fence(const Line *line, Fence fence);

#endif
