/*
 * html.c
 *	  sieve_html(), which reads a page in one pass: tokens, their nesting, the text, the outline.
 */
#include "postgres.h"

#include "compat.h"
#include "markup/html_nesting.h"

SQL_FUNCTION(sieve_html);

static void
read_page(Outline *outline, Slice html)
{
	HtmlText text;
	HtmlNesting *nesting;
	HtmlToken token;

	html_text_init(&text, outline);
	nesting = html_nesting_begin(&text);
	while (html.length > 0)
	{
		html_take_token(&html, html_nesting_context(nesting), &token);
		html_nesting_add(nesting, &token);
	}
	html_nesting_finish(nesting);
}

Datum
sieve_html(PG_FUNCTION_ARGS)
{
	Outline outline;

	if (PG_ARGISNULL(0) && PG_ARGISNULL(1))
		PG_RETURN_NULL();
	outline_begin(&outline, fcinfo);
	if (!PG_ARGISNULL(0))
		read_page(&outline, outline_page_source(fcinfo));
	return outline_finish(&outline);
}
