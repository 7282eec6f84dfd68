/*
 * builder.h
 *	  A query under construction, for the parser and the constructor functions.
 *
 * NULL is the tree with no words. Every operator drops it, so that stray syntax has no effect.
 */
#ifndef SIEVE_QUERY_BUILDER_H
#define SIEVE_QUERY_BUILDER_H

#include "nodes/pg_list.h"

#include "kernel/score.h"
#include "query/query.h"
#include "text/tokenizer.h"

typedef struct QueryTree QueryTree;

typedef struct ParsedTerm
{
	Slice pattern;
	Slice key_rest; /* what follows the word in its key */
	int edits;
	bool unspaced;
	bool joined;
	bool has_sign; /* it is, or is part of, a name such as C++, which is never loosened */
	const char *source_start; /* where it stands in the text that it was read from */
	const char *source_end;
	uint8 reach;
	TermUse use;
} ParsedTerm;

/* Holds one query to the limits on its text and words. */
typedef struct QueryBuilder
{
	WordReader reader;
	size_t bytes;
	int words;
} QueryBuilder;

extern void query_builder_init(QueryBuilder *builder, bool wildcards);

/* Counts text in the server's encoding against the limit, and returns it in UTF-8. */
extern Slice query_builder_accept(QueryBuilder *builder, Slice source);

/* Appends a ParsedTerm for each word. */
extern List *query_builder_read_terms(QueryBuilder *builder, List *terms, Slice text);

/* The same for UTF-8 text that has no wildcards. */
extern List *words_read(Slice text);

/* Appends ParsedTerms, with hyphens where there were spaces. They read back as the same. */
extern void words_spell(List *terms, bool keeps_accents, ByteVector *out);

/* As the query will have it. */
extern Slice parsed_term_key(const ParsedTerm *term);

static inline Slice
parsed_term_spelling(const ParsedTerm *term)
{
	return term->key_rest.length > 0 && term->key_rest.bytes[0] == SPELLING_MARK
	           ? key_word(slice_from(term->key_rest, 1))
	           : term->pattern;
}

static inline ParsedTerm *
parsed_term_copy(const ParsedTerm *term)
{
	return memcpy(palloc(sizeof(ParsedTerm)), term, sizeof(ParsedTerm));
}

/* Each term by itself, except that joined terms stay together as a phrase. */
extern List *query_tree_each_word(List *terms);

/* The edits that a bare '~' allows for a pattern. */
extern int query_default_edits(Slice pattern);

/*
 * Lets a plain word match as a prefix, and as an infix if it is long enough, up to the tier given;
 * and within some edits, -1 being the default. One-character words stay exact.
 */
extern void parsed_term_loosen(ParsedTerm *term, Tier wildcards, int edits);

extern QueryTree *query_tree_phrase(List *terms, uint32 slop);
extern QueryTree *query_tree_group(NodeKind kind, List *children);
extern QueryTree *query_tree_not(QueryTree *child);
extern QueryTree *query_tree_scope(Slice path, QueryTree *child);
extern QueryTree *query_tree_optional(List *children);
extern SieveQuery *query_tree_flatten(QueryTree *root);

/* The header's offsets and lengths are filled in. */
extern SieveQuery *query_tree_flatten_search(QueryTree *root, SearchHeader header,
                                             const RelevanceGroup *groups, Slice language,
                                             Slice text_form);

/* Reads keys with dots between them into a scope's path. Returns where they end, or NULL. */
extern const char *path_parse(const char *at, const char *end, const char *stops, StringInfo path);
extern void path_print(Slice path, StringInfo out);

#endif
