/*
 * markdown_blocks.h
 *	  Parses CommonMark, with GitHub's tables, struck text and task lists, in linear time.
 *
 * md4c and cmark-gfm both take quadratic time on some pages, in loops that cannot be interrupted,
 * and cmark-gfm's tree can be 200 times the size of the page. This builds no tree, and copies no
 * link's target.
 */
#ifndef SIEVE_MARKUP_MARKDOWN_BLOCKS_H
#define SIEVE_MARKUP_MARKDOWN_BLOCKS_H

#include "markup/markdown_events.h"
#include "markup/markdown_links.h"

/*
 * The source is UTF-8, and its lines end in newlines. Its definitions are added to the labels as
 * they are met, so a link to a later one is only found by a second pass.
 */
extern void markdown_parse(Slice source, LinkLabels *labels, MarkdownListener *listener);

#endif
