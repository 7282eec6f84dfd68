/*
 * text_form.h
 *	  Prints all that a search was made from, and reads that back.
 *
 *	  {search language=english rows=1400 lengths=8,1,150 how:stop pasword:12~1 =wi-fi:3} typed text
 *
 * The settings come first, then synonyms such as "nyc>new-york", related words such as "router^40",
 * the stop words, and the term statistics: the rows of each key of search/term_table.h, and its
 * edits. A missing one is 0.
 */
#ifndef SIEVE_SEARCH_TEXT_FORM_H
#define SIEVE_SEARCH_TEXT_FORM_H

#include "search/statistics.h"

typedef struct TextForm
{
	SearchOptions options;
	CollectionStatistics collection;
	TermTable terms;
} TextForm;

/* False unless the source, in the server's encoding, is a whole text form. */
extern bool text_form_parse(Slice source, TextForm *form);

/* In UTF-8. */
extern Slice text_form_print(const Proposal *proposal, CollectionStatistics collection,
                             const TermTable *terms);

#endif
