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
#include "match/term_literals.h"
#include "search/query_type.h"
#include "text/skim.h"
#include "text/tokenizer.h"
#include "text/word_table.h"

/* The keys of one word are chained, from the one that is in the table under the word itself. */
typedef struct SeenWord
{
	Slice word;  /* its key */
	uint32 next; /* the number of another spelling, or 0 */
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
	bool needs_keys;    /* the folded word does not tell whether it matches */
	bool needs_pieces;
	ByteVector piece_key;

	/* ASCII text that lacks one of these cannot match. */
	VECTOR(Needle) required;

	MemoryContext row_memory;
	word_table_hash *seen_numbers; /* NULL until a word is seen */
	VECTOR(SeenWord) seen;
	uint64 hit_count;
};

/* The cursor is one more than the number of the last key given. */
static bool
next_exact_hits(const Matcher *matcher, const Term *term, uint32 *cursor, Hits *hits)
{
	const SeenWord *seen = matcher->seen.items;
	const TableWord *entry =
		*cursor == 0 ? word_table_lookup(matcher->seen_numbers, term->letters) : NULL;

	if (*cursor == 0 ? entry == NULL : seen[*cursor - 1].next == 0)
		return false;
	seen += *cursor == 0 ? entry->number : seen[*cursor - 1].next;
	*cursor = (uint32) (seen - matcher->seen.items) + 1;
	*hits = (Hits){seen->positions.items, (uint32) seen->positions.count, TIER_EXACT};
	return true;
}

static bool
next_hits(Row *row, uint32 number, uint32 *cursor, Hits *hits)
{
	Matcher *matcher = (Matcher *) row;
	const Term *term = program_term(matcher->program, number);

	if (matcher->seen.count > FEW_TERMS && term_is_exact(term))
		return next_exact_hits(matcher, term, cursor, hits);
	while (*cursor < matcher->seen.count)
	{
		const SeenWord *seen = &matcher->seen.items[(*cursor)++];

		CHECK_FOR_INTERRUPTS();
		if (!sketches_agree(term->sketch, seen->sketch) || seen->positions.count == 0)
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
		matcher->needs_keys |= term->reach != 0;
		matcher->needs_pieces |= term_matches_piece_keys(term);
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
	vector_init(&matcher->piece_key);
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
matches_some_term(const Matcher *matcher, Slice key, Slice word, uint32 sketch)
{
	if (!sketch_set_agrees(&matcher->sketches, sketch))
		return false;
	for (size_t i = 0; i < matcher->other_terms.count; i++)
	{
		const Term *term = &matcher->other_terms.items[i];

		if (sketches_agree(term->sketch, sketch) && term_tier(term, key) != TIER_NONE)
			return true;
	}
	return matcher->exact_terms != NULL && !key_is_piece(key) &&
	       word_table_lookup(matcher->exact_terms, word) != NULL;
}

static uint32
find_seen(Matcher *matcher, Slice key)
{
	uint32 number = (uint32) matcher->seen.count;
	bool found;
	TableWord *entry = word_table_insert(matcher->seen_numbers, key, &found);
	WordKey parsed;
	SeenWord *seen;

	if (found)
		return entry->number;
	entry->word = key = slice_copy(key);
	entry->number = number;
	parsed = key_parse(key);
	seen = vector_add(&matcher->seen);
	*seen = (SeenWord){.word = key, .sketch = key_sketch(parsed)};
	vector_init(&seen->positions);
	return number;
}

static void
note_hit(Matcher *matcher, Slice key)
{
	MemoryContext caller = MemoryContextSwitchTo(matcher->row_memory);
	uint32 position = vector_last(&matcher->row.row_parts.parts)->end - 1;
	Uint32Vector *positions;
	uint32 head;
	uint32 number;
	size_t known;

	if (matcher->seen_numbers == NULL)
		matcher->seen_numbers = word_table_create(matcher->row_memory, 4, NULL);
	number = head = find_seen(matcher, key_is_piece(key) ? key : key_word(key));
	known = matcher->seen.count;
	if (matcher->seen.items[head].word.length < key.length &&
	    (number = find_seen(matcher, key)) == known)
	{
		matcher->seen.items[number].next = matcher->seen.items[head].next;
		matcher->seen.items[head].next = number;
	}
	positions = &matcher->seen.items[number].positions;

	/* A word can have one piece twice. */
	if (positions->count == 0 || *vector_last(positions) != position)
		*vector_add(positions) = position;
	matcher->hit_count++;
	MemoryContextSwitchTo(caller);
}

static void
add_piece(void *state, Slice key)
{
	Slice piece = key_word(key);

	if (matches_some_term(state, key, piece, word_sketch(piece, false)))
		note_hit(state, key);
}

static void
add_key(Matcher *matcher, Slice key, Slice word)
{
	WordKey parsed =
		key.length > word.length ? key_parse(key) : (WordKey){word, word, {"", 0}, false, false};
	uint32 sketch = key_sketch(parsed);

	if (matches_some_term(matcher, key, word, sketch))
		note_hit(matcher, key);
	if (matcher->needs_pieces && (sketch & SKETCH_PIECES))
		pieces_list_keys(parsed, &matcher->piece_key, add_piece, matcher);
}

static inline void
add_word(Matcher *matcher, WordReader *reader)
{
	Slice word = reader->word;

	row_parts_extend(&matcher->row.row_parts, 1);
	if (matcher->needs_keys)
		add_key(matcher, word_reader_key(reader), word);
	else if (matches_some_term(matcher, word, word, word_sketch(word, false)))
		note_hit(matcher, word_reader_key(reader));
}

void
matcher_add_word(Matcher *matcher, WordReader *reader)
{
	add_word(matcher, reader);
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
	uint64 hits_before = matcher->hit_count;

	do
	{
		row_parts_extend(&matcher->row.row_parts,
		                 skimmer_skip(&matcher->skimmer, &matcher->reader));
		if (!word_reader_next(&matcher->reader))
			return false;
		add_word(matcher, &matcher->reader);
	} while (matcher->hit_count == hits_before);
	return true;
}

static void
read_part(Matcher *matcher, Field field, Slice text)
{
	start_text(matcher, field, text);
	while (next_hit(matcher))
		continue;
}

bool
matcher_finds_word(Matcher *matcher, Slice text)
{
	matcher_reset(matcher);
	start_text(matcher, FIELD_CONTENT, text);
	return next_hit(matcher);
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
	for (uint64 hits = 1; next_hit(matcher); hits++)
		if (matcher->monotone && (hits & (hits - 1)) == 0 && matcher_matches(matcher))
			return true;
	return matcher_matches(matcher);
}
