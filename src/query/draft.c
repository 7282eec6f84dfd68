/*
 * draft.c
 *	  Builds a query as a tree and flattens it.
 */
#include "postgres.h"

#include "compat.h"
#include "query/draft.h"

struct Draft
{
	NodeKind kind;
	List *children;
	List *terms;
	uint32 slop;
	Slice path;
};

typedef struct Flattened
{
	StringInfoData nodes;
	StringInfoData terms;
	StringInfoData strings;
} Flattened;

void
drafter_init(Drafter *drafter, bool wildcards)
{
	word_reader_init(&drafter->reader, wildcards);
	drafter->bytes = 0;
	drafter->words = 0;
}

Slice
drafter_accept(Drafter *drafter, Slice source)
{
	drafter->bytes += source.length;
	if (drafter->bytes > (size_t) QUERY_MAX_BYTES)
		ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED), errmsg("search query is too long"),
		        errdetail("A query can have at most %d bytes.", QUERY_MAX_BYTES));
	return charset_unescape(charset_to_utf8(source));
}

/* A copy in which each run of stars is one star. */
static Slice
copy_pattern(Slice word)
{
	char *copy = palloc(word.length);
	size_t length = 0;

	for (size_t i = 0; i < word.length; i++)
		if (word.bytes[i] != '*' || length == 0 || copy[length - 1] != '*')
			copy[length++] = word.bytes[i];
	return (Slice){copy, length};
}

/* Whether nothing but ignored characters stands between a term and the word just read. */
static bool
touches(const DraftTerm *term, const WordReader *reader)
{
	const char *start = reader->text.bytes + reader->start;

	for (const char *at = term->source_end; at < start;)
		if (fold_character(utf8_next(&at, start))->unit_count > 0)
			return false;
	return true;
}

static bool
is_lone_star(const DraftTerm *term)
{
	return term->pattern.length == 1 && term->pattern.bytes[0] == '*';
}

List *
drafter_read_terms(Drafter *drafter, List *terms, Slice text)
{
	WordReader *reader = &drafter->reader;
	DraftTerm *previous = NULL;

	word_reader_start(reader, text);
	while (word_reader_next(reader))
	{
		DraftTerm *term = palloc0(sizeof(DraftTerm));
		bool touching = previous != NULL && touches(previous, reader);

		term->pattern = copy_pattern(reader->word);
		term->unspaced = reader->unspaced;
		term->joined = touching && term->unspaced && previous->unspaced;
		term->source_end = text.bytes + reader->end;

		/* A run of one-character words matches inside longer runs without a star's help. */
		if (touching && previous->unspaced && is_lone_star(term))
		{
			previous = NULL;
			continue;
		}
		if (touching && term->unspaced && is_lone_star(previous))
			terms = list_delete_last(terms);
		else if (++drafter->words > QUERY_MAX_WORDS)
			ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
			        errmsg("search query has too many words"),
			        errdetail("A query can have at most %d words.", QUERY_MAX_WORDS));
		terms = lappend(terms, term);
		previous = term;
	}
	return terms;
}

List *
draft_each_word(List *terms)
{
	List *drafts = NIL;
	ListCell *cell;

	foreach (cell, terms)
	{
		DraftTerm *term = lfirst(cell);

		if (term->joined)
		{
			Draft *run = llast(drafts);

			run->terms = lappend(run->terms, term);
		}
		else
			drafts = lappend(drafts, draft_phrase(list_make1(term), 0));
	}
	return drafts;
}

int
draft_default_edits(Slice pattern)
{
	size_t letters = utf8_count(pattern.bytes, pattern.length);

	for (size_t i = 0; i < pattern.length; i++)
		letters -= pattern.bytes[i] == '*';
	return letters < 3 ? 0 : letters < 6 ? 1 : 2;
}

