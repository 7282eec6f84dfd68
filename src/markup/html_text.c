/*
 * html_text.c
 *	  Separates a page's text where a browser would, and finds its title, headings and their ids.
 */
#include "postgres.h"

#include "markup/html_entities.h"
#include "markup/html_text.h"
#include "text/scanning.h"

/* A longer number is left as it is, so nested superscripts cannot scan the same text for long. */
#define MAX_RAISED_DIGITS 32

void
html_text_init(HtmlText *text, Outline *outline)
{
	*text = (HtmlText){.outline = outline};
	initStringInfo(&text->anchor);
	initStringInfo(&text->readings);
	initStringInfo(&text->title);
	initStringInfo(&text->heading_id);
	initStringInfo(&text->slug_text);
}

/* A single space between two words needs no collapsing, so most lines are copied in one piece. */
static size_t
skip_collapsed(Slice characters, size_t at)
{
	size_t end = skip_until(characters, at, is_white_space);

	while (end > at && end + 1 < characters.length && characters.bytes[end] == ' ' &&
	       !is_white_space(characters.bytes[end + 1]))
		end = skip_until(characters, end + 1, is_white_space);
	return end;
}

static void
append_collapsed(StringInfo out, Slice characters)
{
	for (size_t at = 0; at < characters.length;)
	{
		size_t end = skip_collapsed(characters, at);

		append_long_slice(out, slice_between(characters, at, end));
		if (end < characters.length)
			outline_separate(out, ' ');
		at = skip_while(characters, end, is_white_space);
	}
}

static void
append_characters(HtmlText *text, Slice characters)
{
	if (text->keeps_all_space || text->keeping_space > 0)
		append_with_newlines(&text->outline->text, characters);
	else
		append_collapsed(&text->outline->text, characters);
}

void
html_text_add(HtmlText *text, Slice characters)
{
	if (text->in_title)
		append_collapsed(&text->title, characters);
	if (text->hiding > 0)
		return;
	append_characters(text, characters);
	if (text->in_heading && text->is_markdown)
		append_long_slice(&text->slug_text, characters);
	if (text->anchor.len > 0 && skip_while(characters, 0, is_white_space) < characters.length)
		resetStringInfo(&text->anchor);
}

void
html_text_add_alternative(HtmlText *text, Slice characters)
{
	if (text->hiding == 0)
		append_characters(text, characters);
}

static void
end_block(HtmlText *text)
{
	outline_separate(&text->outline->text, '\n');
	if (text->readings.len == 0 || text->rewriting > 0)
		return;
	append_collapsed(&text->outline->text, slice_of_buffer(&text->readings));
	resetStringInfo(&text->readings);
	outline_separate(&text->outline->text, '\n');
}

static void
separate(HtmlText *text, Display display)
{
	if (display == DISPLAY_BLOCK)
		end_block(text);
	else if (display == DISPLAY_APART)
		outline_separate(&text->outline->text, ' ');
}

static Display
display_of(const HtmlToken *tag, bool is_foreign)
{
	Slice hidden = tag->hidden;

	if (hidden.bytes != NULL &&
	    !(hidden.length == strlen("until-found") && has_word_at(hidden, 0, "until-found")))
		return DISPLAY_NONE;
	return is_foreign && tag->element->display == DISPLAY_BLOCK ? DISPLAY_APART
	                                                            : tag->element->display;
}

static void
set_buffer(StringInfo buffer, const StringInfoData *from)
{
	resetStringInfo(buffer);
	append_long_slice(buffer, slice_of_buffer(from));
}

/* A link to a heading goes by its id, or else by an anchor in it, or else by one before it. */
static void
note_anchor(HtmlText *text, const HtmlToken *tag)
{
	Slice id = tag->id.bytes == NULL && tag->element->kind == HTML_LINK ? tag->name : tag->id;
	EntityRoom room;

	if (id.length == 0)
		return;
	resetStringInfo(&text->anchor);
	while (id.length > 0)
		append_long_slice(&text->anchor, html_take_decoded(&id, ENTITY_IN_ATTRIBUTE, &room));
	if (text->in_heading && !text->has_heading_id)
	{
		set_buffer(&text->heading_id, &text->anchor);
		text->has_heading_id = true;
	}
}

