/*
 * html_nesting.c
 *	  Keeps the stack of open elements, and tells html_text.c as each opens and closes.
 *
 * An element is known by its depth, from 1, and 0 is the page itself. Where the standard searches
 * the stack, two depths are compared here: that of the element sought, and that of the nearest one
 * at which the search would stop.
 */
#include "postgres.h"

#include "markup/html_entities.h"
#include "markup/html_nesting.h"
#include "text/scanning.h"

/* At this depth the inner half of the open elements are closed. */
#define MAX_DEPTH 4096
#define FIRST_CAPACITY 32

/* An end tag that is not in the table is compared with no more elements than this. */
#define MAX_UNKNOWN_TRIES 16

/* The depths of the innermost open elements of some classes. */
typedef struct Innermost
{
	uint16 of_kind[HTML_KIND_COUNT];
	uint16 special;
	uint16 item_limit; /* special, and not TRAIT_WITHIN_ITEM */
	uint16 scope;
	uint16 html; /* not foreign */
} Innermost;

typedef struct OpenElement
{
	const HtmlElement *element;
	uint32 name_hash; /* of an unknown element */
	uint16 outer_namesake;
	bool is_foreign;
	HtmlBox box;
	Innermost innermost; /* counting this one */
} OpenElement;

struct HtmlNesting
{
	HtmlText *text;
	OpenElement *stack;
	int depth;
	int capacity;
	uint16 depth_of[HTML_ELEMENT_COUNT]; /* the innermost of each element */
	bool drops_newline;                  /* as the first character of <pre> */
};

HtmlNesting *
html_nesting_begin(HtmlText *text)
{
	HtmlNesting *nesting = palloc0(sizeof(HtmlNesting));

	nesting->text = text;
	nesting->capacity = FIRST_CAPACITY;
	nesting->stack = palloc(FIRST_CAPACITY * sizeof(OpenElement));
	nesting->stack[0] =
		(OpenElement){.element = HTML_UNKNOWN_ELEMENT, .box.display = DISPLAY_BLOCK};
	return nesting;
}

static const OpenElement *
current(const HtmlNesting *nesting)
{
	return &nesting->stack[nesting->depth];
}

static int
innermost(const HtmlNesting *nesting, HtmlKind kind)
{
	return current(nesting)->innermost.of_kind[kind];
}

static bool
expects_foreign(const HtmlNesting *nesting)
{
	return current(nesting)->is_foreign && !(current(nesting)->element->traits & TRAIT_HOLDS_HTML);
}

HtmlContext
html_nesting_context(const HtmlNesting *nesting)
{
	const OpenElement *open = current(nesting);
	bool is_raw = !open->is_foreign && (open->element->traits & TRAIT_RAW_TEXT);

	return (HtmlContext){is_raw ? open->element : NULL, expects_foreign(nesting)};
}

static uint32
hash_name(const HtmlToken *tag)
{
	uint32 hash = 0;

	for (size_t i = 0; tag->element == HTML_UNKNOWN_ELEMENT && i < tag->text.length; i++)
	{
		hash = 131 * hash + ((uint8) tag->text.bytes[i] | 0x20);
		CHECK_FOR_INTERRUPTS();
	}
	return hash;
}

static void
close_inside(HtmlNesting *nesting, int depth)
{
	for (; nesting->depth > depth; nesting->depth--)
	{
		const OpenElement *open = current(nesting);

		nesting->depth_of[open->element - html_elements] = open->outer_namesake;
		html_text_close(nesting->text, open->box);
	}
}

/* Closes the element at a depth, unless there is none or it is outside that at the limit. */
static bool
close_within(HtmlNesting *nesting, int depth, int limit)
{
	if (depth == 0 || depth < limit)
		return false;
	close_inside(nesting, depth - 1);
	return true;
}

static void
note_innermost(OpenElement *open, uint16 depth)
{
	int traits = open->element->traits;

	if (open->is_foreign)
		traits = traits & TRAIT_HOLDS_HTML ? TRAIT_SPECIAL | TRAIT_SCOPE : 0;
	else
		open->innermost.html = open->innermost.of_kind[open->element->kind] = depth;
	if (traits & TRAIT_SPECIAL)
		open->innermost.special = depth;
	if ((traits & TRAIT_SPECIAL) && !(traits & TRAIT_WITHIN_ITEM))
		open->innermost.item_limit = depth;
	if (traits & TRAIT_SCOPE)
		open->innermost.scope = depth;
}

