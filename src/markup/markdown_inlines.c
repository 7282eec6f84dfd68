/*
 * markdown_inlines.c
 *	  Finds the spans of a block's text that may be markup, decides them, and reports the result.
 *
 * What a bracket or an asterisk means depends on what follows it, so spans wait in a list. What
 * lies between them is text.
 */
#include "postgres.h"

#include "markup/markdown_emphasis.h"
#include "markup/markdown_html.h"
#include "markup/markdown_inlines.h"
#include "text/scanning.h"

/*
 * With this many spans waiting, they are reported at the end of the line, and with twice as many at
 * once. No link or emphasis reaches across that place, but memory stays bounded.
 */
#define MANY_SPANS 65536

/* A longer run of backticks is text. */
#define MAX_BACKTICKS 80

typedef enum SpanKind
{
	SPAN_TEXT,
	SPAN_MARKUP,
	SPAN_CODE,
	SPAN_EVENT
} SpanKind;

typedef struct Span
{
	uint32 start;
	uint32 end;
	SpanKind kind;
	MarkdownEvent event;
} Span;

/* A "[" or "![" that is not closed yet. */
typedef struct Bracket
{
	uint32 span;
	uint32 delimiters; /* how many came before it */
} Bracket;

/* What failed searches have shown about the rest of the text, so that none is repeated. */
typedef struct Lookahead
{
	int unclosed_html;
	bool knows_all_backticks;
	uint32 last_backticks[MAX_BACKTICKS + 1]; /* the start of the last run of each length */
} Lookahead;

struct InlineParser
{
	LinkLabels *labels;
	MarkdownListener *listener;
	Slice text;
	bool is_row;
	size_t reported; /* the offset up to which the listener has the text */
	VECTOR(Span) spans;
	VECTOR(Delimiter) delimiters;
	VECTOR(Bracket) brackets;
	size_t outside_link; /* so many of the brackets are around a link, and cannot make one */
	Lookahead ahead;
};

InlineParser *
inline_parser_create(LinkLabels *labels, MarkdownListener *listener)
{
	InlineParser *parser = palloc0(sizeof(InlineParser));

	parser->labels = labels;
	parser->listener = listener;
	vector_init(&parser->spans);
	vector_init(&parser->delimiters);
	vector_init(&parser->brackets);
	return parser;
}

static void
report(InlineParser *parser, MarkdownEvent event, Slice text)
{
	parser->listener->receive(parser->listener, event, text);
}

static void
report_text_up_to(InlineParser *parser, size_t end)
{
	if (end > parser->reported)
		report(parser, MARKDOWN_TEXT, slice_between(parser->text, parser->reported, end));
	parser->reported = end;
}

static bool
is_code_padding(char byte)
{
	return byte == ' ' || byte == '\n';
}

static void
report_code(InlineParser *parser, Slice span)
{
	size_t backticks = skip_run(span, 0, '`');
	Slice code = slice_between(span, backticks, span.length - backticks);

	if (is_code_padding(code.bytes[0]) && is_code_padding(code.bytes[code.length - 1]) &&
	    skip_while(code, 0, is_code_padding) < code.length)
		code = slice_between(code, 1, code.length - 1);
	while (code.length > 0)
	{
		size_t length = code.length;
		Slice line = slice_take_line(&code);

		report(parser, MARKDOWN_TEXT, line);
		if (line.length < length)
			report(parser, MARKDOWN_TEXT, LITERAL(" "));
	}
}

/* Decides the delimiters from one on, and makes markup of the characters that are matched. */
static void
resolve_delimiters(InlineParser *parser, size_t first)
{
	emphasis_match(parser->delimiters.items + first, parser->delimiters.count - first);
	for (size_t i = first; i < parser->delimiters.count; i++)
	{
		const Delimiter *delimiter = &parser->delimiters.items[i];
		Span *span = &parser->spans.items[delimiter->span];

		span->start += delimiter->unmatched;
		span->kind = span->start < span->end ? SPAN_MARKUP : SPAN_TEXT;
	}
	parser->delimiters.count = first;
}

