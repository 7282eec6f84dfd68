/*
 * suggest.c
 *	  sieve_suggest(): the commonest words that complete a prefix, or else are near it.
 *
 * A first reading takes each segment's commonest visible words, and a second adds up their rows
 * over all segments. The counts include rows that are dead or invisible, and so are estimates.
 */
#include "postgres.h"

#include "funcapi.h"
#include "lib/pairingheap.h"
#include "miscadmin.h"

#include "compat.h"
#include "index/sieve/functions/visible_words.h"
#include "match/term.h"
#include "query/builder.h"
#include "text/word_table.h"

SQL_FUNCTION(sieve_suggest);

/* A word can be common overall and not quite make the list of any one segment. */
#define SPARE_CANDIDATES 20

typedef struct Suggestion
{
	Slice word;
	int distance;
	int64 rows;
} Suggestion;

typedef struct Suggester
{
	IndexVisitor visitor; /* first, so that a Reading is also its Suggester */
	MemoryContext memory;
	Slice prefix;
	const Term *near; /* NULL while looking for completions */
	int64 per_segment;
	word_table_hash *numbers;
	VECTOR(Suggestion) suggestions;
} Suggester;

/* A branch of the tree, or just its own word. */
typedef struct Lead
{
	pairingheap_node node;
	Branch branch;
	uint32 rows;
	bool is_word;
} Lead;

static Suggestion *
note_word(Suggester *suggester, Slice word)
{
	bool found;
	TableWord *entry = word_table_insert(suggester->numbers, word, &found);

	if (!found)
	{
		MemoryContext caller = MemoryContextSwitchTo(suggester->memory);

		entry->word = slice_copy(word);
		entry->number = (uint32) suggester->suggestions.count;
		*vector_add(&suggester->suggestions) =
			(Suggestion){.word = entry->word,
		                 .distance = suggester->near != NULL
		                                 ? levenshtein_word_distance(&suggester->near->automaton,
		                                                             word.bytes, word.length)
		                                 : 0};
		MemoryContextSwitchTo(caller);
	}
	return &suggester->suggestions.items[entry->number];
}

static bool
note_if_visible(Suggester *suggester, Vocabulary *vocabulary, uint32 key)
{
	Slice word = slice_copy(vocabulary_word(vocabulary, key));
	bool visible = !word_is_marker(word) && word_is_visible(&suggester->visitor, vocabulary, word);

	if (visible)
		note_word(suggester, word);
	pfree(unconstify(char *, word.bytes));
	return visible;
}

static int
compare_leads(const pairingheap_node *first, const pairingheap_node *second, void *unused UNUSED)
{
	const Lead *a = (const Lead *) first;
	const Lead *b = (const Lead *) second;

	if (a->rows != b->rows)
		return a->rows > b->rows ? 1 : -1;
	return a->branch.first_key < b->branch.first_key ? 1 : -1;
}

static void
add_lead(pairingheap *leads, Branch branch, uint32 rows, bool is_word)
{
	Lead *lead = palloc(sizeof(Lead));

	*lead = (Lead){.branch = branch, .rows = rows, .is_word = is_word};
	pairingheap_add(leads, &lead->node);
}

static void
split_lead(pairingheap *leads, const Vocabulary *vocabulary, Branch branch)
{
	Segment *segment = vocabulary->segment;
	bool is_root = branch.offset == vocabulary->root.branch.offset;
	Branch children[UINT8_MAX + 1];
	uint32 count = 0;
	RadixNode node;

	radix_read_node(segment, branch, &node);
	if (node.postings.rows > 0)
		add_lead(leads, branch, node.postings.rows, true);
	for (uint32 i = 0; i < node.children; i++)
		if (node.table[i] != PIECE_MARK || !is_root)
			children[count++] = radix_child(segment, &node, i);
	for (uint32 i = 0; i < count; i++)
	{
		radix_read_node(segment, children[i], &node);
		add_lead(leads, children[i], node.most_rows, false);
	}
}

static void
find_completions(Suggester *suggester, Vocabulary *vocabulary)
{
	pairingheap *leads = pairingheap_allocate(compare_leads, NULL);
	Descent descent;

	if (radix_descend(vocabulary->segment, &vocabulary->root, suggester->prefix, &descent))
		split_lead(leads, vocabulary, descent.node.branch);
	for (int64 found = 0; found < suggester->per_segment && !pairingheap_is_empty(leads);)
	{
		Lead *lead = (Lead *) pairingheap_remove_first(leads);

		CHECK_FOR_INTERRUPTS();
		if (lead->is_word)
			found += note_if_visible(suggester, vocabulary, lead->branch.first_key);
		else
			split_lead(leads, vocabulary, lead->branch);
		pfree(lead);
	}
}