static void
open_element(HtmlNesting *nesting, const HtmlToken *tag, bool is_foreign)
{
	uint16 *depth_of = &nesting->depth_of[tag->element - html_elements];
	OpenElement *open;

	if (nesting->depth + 1 == MAX_DEPTH)
		close_inside(nesting, MAX_DEPTH / 2);
	else if (nesting->depth + 1 == nesting->capacity)
	{
		nesting->capacity *= 2;
		nesting->stack = repalloc(nesting->stack, nesting->capacity * sizeof(OpenElement));
	}
	open = &nesting->stack[++nesting->depth];
	*open = (OpenElement){.element = tag->element,
	                      .name_hash = hash_name(tag),
	                      .outer_namesake = *depth_of,
	                      .is_foreign = is_foreign,
	                      .box = html_text_open(nesting->text, tag, is_foreign),
	                      .innermost = open[-1].innermost};
	*depth_of = (uint16) nesting->depth;
	note_innermost(open, *depth_of);
	if (is_foreign ? tag->closes_itself : (tag->element->traits & TRAIT_VOID) != 0)
		close_inside(nesting, nesting->depth - 1);
}

static void
open_implied(HtmlNesting *nesting, Slice name)
{
	open_element(nesting, &(HtmlToken){.element = html_element_named(name)}, false);
}

static bool
close_paragraph(HtmlNesting *nesting)
{
	return close_within(nesting, innermost(nesting, HTML_PARAGRAPH),
	                    Max(current(nesting)->innermost.scope, innermost(nesting, HTML_BUTTON)));
}

static int
table_depth(const HtmlNesting *nesting)
{
	return Max(innermost(nesting, HTML_TABLE), innermost(nesting, HTML_TEMPLATE));
}

/* Goes back to the element that holds such a part. False outside a table, where it is ignored. */
static bool
prepare_table_part(HtmlNesting *nesting, HtmlKind kind)
{
	int parent = table_depth(nesting);

	if (parent == 0)
		return false;
	if (kind == HTML_ROW || kind == HTML_CELL)
		parent = Max(parent, innermost(nesting, HTML_ROW_GROUP));
	if (kind == HTML_CELL)
		parent = Max(parent, innermost(nesting, HTML_ROW));
	close_inside(nesting, parent);
	if (kind == HTML_CELL && parent != innermost(nesting, HTML_ROW))
		open_implied(nesting, LITERAL("tr"));
	return true;
}

/* Closes what a start tag implies the end of. False if the tag is to be ignored. */
static bool
prepare_start(HtmlNesting *nesting, const HtmlElement *element)
{
	Innermost limits = current(nesting)->innermost;
	HtmlKind kind = element->kind;

	switch (kind)
	{
		case HTML_TABLE_PART:
		case HTML_ROW_GROUP:
		case HTML_ROW:
		case HTML_CELL:
			return prepare_table_part(nesting, kind);
		case HTML_LIST_ITEM:
		case HTML_DEFINITION:
			close_within(nesting, limits.of_kind[kind], limits.item_limit);
			break;
		case HTML_TABLE:
		case HTML_BUTTON:
			close_within(nesting, limits.of_kind[kind], limits.scope);
			break;
		case HTML_LINK:
			close_within(nesting, limits.of_kind[kind], limits.special);
			break;
		case HTML_OPTION:
		case HTML_OPTION_GROUP:
			close_within(nesting, limits.of_kind[HTML_OPTION], limits.special);
			close_within(nesting, innermost(nesting, kind), limits.special);
			break;
		case HTML_READING:
		case HTML_RUBY_PART:
			close_within(nesting, Max(limits.of_kind[HTML_READING], limits.of_kind[HTML_RUBY_PART]),
			             nesting->depth);
			break;
		default:
			break;
	}
	if (element->traits & TRAIT_ENDS_PARAGRAPH)
		close_paragraph(nesting);
	if (kind == HTML_HEADING)
		close_within(nesting, innermost(nesting, kind), nesting->depth);
	return true;
}