static void
open_heading(HtmlText *text, const HtmlToken *tag)
{
	outline_end_content(text->outline);
	resetStringInfo(&text->slug_text);
	if (text->is_markdown)
		resetStringInfo(&text->anchor);
	set_buffer(&text->heading_id, &text->anchor);
	text->has_heading_id = text->is_markdown && tag->id.length == 0;
	text->in_heading = true;
}

static void
close_heading(HtmlText *text, int level)
{
	text->in_heading = false;
	end_block(text);
	outline_end_heading(text->outline, level, slice_of_buffer(&text->heading_id),
	                    text->is_markdown ? slice_of_buffer(&text->slug_text)
	                                      : slice_trim(slice_of_buffer(&text->outline->text)));
	resetStringInfo(&text->anchor);
}

static void
add_image(HtmlText *text, Slice alt)
{
	EntityRoom room;

	while (alt.length > 0)
		append_collapsed(&text->outline->text, html_take_decoded(&alt, ENTITY_IN_ATTRIBUTE, &room));
}

HtmlBox
html_text_open(HtmlText *text, const HtmlToken *tag, bool is_foreign)
{
	HtmlBox box = {.display = text->hiding > 0 ? DISPLAY_NONE : display_of(tag, is_foreign),
	               .kind = is_foreign ? HTML_ORDINARY : tag->element->kind};

	if (box.display == DISPLAY_NONE)
	{
		text->in_title = box.kind == HTML_TITLE && text->hiding == 0;
		text->hiding++;
		return box;
	}
	separate(text, box.display);
	if (box.kind == HTML_HEADING && !text->in_heading && text->rewriting == 0)
	{
		box.level = tag->element->name[1] - '0';
		open_heading(text, tag);
	}
	note_anchor(text, tag);
	if (box.kind == HTML_IMAGE)
		add_image(text, tag->alt);
	box.start = text->outline->text.len;
	box.keeps_space = (tag->element->traits & TRAIT_KEEPS_SPACE) != 0;
	text->keeping_space += box.keeps_space;
	text->rewriting += box.kind == HTML_SUPERSCRIPT || box.kind == HTML_READING;
	return box;
}

/* A number that is raised is written so, and the tokenizer then tells a footnote from a unit. */
static void
raise_number(StringInfo out, Slice number)
{
	static const char *const raised[] = {"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
	char digits[MAX_RAISED_DIGITS + 1] = {0};

	if (number.length == 0 || number.length > MAX_RAISED_DIGITS ||
	    skip_while(number, 0, is_ascii_digit) < number.length)
		return;
	memcpy(digits, number.bytes, number.length);
	out->len -= (int) number.length;
	if (!charset_can_spell(LITERAL("⁰")))
		appendStringInfo(out, " %s ", digits);
	else
		for (const char *digit = digits; *digit != '\0'; digit++)
			appendStringInfoString(out, raised[*digit - '0']);
}

static void
rewrite(HtmlText *text, HtmlBox box)
{
	StringInfo out = &text->outline->text;
	int start = Min(box.start, out->len);
	Slice content;

	/* A separator can have taken back a space from before the element. */
	while (start < out->len && utf8_is_continuation(out->data[start]))
		start--;
	content = slice_from(slice_of_buffer(out), start);
	if (box.kind == HTML_SUPERSCRIPT)
		raise_number(out, content);
	else
	{
		/* In its place a reading would come between the characters of the word that it explains. */
		append_long_slice(&text->readings, content);
		out->len = start;
	}
	text->rewriting--;
}

void
html_text_close(HtmlText *text, HtmlBox box)
{
	if (box.display == DISPLAY_NONE)
	{
		if (text->in_title)
			outline_offer_title(text->outline, slice_of_buffer(&text->title));
		resetStringInfo(&text->title);
		text->in_title = false;
		text->hiding--;
		return;
	}
	text->keeping_space -= box.keeps_space;
	if (box.level > 0)
		close_heading(text, box.level);
	else if (box.kind == HTML_SUPERSCRIPT || box.kind == HTML_READING)
		rewrite(text, box);
	separate(text, box.display);
}

void
html_text_finish(HtmlText *text)
{
	end_block(text);
	outline_end_content(text->outline);
}
