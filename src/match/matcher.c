/*
 * matcher.c
 *	  Matches a value against a query: notes where its matching words stand, for evaluate.c.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/memutils.h"

#include "compat.h"
#include "kernel/bytes.h"
#include "match/matcher.h"
#include "text/skim.h"
#include "text/tokenizer.h"
#include "text/word_table.h"

typedef struct SeenWord
{
	Slice word;
	uint32 sketch;
	Uint32Vector positions;
} SeenWord;

/* Up to this many exact terms are compared one by one. */
#define FEW_TERMS 8

struct Matcher
{
	Row row; /* first, so that a Row is also its Matcher */
	Program *program;
	Slice argument; /* the query as it was passed, for matcher_for_argument() */
	WordReader reader;
	Skimmer skimmer;
	bool monotone; /* more words cannot undo a match */

	/* A word is worth noting if it is in the table or matches one of the other terms. */
	word_table_hash *exact_terms;
	VECTOR(Term) other_terms;
	SketchSet sketches; /* of all the terms */

	/* ASCII text that lacks one of these cannot match. */
	VECTOR(Needle) required;

	MemoryContext row_memory;
	word_table_hash *seen_numbers; /* NULL until a word is seen */
	VECTOR(SeenWord) seen;
	uint64 hit_count;
};

static bool
next_hits(Row *row, uint32 number, uint32 *cursor, Hits *hits)
{
	Matcher *matcher = (Matcher *) row;
	const Term *term = program_term(matcher->program, number);
	size_t end = matcher->seen.count;

	if (end > FEW_TERMS && term_is_exact(term))
	{
		TableWord *entry = word_table_lookup(matcher->seen_numbers, term->letters);

		if (entry == NULL || *cursor > 0)
			return false;
		*cursor = entry->number;
	}
	while (*cursor < end)
	{
		const SeenWord *seen = &matcher->seen.items[(*cursor)++];

		CHECK_FOR_INTERRUPTS();
		if (!sketches_agree(term->sketch, seen->sketch))
			continue;
		*hits = (Hits){seen->positions.items, seen->positions.count, term_tier(term, seen->word)};
		if (hits->tier != TIER_NONE)
			return true;
	}
	return false;
}

static void
find_required(Matcher *matcher, const QueryNode *node)
{
	if (node->kind == NODE_AND || node->kind == NODE_SCOPE)
		foreach_child (child, node)
			find_required(matcher, child);
	for (uint32 i = 0; node->kind == NODE_PHRASE && i < node->term_count; i++)
	{
		Slice literal = term_required_literal(program_term(matcher->program, node->first_term + i));

		if (literal.length > 0 && matcher->required.count < FEW_TERMS)
			needle_init(vector_add(&matcher->required), literal.bytes, literal.length, true, NULL);
	}
}

/* Words can be skimmed if there are few terms, and each has a literal that its matches contain. */
static void
prepare_skimmer(Matcher *matcher, uint32 terms)
{
	if (terms > MAX_SKIMMED_LITERALS)
		return;
	for (uint32 i = 0; i < terms; i++)
	{
		Slice literal = term_required_literal(&matcher->program->terms[i]);

		if (literal.length == 0)
			return;
		needle_init(&matcher->skimmer.literals[i], literal.bytes, literal.length, true, NULL);
	}
	matcher->skimmer.count = (int) terms;
}

static void
study_program(Matcher *matcher, const QueryNode *root)
{
	if (root->term_count > FEW_TERMS)
		matcher->exact_terms = word_table_create(CurrentMemoryContext, root->term_count, NULL);
	for (uint32 i = 0; i < root->term_count; i++)
	{
		const Term *term = &matcher->program->terms[i];
		bool found;

		sketch_set_add(&matcher->sketches, term->sketch);
		if (matcher->exact_terms != NULL && term_is_exact(term))
			word_table_insert(matcher->exact_terms, term->letters, &found);
		else
			*vector_add(&matcher->other_terms) = *term;
	}
	for (uint32 i = 0; i < root->size; i++)
		matcher->monotone &= root[i].kind != NODE_NOT;
	find_required(matcher, root);
	prepare_skimmer(matcher, root->term_count);
}

