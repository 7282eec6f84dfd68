/*
 * draft.h
 *	  A query under construction, for the parser and the constructor functions.
 *
 * NULL is the draft with no words. Every operator drops it, so that stray syntax has no effect.
 */
#ifndef SIEVE_QUERY_DRAFT_H
#define SIEVE_QUERY_DRAFT_H

#include "nodes/pg_list.h"

#include "query/term.h"
#include "text/words.h"

typedef struct Draft Draft;

typedef struct DraftTerm
{
	Slice pattern;
	int edits;
	bool unspaced;
	bool joined;
	const char *source_end; /* where it ends in the text that it was read from */
} DraftTerm;

/* Holds one query to the limits on its text and words. */
typedef struct Drafter
{
	WordReader reader;
	size_t bytes;
	int words;
} Drafter;

extern void drafter_init(Drafter *drafter, bool wildcards);

/* Counts text in the server's encoding against the limit, and returns it in UTF-8. */
extern Slice drafter_accept(Drafter *drafter, Slice source);

/* Appends a DraftTerm for each word. */
extern List *drafter_read_terms(Drafter *drafter, List *terms, Slice text);

/* Each term by itself, except that joined terms stay together as a phrase. */
extern List *draft_each_word(List *terms);

/* The edits that a bare '~' allows for a pattern. */
extern int draft_default_edits(Slice pattern);

/*
 * Lets a plain word match as a prefix, and as an infix if it is long enough, up to the tier given;
 * and within some edits, -1 being the default. One-character words stay exact.
 */
extern void draft_loosen(DraftTerm *term, Tier wildcards, int edits);

extern Draft *draft_phrase(List *terms, uint32 slop);
extern Draft *draft_group(NodeKind kind, List *children);
extern Draft *draft_not(Draft *child);
extern Draft *draft_scope(Slice path, Draft *child);
extern SieveQuery *draft_finish(Draft *root);

/* Reads keys with dots between them into a scope's path. Returns where they end, or NULL. */
extern const char *path_parse(const char *at, const char *end, const char *stops, StringInfo path);
extern void path_print(Slice path, StringInfo out);

#endif
