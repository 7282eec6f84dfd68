/*
 * query.h
 *	  The stored form of sieve_query.
 *
 * A query is a header, its nodes in prefix order, its terms in order of appearance, and their
 * strings in UTF-8. A *search*, which is what sieve_search() makes, has a SearchHeader before its
 * strings. A query has no padding of unknown content, so equal queries have equal bytes.
 */
#ifndef SIEVE_QUERY_QUERY_H
#define SIEVE_QUERY_QUERY_H

#include "fmgr.h"

#include "kernel/relevance.h"
#include "text/word_key.h"

#define QUERY_MAX_BYTES (1024 * 1024)
#define QUERY_MAX_WORDS 4096
#define QUERY_MAX_DEPTH 64
#define QUERY_MAX_SLOP PG_INT32_MAX

/* The fewest characters that sieve_fuzzy() looks for inside other words. */
#define TERM_MIN_INFIX 3

/* Earlier ones have the same layout; see search/query_type.h. */
#define QUERY_VERSION 3

/* Is added to the version of a search. */
#define QUERY_IS_SEARCH 0x10000

typedef enum NodeKind
{
	NODE_PHRASE, /* one term or more; the only kind of leaf */
	NODE_AND,
	NODE_OR,
	NODE_NOT,
	NODE_SCOPE,
	NODE_OPTIONAL /* always holds; a search ranks by its children */
} NodeKind;

typedef struct QueryNode
{
	uint32 kind;
	uint32 size;       /* nodes in the subtree, itself included */
	uint32 first_term; /* the subtree's terms */
	uint32 term_count;
	uint32 slop;        /* NODE_PHRASE: other words allowed between neighbours */
	uint32 path_offset; /* NODE_SCOPE: its keys, each ended by a zero byte */
	uint32 path_length;
} QueryNode;

/*
 * A term matches the words that fit its pattern, in which '*' is a wildcard, and also those
 * within its edits of the pattern's letters. One with a reach has the rest of its key after that.
 */
typedef struct QueryTerm
{
	uint32 offset;
	uint32 length;
	uint8 edits;
	bool unspaced; /* a character of a script written without spaces */
	bool joined;   /* typed in one run with the term before it, so slop does not apply */
	uint8 reach;   /* what else it matches, in a search */
} QueryTerm;

#define REACH_FORMS 1      /* its inflections in the search's language */
#define REACH_PIECES 2     /* words of which it is a piece, or a run of pieces */
#define REACH_LETTERS 4    /* but its wildcard stands for no digit, dot or underscore */
#define REACH_SPELLING 8   /* but other accents count as an edit */
#define REACH_COMPOUNDS 16 /* only the words of which one of its forms is a part */
#define REACH_SYLLABLES 32 /* the Korean syllables that it can become */

/* How the phrase that starts with a term counts in a search. */
typedef struct TermUse
{
	uint16 group;
	uint8 share; /* out of SHARE_ONE; 0 if the phrase only decides what matches */
	bool is_typed;
} TermUse;

/* A RelevanceGroup for each group follows, and then a TermUse for each term. */
typedef struct SearchHeader
{
	uint32 language_offset;
	uint32 language_length;
	uint32 text_form_offset; /* the search's text form; see search/text_form.h */
	uint32 text_form_length;
	float share_found; /* of the index's rows, that its words alone find; 0 if that is not known */
	uint32 has_conditions; /* there is more to matching than having one of the words */
	Relevance relevance;
} SearchHeader;

typedef struct SieveQuery
{
	int32 vl_len_;
	uint32 version;
	uint32 node_count; /* 0 for the empty query */
	uint32 term_count;
	QueryNode nodes[FLEXIBLE_ARRAY_MEMBER];
} SieveQuery;

StaticAssertDecl(sizeof(SieveQuery) == 16 && sizeof(QueryNode) == 28 && sizeof(QueryTerm) == 12 &&
                     sizeof(TermUse) == 4 && sizeof(SearchHeader) == 68 &&
                     sizeof(RelevanceGroup) == 8,
                 "the layout of sieve_query is stored on disk");

#define foreach_child(child, node) \
	for (const QueryNode *(child) = (node) + 1; (child) < (node) + (node)->size; \
	     (child) += (child)->size)

static inline const QueryTerm *
query_terms(const SieveQuery *query)
{
	return (const QueryTerm *) (query->nodes + query->node_count);
}

static inline Slice
query_string(const SieveQuery *query, uint32 offset, uint32 length)
{
	return (Slice){(const char *) (query_terms(query) + query->term_count) + offset, length};
}

static inline Slice
query_term_pattern(const SieveQuery *query, uint32 term)
{
	return key_word(
		query_string(query, query_terms(query)[term].offset, query_terms(query)[term].length));
}

static inline Slice
query_scope_path(const SieveQuery *query, const QueryNode *scope)
{
	return query_string(query, scope->path_offset, scope->path_length);
}

/* NULL if the query ranks by the strict hierarchy. */
static inline const SearchHeader *
query_search(const SieveQuery *query)
{
	return query->version & QUERY_IS_SEARCH ? (const SearchHeader *) query_string(query, 0, 0).bytes
	                                        : NULL;
}

static inline const TermUse *
search_term_uses(const SearchHeader *search)
{
	return (const TermUse *) (relevance_groups(&search->relevance) + search->relevance.group_count);
}

/* The strict syntax, in the server's encoding. */
extern SieveQuery *query_parse(Slice source);
extern char *query_print(const SieveQuery *query);

#endif