Matcher *
matcher_create(const SieveQuery *query, const QueryNode *root)
{
	Matcher *matcher = palloc0(sizeof(Matcher));

	matcher->program = program_create(query, root);
	matcher->row.next_hits = next_hits;
	matcher->monotone = true;
	matcher->row_memory =
		AllocSetContextCreate(CurrentMemoryContext, "sieve row", ALLOCSET_START_SMALL_SIZES);
	word_reader_init(&matcher->reader, false);
	vector_init(&matcher->row.row_parts.parts);
	vector_init(&matcher->other_terms);
	vector_init(&matcher->required);
	vector_init(&matcher->seen);
	if (matcher->program->root != NULL)
		study_program(matcher, matcher->program->root);
	return matcher;
}

Matcher *
matcher_for_argument(FunctionCallInfo fcinfo, int argument)
{
	const struct varlena *value = PG_GETARG_VARLENA_P(argument);
	Slice passed = {(const char *) value, VARSIZE(value)};
	Matcher *matcher = fcinfo->flinfo->fn_extra;
	MemoryContext caller;

	if (matcher != NULL && slice_equals(matcher->argument, passed))
		return matcher;
	fcinfo->flinfo->fn_extra = NULL;
	if (matcher != NULL)
		MemoryContextDelete(GetMemoryChunkContext(matcher));
	caller = MemoryContextSwitchTo(
		AllocSetContextCreate(fcinfo->flinfo->fn_mcxt, "sieve query", ALLOCSET_DEFAULT_SIZES));
	passed = slice_copy(passed);
	matcher = matcher_create(DatumGetQuery(PointerGetDatum(passed.bytes)), NULL);
	matcher->argument = passed;
	MemoryContextSwitchTo(caller);
	fcinfo->flinfo->fn_extra = matcher;
	return matcher;
}

Program *
matcher_program(const Matcher *matcher)
{
	return matcher->program;
}

Row *
matcher_row(Matcher *matcher)
{
	return &matcher->row;
}

void
matcher_reset(Matcher *matcher)
{
	row_parts_reset(&matcher->row.row_parts);
	MemoryContextReset(matcher->row_memory);
	matcher->seen_numbers = NULL;
	matcher->seen.count = 0;
	matcher->hit_count = 0;
}

void
matcher_start_part(Matcher *matcher, Field field)
{
	row_parts_add(&matcher->row.row_parts, field, 0);
}

static inline bool
matches_some_term(const Matcher *matcher, Slice word)
{
	uint32 sketch = word_sketch(word);

	if (!sketch_set_agrees(&matcher->sketches, sketch))
		return false;
	for (size_t i = 0; i < matcher->other_terms.count; i++)
	{
		const Term *term = &matcher->other_terms.items[i];

		if (sketches_agree(term->sketch, sketch) && term_tier(term, word) != TIER_NONE)
			return true;
	}
	return matcher->exact_terms != NULL && word_table_lookup(matcher->exact_terms, word) != NULL;
}

static void
note_hit(Matcher *matcher, Slice word, uint32 position)
{
	MemoryContext caller = MemoryContextSwitchTo(matcher->row_memory);
	TableWord *entry;
	bool found;

	if (matcher->seen_numbers == NULL)
		matcher->seen_numbers = word_table_create(matcher->row_memory, 4, NULL);
	entry = word_table_insert(matcher->seen_numbers, word, &found);
	if (!found)
	{
		SeenWord *seen = vector_add(&matcher->seen);

		entry->word = slice_copy(word);
		entry->number = (uint32) matcher->seen.count - 1;
		seen->word = entry->word;
		seen->sketch = word_sketch(word);
		vector_init(&seen->positions);
	}
	*vector_add(&matcher->seen.items[entry->number].positions) = position;
	matcher->hit_count++;
	MemoryContextSwitchTo(caller);
}

