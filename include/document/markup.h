/*
 * markup.h
 *	  The small pieces of markup around Markdown: front matter, HTML and heading slugs. All UTF-8.
 */
#ifndef SIEVE_DOCUMENT_MARKUP_H
#define SIEVE_DOCUMENT_MARKUP_H

#include "text/charset.h"

/* Drops a byte-order mark and YAML or TOML front matter. *title gets its title, or NULL bytes. */
extern Slice markup_skip_front_matter(Slice source, Slice *title);

/* Appends what an entity such as "&eacute;" stands for. */
extern void markup_append_entity(StringInfo out, Slice entity);

/* Appends the text of some HTML, without its tags, comments, scripts and styles. */
extern void markup_append_html_text(StringInfo out, Slice html);

extern void markup_append_escaped(StringInfo out, Slice text);

/* The anchor that GitHub gives a heading, before any number that tells it from an earlier one. */
extern char *markup_slug(Slice heading);

#endif
