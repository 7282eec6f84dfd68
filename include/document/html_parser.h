/*
 * html_parser.h
 *	  Parses HTML as browsers do, within limits of memory and work.
 */
#ifndef SIEVE_DOCUMENT_HTML_PARSER_H
#define SIEVE_DOCUMENT_HTML_PARSER_H

#include <gumbo.h>

#include "slice.h"

/* Takes UTF-8, which it may change. The tree lies in the current memory context. */
extern const GumboNode *html_parse(StringInfo html);

/* Makes the start tags with that name, from an offset on, those of an unknown element. */
extern void html_disable_tag(StringInfo html, const char *name, int from);

/* The offset of the last end tag with that name, or 0. */
extern int html_find_last_end_tag(const StringInfoData *html, const char *name);

#endif