static inline bool
add_word(Matcher *matcher, Slice word)
{
	row_parts_extend(&matcher->row.row_parts, 1);
	if (!matches_some_term(matcher, word))
		return false;
	note_hit(matcher, word, vector_last(&matcher->row.row_parts.parts)->end - 1);
	return true;
}

void
matcher_add_word(Matcher *matcher, Slice word)
{
	add_word(matcher, word);
}

void
matcher_drop_last_word(Matcher *matcher)
{
	Part *part = vector_last(&matcher->row.row_parts.parts);

	part->end--;
	matcher->row.row_parts.field_lengths[part->field]--;
	for (size_t i = 0; i < matcher->seen.count; i++)
	{
		Uint32Vector *positions = &matcher->seen.items[i].positions;

		if (positions->count > 0 && *vector_last(positions) == part->end)
			positions->count--;
	}
}

static void
start_text(Matcher *matcher, Field field, Slice text)
{
	matcher_start_part(matcher, field);
	word_reader_start(&matcher->reader, text);
	skimmer_start(&matcher->skimmer);
}

/* Reads on through the next word that matches a term. False if there is none. */
static inline bool
next_hit(Matcher *matcher)
{
	do
	{
		row_parts_extend(&matcher->row.row_parts,
		                 skimmer_skip(&matcher->skimmer, &matcher->reader));
		if (!word_reader_next(&matcher->reader))
			return false;
	} while (!add_word(matcher, matcher->reader.word));
	return true;
}

static void
read_part(Matcher *matcher, Field field, Slice text)
{
	start_text(matcher, field, text);
	while (next_hit(matcher))
		continue;
}

void
matcher_read_string(Matcher *matcher, Slice path, Slice text)
{
	uint64 hits_before = matcher->hit_count;

	read_part(matcher, FIELD_CONTENT, text);
	if (matcher->hit_count > hits_before)
	{
		MemoryContext caller = MemoryContextSwitchTo(matcher->row_memory);

		path.length = Min(path.length, matcher->program->longest_path);
		vector_last(&matcher->row.row_parts.parts)->path = slice_copy(path);
		MemoryContextSwitchTo(caller);
	}
}

void
matcher_read_document(Matcher *matcher, Document document)
{
	matcher_reset(matcher);
	for (uint32 i = 0; i < document_part_count(document); i++)
	{
		DocumentPart part = document_part(document, i);

		read_part(matcher, part.field, charset_to_utf8(part.text));
		if (part.name.length > 0)
			vector_last(&matcher->row.row_parts.parts)->path = charset_to_utf8(part.name);
	}
}

bool
matcher_matches(Matcher *matcher)
{
	return program_matches(matcher->program, &matcher->row);
}

Ranking
matcher_rank(Matcher *matcher)
{
	if (matcher->monotone && matcher->hit_count == 0)
		return (Ranking){.rank = 0, .tier = TIER_NONE};
	return program_rank(matcher->program, &matcher->row);
}

bool
matcher_matches_text(Matcher *matcher, Slice text)
{
	for (size_t i = 0; i < matcher->required.count; i++)
		if (needle_find(&matcher->required.items[i], text.bytes, text.length) == NULL)
		{
			if (bytes_are_ascii(text.bytes, text.length))
				return false;
			break;
		}
	matcher_reset(matcher);
	start_text(matcher, FIELD_CONTENT, text);

	/* Trying whenever the hits have doubled stops early and at most doubles the work. */
	while (next_hit(matcher))
		if (matcher->monotone && (matcher->hit_count & (matcher->hit_count - 1)) == 0 &&
		    matcher_matches(matcher))
			return true;
	return matcher_matches(matcher);
}
