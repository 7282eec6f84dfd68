/*
 * builder.c
 *	  Builds a query as a tree and flattens it.
 */
#include "postgres.h"

#include "compat.h"
#include "query/builder.h"

struct QueryTree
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
	TermUse *uses; /* NULL unless it is a search */
} Flattened;

void
query_builder_init(QueryBuilder *builder, bool wildcards)
{
	word_reader_init(&builder->reader, wildcards);
	builder->bytes = 0;
	builder->words = 0;
}

Slice
query_builder_accept(QueryBuilder *builder, Slice source)
{
	builder->bytes += source.length;
	if (builder->bytes > (size_t) QUERY_MAX_BYTES)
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
touches(const ParsedTerm *term, const WordReader *reader)
{
	const char *start = reader->text.bytes + reader->start;

	return start <= term->source_end ||
	       text_has_no_units((Slice){term->source_end, start - term->source_end});
}

static bool
is_lone_star(const ParsedTerm *term)
{
	return term->pattern.length == 1 && term->pattern.bytes[0] == '*';
}

List *
query_builder_read_terms(QueryBuilder *builder, List *terms, Slice text)
{
	WordReader *reader = &builder->reader;
	ParsedTerm *previous = NULL;

	word_reader_start(reader, text);
	while (word_reader_next(reader))
	{
		bool touching = previous != NULL && touches(previous, reader);
		ParsedTerm *term;

		/* Only a phrase has gaps, and it gets them when it is made. */
		if (word_is_gap(reader->word))
			continue;
		term = palloc0(sizeof(ParsedTerm));
		term->pattern = copy_pattern(reader->word);
		if (memchr(reader->word.bytes, '*', reader->word.length) == NULL)
			term->key_rest = slice_copy(slice_from(word_reader_key(reader), reader->word.length));
		term->unspaced = reader->unspaced;
		term->joined = touching && term->unspaced && previous->unspaced;
		term->has_sign = word_ends_in_sign(reader->word);
		term->source_start = text.bytes + reader->start;
		term->source_end = text.bytes + reader->end;
		if (word_is_sign(reader->word))
			term->joined = previous->has_sign = true;

		/* A run of one-character words matches inside longer runs without a star's help. */
		if (touching && previous->unspaced && is_lone_star(term))
		{
			previous = NULL;
			continue;
		}
		if (touching && term->unspaced && is_lone_star(previous))
			terms = list_delete_last(terms);
		else if (++builder->words > QUERY_MAX_WORDS)
			ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
			        errmsg("search query has too many words"),
			        errdetail("A query can have at most %d words.", QUERY_MAX_WORDS));
		terms = lappend(terms, term);
		previous = term;
	}
	return terms;
}

List *
query_tree_each_word(List *terms)
{
	List *trees = NIL;
	ListCell *cell;

	foreach (cell, terms)
	{
		ParsedTerm *term = lfirst(cell);

		if (term->joined)
		{
			QueryTree *run = llast(trees);

			run->terms = lappend(run->terms, term);
		}
		else
			trees = lappend(trees, query_tree_phrase(list_make1(term), 0));
	}
	return trees;
}

int
query_default_edits(Slice pattern)
{
	size_t letters = utf8_count(pattern.bytes, pattern.length);

	for (size_t i = 0; i < pattern.length; i++)
		letters -= pattern.bytes[i] == '*';
	return letters < 3 ? 0 : letters < 6 ? 1 : 2;
}

void
parsed_term_loosen(ParsedTerm *term, Tier wildcards, int edits)
{
	Slice word = term->pattern;
	bool infix = wildcards >= TIER_INFIX && utf8_count(word.bytes, word.length) >= TERM_MIN_INFIX;
	char *pattern;

	if (term->unspaced || term->has_sign)
		return;
	pattern = psprintf("%s%.*s%s", infix ? "*" : "", (int) word.length, word.bytes,
	                   wildcards >= TIER_PREFIX ? "*" : "");
	term->edits = edits < 0 ? query_default_edits(word) : edits;
	term->pattern = (Slice){pattern, strlen(pattern)};
}

Slice
parsed_term_key(const ParsedTerm *term)
{
	return term->reach != 0 && term->key_rest.length > 0
	           ? slice_concatenate(term->pattern, term->key_rest)
	           : term->pattern;
}

static QueryTree *
query_tree_create(NodeKind kind, List *children)
{
	QueryTree *tree = palloc0(sizeof(QueryTree));

	tree->kind = kind;
	tree->children = children;
	return tree;
}

/* Korean that was typed with a space matches only where the text has one. */
static List *
with_gaps(List *terms)
{
	static ParsedTerm gap = {.pattern = {WORD_GAP, 1}, .unspaced = true};
	List *result = NIL;
	ListCell *cell;

	foreach (cell, terms)
	{
		ParsedTerm *term = lfirst(cell);

		if (result != NIL && !term->joined && word_is_hangul(term->pattern) &&
		    word_is_hangul(((ParsedTerm *) llast(result))->pattern))
			result = lappend(result, &gap);
		result = lappend(result, term);
	}
	return result;
}

QueryTree *
query_tree_phrase(List *terms, uint32 slop)
{
	QueryTree *tree;

	if (terms == NIL)
		return NULL;
	tree = query_tree_create(NODE_PHRASE, NIL);
	tree->terms = slop == 0 ? with_gaps(terms) : terms;
	tree->slop = list_length(terms) > 1 ? slop : 0;
	return tree;
}