static void
gather_from_segment(IndexVisitor *visitor, Segment *segment)
{
	Suggester *suggester = (Suggester *) visitor;
	Vocabulary *vocabulary = vocabulary_open(segment);
	MatchingKeys words;

	if (suggester->near == NULL)
	{
		find_completions(suggester, vocabulary);
		return;
	}
	vector_init(&words);
	vocabulary_expand(vocabulary, suggester->near, TIER_FUZZY2, &words);
	for (const MatchingKey *word = words.items; word < words.items + words.count; word++)
		note_if_visible(suggester, vocabulary, word->number);
}

static void
gather_from_value(IndexVisitor *visitor, ItemPointerData tid, const struct varlena *value)
{
	Suggester *suggester = (Suggester *) visitor;
	ListCell *cell;

	foreach (cell, visible_words(visitor, tid, value))
	{
		Slice word = *(Slice *) lfirst(cell);

		if (suggester->near != NULL ? term_tier(suggester->near, word) != TIER_NONE
		                            : slice_starts_with(word, suggester->prefix))
			note_word(suggester, word)->rows++;
	}
}

static void
count_in_segment(IndexVisitor *visitor, Segment *segment)
{
	Suggester *suggester = (Suggester *) visitor;
	Vocabulary *vocabulary = vocabulary_open(segment);

	for (size_t i = 0; i < suggester->suggestions.count; i++)
	{
		Suggestion *suggestion = &suggester->suggestions.items[i];

		CHECK_FOR_INTERRUPTS();
		suggestion->rows += (int64) vocabulary_count(vocabulary, suggestion->word);
	}
}

static int
compare_suggestions(const void *first, const void *second)
{
	const Suggestion *a = first;
	const Suggestion *b = second;

	if (a->distance != b->distance)
		return a->distance - b->distance;
	return a->rows != b->rows ? (a->rows < b->rows ? 1 : -1) : slice_compare(a->word, b->word);
}

/* The last word of what has been typed, with its default edits. It is empty if there is none. */
static Term
read_last_word(Slice text)
{
	Term term = {.letters = {"", 0}};
	QueryBuilder builder;
	List *terms;

	query_builder_init(&builder, false);
	terms = query_builder_read_terms(&builder, NIL, query_builder_accept(&builder, text));
	if (terms != NIL && word_is_sign(((ParsedTerm *) llast(terms))->pattern))
		terms = list_delete_last(terms);
	if (terms == NIL)
		return term;
	parsed_term_loosen(llast(terms), TIER_EXACT, -1);
	term_init(&term, query_tree_flatten(query_tree_phrase(list_make1(llast(terms)), 0)), 0);
	return term;
}

static void
find_suggestions(Suggester *suggester, IndexArgument *argument, Slice text)
{
	Term term = read_last_word(text);

	suggester->prefix = term.letters;
	suggester->visitor =
		(IndexVisitor){.visit_segment = gather_from_segment, .visit_value = gather_from_value};
	index_visitor_run(&suggester->visitor, argument);
	if (suggester->suggestions.count == 0 && term.edits > 0)
	{
		suggester->near = &term;
		index_visitor_run(&suggester->visitor, argument);
		suggester->near = NULL;
	}
	suggester->visitor = (IndexVisitor){.visit_segment = count_in_segment};
	index_visitor_run(&suggester->visitor, argument);
	qsort(suggester->suggestions.items, suggester->suggestions.count, sizeof(Suggestion),
	      compare_suggestions);
}

static Datum
suggest(FunctionCallInfo fcinfo, IndexArgument *argument)
{
	ReturnSetInfo *result = (ReturnSetInfo *) fcinfo->resultinfo;
	int32 wanted = PG_GETARG_INT32(2);
	Suggester suggester = {.memory = CurrentMemoryContext,
	                       .per_segment = (int64) wanted + SPARE_CANDIDATES};

	if (wanted < 0)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
		        errmsg("the number of suggestions must not be negative"));
	suggester.numbers = word_table_create(CurrentMemoryContext, 64, NULL);
	vector_init(&suggester.suggestions);
	find_suggestions(&suggester, argument, text_slice(PG_GETARG_TEXT_PP(1)));
	for (size_t i = 0; i < Min(suggester.suggestions.count, (size_t) wanted); i++)
	{
		Suggestion suggestion = suggester.suggestions.items[i];
		Datum values[] = {PointerGetDatum(text_from_utf8(suggestion.word)),
		                  Int64GetDatum(Max(suggestion.rows, 1))};
		bool nulls[lengthof(values)] = {0};

		tuplestore_putvalues(result->setResult, result->setDesc, values, nulls);
	}
	PG_RETURN_VOID();
}

Datum
sieve_suggest(PG_FUNCTION_ARGS)
{
	InitMaterializedSRF(fcinfo, 0);
	return index_function_call(fcinfo, (IndexFunction){&sieve_index, ACCESS_READ, 3, suggest});
}