static void
add_start_tag(HtmlNesting *nesting, const HtmlToken *tag)
{
	const HtmlElement *element = tag->element;

	while (expects_foreign(nesting) && (element->traits & TRAIT_ENDS_FOREIGN))
		close_inside(nesting, nesting->depth - 1);
	if (expects_foreign(nesting) || element->kind == HTML_FOREIGN_ROOT)
		open_element(nesting, tag, true);
	else if (element->kind == HTML_ROOT && nesting->depth_of[element - html_elements] > 0)
		return;
	else if (prepare_start(nesting, element))
	{
		open_element(nesting, tag, false);
		nesting->drops_newline = (element->traits & TRAIT_KEEPS_SPACE) != 0;
	}
}

/* The depth of the innermost element with a tag's name, or 0. */
static int
find_open(const HtmlNesting *nesting, const HtmlToken *tag)
{
	int depth = nesting->depth_of[tag->element - html_elements];
	uint32 hash = hash_name(tag);

	for (int tries = 0; depth > 0 && tries < MAX_UNKNOWN_TRIES; tries++)
	{
		if (nesting->stack[depth].name_hash == hash)
			return depth;
		depth = nesting->stack[depth].outer_namesake;
	}
	return 0;
}

/* The outermost depth that an end tag can reach, given that of the element which it would close. */
static int
reach_of_end_tag(const HtmlNesting *nesting, const HtmlElement *element, int depth)
{
	const Innermost *limits = &current(nesting)->innermost;

	switch (element->kind)
	{
		case HTML_ROOT:
			return MAX_DEPTH;
		case HTML_TEMPLATE:
			return 0;
		case HTML_TABLE:
		case HTML_TABLE_PART:
		case HTML_ROW_GROUP:
		case HTML_ROW:
		case HTML_CELL:
			return table_depth(nesting);
		case HTML_LIST_ITEM:
			return Max(limits->scope, limits->of_kind[HTML_LIST]);
		default:
			break;
	}

	/* To leave a formatting element open around a block changes no text, unless it hides it. */
	if ((element->traits & TRAIT_FORMATTING) && nesting->stack[depth].box.display == DISPLAY_NONE &&
	    nesting->stack[depth - 1].box.display != DISPLAY_NONE)
		return limits->scope;
	return element->traits & TRAIT_SPECIAL ? limits->scope : limits->special;
}

static void
add_end_tag(HtmlNesting *nesting, const HtmlToken *tag)
{
	HtmlKind kind = tag->element->kind;
	int depth = kind == HTML_HEADING ? innermost(nesting, kind) : find_open(nesting, tag);

	if (close_within(nesting, depth, current(nesting)->innermost.html + 1))
		return;
	if (kind == HTML_LINE_BREAK || (kind == HTML_PARAGRAPH && !close_paragraph(nesting)))
		open_implied(nesting, LITERAL("br"));
	else if (kind != HTML_PARAGRAPH && depth > 0)
		close_within(nesting, depth, reach_of_end_tag(nesting, tag->element, depth));
}

static void
add_text(HtmlNesting *nesting, Slice text, bool drops_newline)
{
	EntityRoom room;

	if (drops_newline)
	{
		text = slice_from(text, byte_at(text, 0) == '\r');
		text = slice_from(text, byte_at(text, 0) == '\n');
	}
	while (text.length > 0)
		html_text_add(nesting->text, html_take_decoded(&text, ENTITY_IN_TEXT, &room));
}

void
html_nesting_add(HtmlNesting *nesting, const HtmlToken *token)
{
	bool drops_newline = nesting->drops_newline;

	nesting->drops_newline = false;
	if (token->type == HTML_TOKEN_START_TAG)
		add_start_tag(nesting, token);
	else if (token->type == HTML_TOKEN_END_TAG)
		add_end_tag(nesting, token);
	else if (token->type == HTML_TOKEN_TEXT)
		add_text(nesting, token->text, drops_newline);
	else if (token->type == HTML_TOKEN_LITERAL)
		html_text_add(nesting->text, token->text);
}

void
html_nesting_finish(HtmlNesting *nesting)
{
	close_inside(nesting, 0);
	html_text_finish(nesting->text);
}