static void
report_spans(InlineParser *parser)
{
	resolve_delimiters(parser, 0);
	for (size_t i = 0; i < parser->spans.count; i++)
	{
		Span span = parser->spans.items[i];

		CHECK_FOR_INTERRUPTS();
		if (span.kind == SPAN_TEXT)
			continue;
		report_text_up_to(parser, span.start);
		if (span.kind == SPAN_CODE)
			report_code(parser, slice_between(parser->text, span.start, span.end));
		else if (span.kind == SPAN_EVENT)
			report(parser, span.event, slice_between(parser->text, span.start, span.end));
		parser->reported = span.end;
	}
	parser->spans.count = parser->brackets.count = parser->outside_link = 0;
}

/* Like the readers below, these return the offset at which to go on. */
static size_t
add_span(InlineParser *parser, size_t start, size_t end, SpanKind kind)
{
	*vector_add(&parser->spans) =
		(Span){.start = (uint32) start, .end = (uint32) end, .kind = kind};
	return end;
}

static size_t
add_event(InlineParser *parser, size_t start, size_t end, MarkdownEvent event)
{
	*vector_add(&parser->spans) = (Span){(uint32) start, (uint32) end, SPAN_EVENT, event};
	return end;
}

static size_t
read_backslash(InlineParser *parser, size_t at)
{
	char next = byte_at(parser->text, at + 1);

	if (next == '\n')
		return add_event(parser, at, at + 2, MARKDOWN_HARD_BREAK);
	return is_ascii_punctuation(next) ? add_span(parser, at, at + 1, SPAN_MARKUP) + 1 : at + 1;
}

static size_t
read_code(InlineParser *parser, size_t start)
{
	Lookahead *ahead = &parser->ahead;
	Slice text = parser->text;
	size_t opening_end = skip_run(text, start, '`');
	size_t length = opening_end - start;

	if (length > MAX_BACKTICKS ||
	    (ahead->knows_all_backticks && ahead->last_backticks[length] <= start))
		return opening_end;
	for (size_t at = opening_end, end; (at = find_byte(text, at, '`')) < text.length; at = end)
	{
		end = skip_run(text, at, '`');
		if (end - at == length)
			return add_span(parser, start, end, SPAN_CODE);
		if (end - at <= MAX_BACKTICKS && !ahead->knows_all_backticks)
			ahead->last_backticks[end - at] = (uint32) at;
	}
	ahead->knows_all_backticks = true;
	return opening_end;
}

static size_t
read_angle_bracket(InlineParser *parser, size_t at)
{
	size_t end = link_skip_autolink(parser->text, at);

	if (end > 0)
	{
		add_span(parser, at, at + 1, SPAN_MARKUP);
		return add_span(parser, end - 1, end, SPAN_MARKUP);
	}
	end = markdown_skip_html(parser->text, at, &parser->ahead.unclosed_html);
	return end > 0 ? add_event(parser, at, end, MARKDOWN_HTML) : at + 1;
}

static size_t
read_entity(InlineParser *parser, size_t at)
{
	size_t end = markdown_skip_entity(parser->text, at);

	return end > 0 ? add_event(parser, at, end, MARKDOWN_ENTITY) : at + 1;
}

static size_t
read_delimiter(InlineParser *parser, size_t at)
{
	Delimiter delimiter = emphasis_read_delimiter(parser->text, at);

	if (!delimiter.can_open && !delimiter.can_close)
		return at + delimiter.length;
	delimiter.span = (uint32) parser->spans.count;
	*vector_add(&parser->delimiters) = delimiter;
	return add_span(parser, at, at + delimiter.length, SPAN_TEXT);
}

static size_t
open_bracket(InlineParser *parser, size_t start, size_t end)
{
	*vector_add(&parser->brackets) =
		(Bracket){(uint32) parser->spans.count, (uint32) parser->delimiters.count};
	return add_span(parser, start, end, SPAN_TEXT);
}

