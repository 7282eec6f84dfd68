/*
 * html_tokenizer.c
 *	  Reads HTML's tokens. Whatever is left open runs to the end, so no byte is scanned again.
 */
#include "postgres.h"

#include "markup/html_tokenizer.h"
#include "text/scanning.h"

static bool
ends_tag_name(char byte)
{
	return is_white_space(byte) || byte == '/' || byte == '>';
}

static bool
ends_attribute_name(char byte)
{
	return ends_tag_name(byte) || byte == '=';
}

static bool
ends_unquoted_value(char byte)
{
	return is_white_space(byte) || byte == '>';
}

bool
html_has_tag_at(Slice html, size_t at, const char *opening, const char *name)
{
	size_t end = at + strlen(opening);

	if (!has_word_at(html, at, opening) || !has_word_at(html, end, name))
		return false;
	end += strlen(name);
	return end == html.length || ends_tag_name(html.bytes[end]);
}

/* Of two attributes with one name, the first counts. */
static inline void
keep_attribute(Slice *kept, const char *wanted, Slice name, Slice value)
{
	if (name.length == strlen(wanted) && kept->bytes == NULL && has_word_at(name, 0, wanted))
		*kept = value;
}

/* Like the other readers here, it returns the offset after what it has read. */
static size_t
read_attribute(Slice html, size_t at, HtmlToken *token)
{
	size_t end = skip_until(html, at + 1, ends_attribute_name);
	Slice name = slice_between(html, at, end);
	Slice value = {"", 0};

	end = skip_while(html, end, is_white_space);
	if (byte_at(html, end) == '=')
	{
		size_t start = skip_while(html, end + 1, is_white_space);
		char quote = byte_at(html, start);
		bool is_quoted = quote == '"' || quote == '\'';

		start += is_quoted;
		end = is_quoted ? find_byte(html, start, quote)
		                : skip_until(html, start, ends_unquoted_value);
		value = slice_between(html, start, end);
		end += is_quoted;
	}
	keep_attribute(&token->id, "id", name, value);
	keep_attribute(&token->name, "name", name, value);
	keep_attribute(&token->alt, "alt", name, value);
	keep_attribute(&token->hidden, "hidden", name, value);
	return end;
}

static size_t
read_tag(Slice html, HtmlTokenType type, HtmlToken *token)
{
	size_t start = type == HTML_TOKEN_END_TAG ? 2 : 1;
	size_t at = skip_until(html, start, ends_tag_name);

	token->text = slice_between(html, start, at);
	token->element = html_element_named(token->text);
	while (at < html.length && html.bytes[at] != '>')
	{
		CHECK_FOR_INTERRUPTS();
		token->closes_itself = html.bytes[at] == '/';
		at = ends_tag_name(html.bytes[at]) ? at + 1 : read_attribute(html, at, token);
	}
	token->type = at < html.length ? type : HTML_TOKEN_COMMENT;
	return at + 1;
}

/* The dashes that open a comment can also be those that close it. */
static size_t
read_comment(Slice html)
{
	size_t at = 2;

	while ((at = find_word(html, at, "--")) < html.length && byte_at(html, at + 2) != '>' &&
	       !(at >= 4 && has_word_at(html, at, "--!>")))
		at++;
	return find_byte(html, at, '>') + 1;
}

static size_t
read_markup(Slice html, bool is_foreign, HtmlToken *token)
{
	const Slice cdata = LITERAL("<![CDATA[");

	if (is_ascii_letter(html.bytes[1]))
		return read_tag(html, HTML_TOKEN_START_TAG, token);
	if (html.bytes[1] == '/' && is_ascii_letter(byte_at(html, 2)))
		return read_tag(html, HTML_TOKEN_END_TAG, token);
	if (is_foreign && slice_starts_with(html, cdata))
	{
		size_t end = find_word(html, cdata.length, "]]>");

		token->type = HTML_TOKEN_LITERAL;
		token->text = slice_between(html, cdata.length, end);
		return end + strlen("]]>");
	}
	token->type = HTML_TOKEN_COMMENT;
	return has_word_at(html, 0, "<!--") ? read_comment(html) : find_byte(html, 2, '>') + 1;
}

static bool
starts_markup(Slice html)
{
	char next = byte_at(html, 1);

	return html.bytes[0] == '<' && (is_ascii_letter(next) || next == '!' || next == '?' ||
	                                (next == '/' && html.length > 2));
}

static bool
is_angle_bracket(char byte)
{
	return byte == '<' || byte == '>';
}

/* Between <!-- and -->, a script can write the tags of another. */
static size_t
find_script_end(Slice html)
{
	bool in_comment = false;
	bool in_inner_script = false;
	size_t at = 0;

	for (; (at = skip_until(html, at, is_angle_bracket)) < html.length; at++)
	{
		CHECK_FOR_INTERRUPTS();
		if (html_has_tag_at(html, at, "</", "script"))
		{
			if (!in_inner_script)
				break;
			in_inner_script = false;
		}
		else if (has_word_at(html, at, "<!--"))
			in_comment = true;
		else if (in_comment && html_has_tag_at(html, at, "<", "script"))
			in_inner_script = true;
		else if (at >= 2 && has_word_at(html, at - 2, "-->"))
			in_comment = in_inner_script = false;
	}
	return at;
}

static size_t
find_raw_text_end(Slice html, const HtmlElement *element)
{
	size_t at = 0;

	if (element->kind == HTML_SCRIPT)
		return find_script_end(html);
	if (element->kind == HTML_PLAIN_TEXT)
		return html.length;
	while ((at = find_byte(html, at, '<')) < html.length &&
	       !html_has_tag_at(html, at, "</", element->name))
		at++;
	return at;
}

void
html_take_token(Slice *html, HtmlContext context, HtmlToken *token)
{
	size_t length;

	CHECK_FOR_INTERRUPTS();
	*token = (HtmlToken){.type = HTML_TOKEN_TEXT};
	if (context.raw_text != NULL)
	{
		length = find_raw_text_end(*html, context.raw_text);
		if (!(context.raw_text->traits & TRAIT_DECODED))
			token->type = HTML_TOKEN_LITERAL;
	}
	else
		length = starts_markup(*html) ? 0 : find_byte(*html, 1, '<');
	token->text = (Slice){html->bytes, length};
	if (length == 0)
		length = read_markup(*html, context.is_foreign, token);
	*html = slice_from(*html, Min(length, html->length));
}
