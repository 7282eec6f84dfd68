/*
 * markdown_links.h
 *	  The syntax of Markdown's links. Their targets are only skipped.
 *
 * Each function that takes an offset returns the one after what it reads, or 0 if that is not
 * there.
 */
#ifndef SIEVE_MARKUP_MARKDOWN_LINKS_H
#define SIEVE_MARKUP_MARKDOWN_LINKS_H

#include "markup/name_table.h"

/* The labels that a page defines. */
typedef struct LinkLabels
{
	NameTable defined;
	StringInfoData folded;
} LinkLabels;

extern void link_labels_init(LinkLabels *labels);

/* Notes the definitions that a paragraph starts with, and returns the rest of it. */
extern Slice link_take_definitions(LinkLabels *labels, Slice paragraph);

/* What makes a link of the text between two brackets: a target, a label, or the text itself. */
extern size_t link_skip_target(LinkLabels *labels, Slice text, size_t opening, size_t closing);

/* A URL or an e-mail address in angle brackets. */
extern size_t link_skip_autolink(Slice text, size_t at);

#endif