static size_t
close_bracket(InlineParser *parser, size_t at)
{
	Bracket bracket;
	Span *opening;
	bool is_image;
	size_t end = 0;

	if (parser->brackets.count == 0)
		return at + 1;
	bracket = parser->brackets.items[--parser->brackets.count];
	opening = &parser->spans.items[bracket.span];
	is_image = parser->text.bytes[opening->start] == '!';
	if (is_image || parser->brackets.count >= parser->outside_link)
		end = link_skip_target(parser->labels, parser->text, opening->end - 1, at);
	parser->outside_link = Min(parser->outside_link, parser->brackets.count);
	if (end == 0)
		return at + 1;
	resolve_delimiters(parser, bracket.delimiters);
	if (is_image)
	{
		*opening = (Span){opening->start, opening->end, SPAN_EVENT, MARKDOWN_OPEN_IMAGE};
		return add_event(parser, at, end, MARKDOWN_CLOSE_IMAGE);
	}
	opening->kind = SPAN_MARKUP;
	parser->outside_link = parser->brackets.count;
	return add_span(parser, at, end, SPAN_MARKUP);
}

/* The start of the blanks before an offset, if no span has them. */
static size_t
start_of_blanks(const InlineParser *parser, size_t at)
{
	size_t limit = parser->spans.count > 0 ? vector_last(&parser->spans)->end : parser->reported;

	for (; at > limit && is_blank(parser->text.bytes[at - 1]); at--)
		CHECK_FOR_INTERRUPTS();
	return at;
}

static size_t
read_newline(InlineParser *parser, size_t at)
{
	bool is_hard = at >= 2 && has_word_at(parser->text, at - 2, "  ");

	add_event(parser, start_of_blanks(parser, at), at + 1,
	          is_hard ? MARKDOWN_HARD_BREAK : MARKDOWN_SOFT_BREAK);
	if (parser->spans.count >= MANY_SPANS)
		report_spans(parser);
	return at + 1;
}

static size_t
end_cell(InlineParser *parser, size_t at)
{
	size_t end = skip_while(parser->text, at + 1, is_blank);

	add_span(parser, start_of_blanks(parser, at), end, SPAN_MARKUP);
	report_spans(parser);
	report(parser, MARKDOWN_CLOSE, LITERAL("td"));
	report(parser, MARKDOWN_OPEN, LITERAL("td"));
	return end;
}

static bool
may_start_span(char byte)
{
	static const bool starts[256] = {
		['\n'] = true, ['\\'] = true, ['`'] = true, ['<'] = true, ['&'] = true, ['*'] = true,
		['_'] = true,  ['~'] = true,  ['!'] = true, ['['] = true, [']'] = true, ['|'] = true};

	return starts[(uint8) byte];
}

static size_t
read_span(InlineParser *parser, size_t at)
{
	switch (parser->text.bytes[at])
	{
		case '\n':
			return read_newline(parser, at);
		case '\\':
			return read_backslash(parser, at);
		case '`':
			return read_code(parser, at);
		case '<':
			return read_angle_bracket(parser, at);
		case '&':
			return read_entity(parser, at);
		case '!':
			return byte_at(parser->text, at + 1) == '[' ? open_bracket(parser, at, at + 2) : at + 1;
		case '[':
			return open_bracket(parser, at, at + 1);
		case ']':
			return close_bracket(parser, at);
		case '|':
			return parser->is_row ? end_cell(parser, at) : at + 1;
		default:
			return read_delimiter(parser, at);
	}
}

void
inline_parser_read(InlineParser *parser, Slice text, bool is_row)
{
	if (parser->listener->wants_only_html && find_byte(text, 0, '<') == text.length &&
	    find_byte(text, 0, '&') == text.length)
		return;
	parser->text = text;
	parser->is_row = is_row;
	parser->reported = 0;
	parser->ahead = (Lookahead){0};
	for (size_t at = 0; (at = skip_until(text, at, may_start_span)) < text.length;)
	{
		CHECK_FOR_INTERRUPTS();
		at = read_span(parser, at);
		if (parser->spans.count >= 2 * (size_t) MANY_SPANS)
			report_spans(parser);
	}
	report_spans(parser);
	report_text_up_to(parser, text.length);
}
