/*
 * matcher.h
 *	  Evaluates a program on values, by reading their words.
 */
#ifndef SIEVE_MATCH_MATCHER_H
#define SIEVE_MATCH_MATCHER_H

#include "document/document.h"
#include "match/evaluate.h"

typedef struct Matcher Matcher;

/* Takes the arguments of program_create(). */
extern Matcher *matcher_create(const SieveQuery *query, const QueryNode *root);

/* The matcher for a function's query argument, kept for as long as that stays the same. */
extern Matcher *matcher_for_argument(FunctionCallInfo fcinfo, int argument);

extern Program *matcher_program(const Matcher *matcher);
extern Row *matcher_row(Matcher *matcher);

/* A row is read as: reset, and then each part word by word. */
extern void matcher_reset(Matcher *matcher);
extern void matcher_start_part(Matcher *matcher, Field field);
extern void matcher_add_word(Matcher *matcher, WordReader *reader);
extern void matcher_read_string(Matcher *matcher, Slice path, Slice text);
extern void matcher_drop_last_word(Matcher *matcher);
extern bool matcher_matches(Matcher *matcher);
extern Ranking matcher_rank(Matcher *matcher);

/* Whether any word of a text matches any term. It resets the matcher. */
extern bool matcher_finds_word(Matcher *matcher, Slice text);

/* Resets the matcher and reads all of a document. */
extern void matcher_read_document(Matcher *matcher, Document document);

/* All that for plain text, reading no more of it than the answer needs. */
extern bool matcher_matches_text(Matcher *matcher, Slice text);

#endif