QueryTree *
query_tree_group(NodeKind kind, List *children)
{
	List *kept = NIL;
	ListCell *cell;

	foreach (cell, children)
	{
		QueryTree *child = lfirst(cell);

		if (child != NULL)
			kept = child->kind == kind ? list_concat(kept, child->children) : lappend(kept, child);
	}
	if (list_length(kept) > 1)
		return query_tree_create(kind, kept);
	return kept != NIL ? linitial(kept) : NULL;
}

QueryTree *
query_tree_not(QueryTree *child)
{
	return child != NULL ? query_tree_create(NODE_NOT, list_make1(child)) : NULL;
}

QueryTree *
query_tree_optional(List *children)
{
	return children != NIL ? query_tree_create(NODE_OPTIONAL, children) : NULL;
}

QueryTree *
query_tree_scope(Slice path, QueryTree *child)
{
	QueryTree *tree;

	if (child == NULL)
		return NULL;
	tree = query_tree_create(NODE_SCOPE, list_make1(child));
	tree->path = path;
	return tree;
}

static uint32
flatten_string(Flattened *out, Slice string)
{
	appendBinaryStringInfo(&out->strings, string.bytes, (int) string.length);
	return (uint32) (out->strings.len - string.length);
}

static void
flatten(Flattened *out, const QueryTree *tree)
{
	int start = out->nodes.len;
	QueryNode node = {
		.kind = tree->kind, .first_term = out->terms.len / sizeof(QueryTerm), .slop = tree->slop};
	ListCell *cell;

	appendStringInfoSpaces(&out->nodes, sizeof(node));
	if (tree->kind == NODE_SCOPE)
	{
		node.path_offset = flatten_string(out, tree->path);
		node.path_length = (uint32) tree->path.length;
	}
	foreach (cell, tree->terms)
	{
		const ParsedTerm *source = lfirst(cell);
		Slice key = parsed_term_key(source);
		QueryTerm term = {.offset = flatten_string(out, key),
		                  .length = (uint32) key.length,
		                  .edits = source->unspaced || is_lone_star(source) ||
		                                   word_is_sign(source->pattern)
		                               ? 0
		                               : source->edits,
		                  .unspaced = source->unspaced,
		                  .joined = source->joined,
		                  .reach = source->reach};

		if (out->uses != NULL)
			out->uses[out->terms.len / sizeof(term)] = source->use;

		appendBinaryStringInfo(&out->terms, (char *) &term, sizeof(term));
	}
	foreach (cell, tree->children)
		flatten(out, lfirst(cell));
	node.size = (out->nodes.len - start) / sizeof(node);
	node.term_count = out->terms.len / sizeof(QueryTerm) - node.first_term;
	memcpy(out->nodes.data + start, &node, sizeof(node));
}

static void
begin_flattening(Flattened *out)
{
	initStringInfo(&out->nodes);
	initStringInfo(&out->terms);
	initStringInfo(&out->strings);
	appendStringInfoSpaces(&out->nodes, sizeof(SieveQuery));
	out->uses = NULL;
}

static SieveQuery *
finish_flattening(Flattened *out, uint32 version)
{
	SieveQuery header = {.version = version,
	                     .node_count = (out->nodes.len - sizeof(header)) / sizeof(QueryNode),
	                     .term_count = out->terms.len / sizeof(QueryTerm)};

	appendBinaryStringInfo(&out->nodes, out->terms.data, out->terms.len);
	appendBinaryStringInfo(&out->nodes, out->strings.data, out->strings.len);
	memcpy(out->nodes.data, &header, sizeof(header));
	SET_VARSIZE(out->nodes.data, out->nodes.len);
	return (SieveQuery *) out->nodes.data;
}

SieveQuery *
query_tree_flatten(QueryTree *root)
{
	Flattened out;

	begin_flattening(&out);
	if (root != NULL)
		flatten(&out, root);
	return finish_flattening(&out, QUERY_VERSION);
}

static int
count_terms(const QueryTree *tree)
{
	int count = list_length(tree->terms);
	ListCell *cell;

	foreach (cell, tree->children)
		count += count_terms(lfirst(cell));
	return count;
}

SieveQuery *
query_tree_flatten_search(QueryTree *root, SearchHeader header, const RelevanceGroup *groups,
                          Slice language, Slice text_form)
{
	size_t group_bytes = header.relevance.group_count * sizeof(RelevanceGroup);
	size_t use_bytes = root != NULL ? count_terms(root) * sizeof(TermUse) : 0;
	Flattened out;

	begin_flattening(&out);
	appendStringInfoSpaces(&out.strings, (int) (sizeof(header) + group_bytes + use_bytes));
	out.uses = palloc(use_bytes);
	header.language_offset = flatten_string(&out, language);
	header.language_length = (uint32) language.length;
	header.text_form_offset = flatten_string(&out, text_form);
	header.text_form_length = (uint32) text_form.length;
	if (root != NULL)
		flatten(&out, root);
	memcpy(out.strings.data, &header, sizeof(header));
	memcpy(out.strings.data + sizeof(header), groups, group_bytes);
	memcpy(out.strings.data + sizeof(header) + group_bytes, out.uses, use_bytes);
	return finish_flattening(&out, QUERY_VERSION | QUERY_IS_SEARCH);
}

List *
words_read(Slice text)
{
	QueryBuilder builder;

	query_builder_init(&builder, false);
	return query_builder_read_terms(&builder, NIL, text);
}

void
words_spell(List *terms, bool keeps_accents, ByteVector *out)
{
	ListCell *cell;

	foreach (cell, terms)
	{
		const ParsedTerm *term = lfirst(cell);
		Slice word = keeps_accents ? parsed_term_spelling(term) : term->pattern;

		if (cell != list_head(terms) && !term->joined)
			*vector_add(out) = '-';
		bytes_append(out, word.bytes, word.length);
	}
}