void
draft_loosen(DraftTerm *term, Tier wildcards, int edits)
{
	Slice word = term->pattern;
	bool infix = wildcards >= TIER_INFIX && utf8_count(word.bytes, word.length) >= TERM_MIN_INFIX;
	char *pattern;

	if (term->unspaced)
		return;
	pattern = psprintf("%s%.*s%s", infix ? "*" : "", (int) word.length, word.bytes,
	                   wildcards >= TIER_PREFIX ? "*" : "");
	term->edits = edits < 0 ? draft_default_edits(word) : edits;
	term->pattern = (Slice){pattern, strlen(pattern)};
}

static Draft *
draft_create(NodeKind kind, List *children)
{
	Draft *draft = palloc0(sizeof(Draft));

	draft->kind = kind;
	draft->children = children;
	return draft;
}

Draft *
draft_phrase(List *terms, uint32 slop)
{
	Draft *draft;

	if (terms == NIL)
		return NULL;
	draft = draft_create(NODE_PHRASE, NIL);
	draft->terms = terms;
	draft->slop = list_length(terms) > 1 ? slop : 0;
	return draft;
}

Draft *
draft_group(NodeKind kind, List *children)
{
	List *kept = NIL;
	ListCell *cell;

	foreach (cell, children)
	{
		Draft *child = lfirst(cell);

		if (child != NULL)
			kept = child->kind == kind ? list_concat(kept, child->children) : lappend(kept, child);
	}
	if (list_length(kept) > 1)
		return draft_create(kind, kept);
	return kept != NIL ? linitial(kept) : NULL;
}

Draft *
draft_not(Draft *child)
{
	return child != NULL ? draft_create(NODE_NOT, list_make1(child)) : NULL;
}

Draft *
draft_scope(Slice path, Draft *child)
{
	Draft *draft;

	if (child == NULL)
		return NULL;
	draft = draft_create(NODE_SCOPE, list_make1(child));
	draft->path = path;
	return draft;
}

static uint32
flatten_string(Flattened *out, Slice string)
{
	appendBinaryStringInfo(&out->strings, string.bytes, (int) string.length);
	return (uint32) (out->strings.len - string.length);
}

static void
flatten(Flattened *out, const Draft *draft)
{
	int start = out->nodes.len;
	QueryNode node = {
		.kind = draft->kind, .first_term = out->terms.len / sizeof(QueryTerm), .slop = draft->slop};
	ListCell *cell;

	appendStringInfoSpaces(&out->nodes, sizeof(node));
	if (draft->kind == NODE_SCOPE)
	{
		node.path_offset = flatten_string(out, draft->path);
		node.path_length = (uint32) draft->path.length;
	}
	foreach (cell, draft->terms)
	{
		const DraftTerm *source = lfirst(cell);
		QueryTerm term = {.offset = flatten_string(out, source->pattern),
		                  .length = (uint32) source->pattern.length,
		                  .edits = source->unspaced || is_lone_star(source) ? 0 : source->edits,
		                  .unspaced = source->unspaced,
		                  .joined = source->joined};

		appendBinaryStringInfo(&out->terms, (char *) &term, sizeof(term));
	}
	foreach (cell, draft->children)
		flatten(out, lfirst(cell));
	node.size = (out->nodes.len - start) / sizeof(node);
	node.term_count = out->terms.len / sizeof(QueryTerm) - node.first_term;
	memcpy(out->nodes.data + start, &node, sizeof(node));
}

SieveQuery *
draft_finish(Draft *root)
{
	SieveQuery header = {.version = QUERY_VERSION};
	Flattened out;

	initStringInfo(&out.nodes);
	initStringInfo(&out.terms);
	initStringInfo(&out.strings);
	appendStringInfoSpaces(&out.nodes, sizeof(header));
	if (root != NULL)
		flatten(&out, root);
	header.node_count = (out.nodes.len - sizeof(header)) / sizeof(QueryNode);
	header.term_count = out.terms.len / sizeof(QueryTerm);
	appendBinaryStringInfo(&out.nodes, out.terms.data, out.terms.len);
	appendBinaryStringInfo(&out.nodes, out.strings.data, out.strings.len);
	memcpy(out.nodes.data, &header, sizeof(header));
	SET_VARSIZE(out.nodes.data, out.nodes.len);
	return (SieveQuery *) out.nodes.data;
}
