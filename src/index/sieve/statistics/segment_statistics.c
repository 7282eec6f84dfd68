/*
 * segment_statistics.c
 *	  Counts a segment's rows for a search, from its vocabulary and from samples of its postings.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "port/pg_bitutils.h"

#include "index/sieve/vocabulary/lookup_cache.h"
#include "index/sieve/statistics/segment_statistics.h"
#include "index/sieve/postings/word_cursor.h"

/* What a segment has of a word. The cache keeps these. */
typedef struct FoundPart
{
	uint32 value;
	uint8 kind;
	uint8 start;
	uint16 end;
} FoundPart;

enum
{
	PART_WORD, /* its value is its rows */
	PART_COMPLETIONS,
	PART_PIECE,
	PART_JOINED /* its value is the number of a key */
};

typedef VECTOR(FoundPart) FoundParts;

typedef struct PhraseCount
{
	double rows;
	double rarest_rows;
} PhraseCount;

static void
count_word(Vocabulary *vocabulary, const Inquiry *inquiry, MatchingKeys *keys)
{
	RowTally tally = {0};

	vocabulary_expand_pooled(vocabulary, inquiry->terms, keys);
	for (size_t i = 0; i < keys->count; i++)
		tally_add(&tally, keys->items[i].tier, keys->items[i].postings.rows);
	inquiry_add_tally(inquiry, &tally);
}

static bool
may_start_joined(const void *letters, Slice bytes)
{
	return letters_within_joiners(bytes, *(const Slice *) letters) >= 0;
}

static void
find_joined(Vocabulary *vocabulary, Slice word, FoundParts *found)
{
	RadixCursor *cursor = vocabulary_start_cursor(vocabulary, (Slice){word.bytes, 1});

	cursor->may_start = may_start_joined;
	cursor->state = &word;
	while (radix_cursor_next(cursor))
	{
		Slice other = key_word(bytes_slice(&cursor->key));

		if (other.length > word.length && letters_within_joiners(other, word) == (int) word.length)
			*vector_add(found) = (FoundPart){cursor->number, PART_JOINED, 0, 0};
	}
	cursor->state = NULL;
}

/* Sets rows[n] for the piece that is the first n bytes of some letters. */
static void
count_starts_as_pieces(Vocabulary *vocabulary, Slice letters, uint32 *rows)
{
	bool passes_joiner = false;

	memset(rows - 1, 0, (letters.length + 2) * sizeof(uint32));
	radix_count_starts(vocabulary->segment, &vocabulary->root,
	                   piece_key(letters, false, &vocabulary->key), rows - 1, &passes_joiner);
}

static void
find_pieces(Vocabulary *vocabulary, Slice word, FoundParts *found)
{
	uint32 heads[MAX_RESPELLED_BYTES + 2];
	uint32 tails[MAX_RESPELLED_BYTES + 2];

	count_starts_as_pieces(vocabulary, word, heads + 1);
	for (size_t offset = MIN_PIECE_BYTES; offset + MIN_PIECE_BYTES <= word.length; offset++)
	{
		if (heads[offset + 1] == 0)
			continue;
		count_starts_as_pieces(vocabulary, slice_from(word, offset), tails + 1);
		if (tails[word.length - offset + 1] > 0)
			*vector_add(found) = (FoundPart){0, PART_PIECE, (uint8) offset, 0};
	}
}

static uint64
offsets_after_words(const uint32 *rows, size_t length)
{
	uint64 offsets = 0;

	for (size_t offset = 1; offset < length; offset++)
		offsets |= (uint64) (rows[offset] > 0) << offset;
	return offsets;
}

/* A common word is cut only in two, and only where its head is a word, unless it can be a compound.
 */
static void
look_up_parts(Vocabulary *vocabulary, Slice word, bool may_be_compound, FoundParts *found)
{
	uint64 starts = PG_UINT64_MAX;

	for (size_t start = 0; start < word.length; start++)
	{
		uint32 rows[MAX_RESPELLED_BYTES + 2] = {0};
		bool passes_joiner = false;
		Branch rest;

		if (utf8_is_continuation(word.bytes[start]) || !(starts >> start & 1))
			continue;
		rest = radix_count_starts(vocabulary->segment, &vocabulary->root, slice_from(word, start),
		                          rows + start, &passes_joiner);
		if (start > 0 && rest.keys > 0)
		{
			RadixNode node;

			radix_read_node(vocabulary->segment, rest, &node);
			rows[word.length + 1] = Max(node.most_rows, 1);
			*vector_add(found) = (FoundPart){Min(rest.keys, MAX_COMPLETIONS + 1), PART_COMPLETIONS,
			                                 (uint8) start, 0};
		}
		for (size_t end = start + 1; end <= word.length + 1; end++)
			if (rows[end] > 0)
				*vector_add(found) = (FoundPart){rows[end], PART_WORD, (uint8) start, (uint16) end};
		if (start == 0 && passes_joiner)
			find_joined(vocabulary, word, found);
		if (start == 0 && rows[word.length] >= MANY_ROWS && !may_be_compound)
			starts = offsets_after_words(rows, word.length);
	}
	if (starts == PG_UINT64_MAX)
		find_pieces(vocabulary, word, found);
}

static void
look_up_joined(Vocabulary *vocabulary, Slice word, FoundParts *found)
{
	uint32 rows[MAX_RESPELLED_BYTES + 2];
	bool passes_joiner = false;

	radix_count_starts(vocabulary->segment, &vocabulary->root, word, rows, &passes_joiner);
	if (passes_joiner)
		find_joined(vocabulary, word, found);
}

static void
count_parts(Vocabulary *vocabulary, const Inquiry *inquiry, FoundParts *found)
{
	WordParts *parts = &inquiry->question->parts;
	Lookup lookup = {inquiry->language, .kind = LOOKUP_PARTS};
	Slice word = question_word(inquiry->question);
	Slice known;

	found->count = 0;
	if (inquiry->is_settled)
		look_up_joined(vocabulary, word, found);
	else if (lookup_cache_get(vocabulary, lookup, word, &known))
	{
		found->count = known.length / sizeof(FoundPart);
		memcpy(vector_reserve(found, found->count), known.bytes, known.length);
	}
	else
	{
		look_up_parts(vocabulary, word,
		              inquiry->language != NULL &&
		                  language_rules_of(inquiry->language)->has_compounds,
		              found);
		lookup_cache_put(vocabulary, lookup, word,
		                 (Slice){(char *) found->items, found->count * sizeof(FoundPart)});
	}
	for (const FoundPart *part = found->items; part < found->items + found->count; part++)
		if (part->kind == PART_WORD)
			inquiry_add_part(inquiry, part->start, part->end, part->value);
		else if (part->kind == PART_COMPLETIONS)
			parts->completions[part->start] += part->value;
		else if (part->kind == PART_PIECE)
			parts->between_pieces |= UINT64CONST(1) << part->start;
		else
			parts->joined = add_word_copy(parts->joined, vocabulary_word(vocabulary, part->value));
}

static void
find_near(Vocabulary *vocabulary, const Inquiry *inquiry)
{
	const Question *question = inquiry->question;

	/* Rounding down lets the cache know it while the index grows. */
	uint32 share =
		pg_prevpower2_32(inquiry_share(inquiry, question->min_rows, &vocabulary->header.totals));
	Uint32Vector numbers;

	vector_init(&numbers);
	vocabulary_find_near(vocabulary, inquiry->terms, question->edits, share,
	                     inquiry_first_byte(inquiry), &numbers);
	for (size_t i = 0; i < numbers.count; i++)
		inquiry_add_near(inquiry, vocabulary_word(vocabulary, numbers.items[i]));
	pfree(numbers.items);
}

static void
free_cursors(TermCursors *terms, int count)
{
	for (TermCursors *term = terms; term < terms + count; term++)
		for (uint32 i = 0; i < term->count; i++)
		{
			pfree(term->words[i]->skips.items);
			pfree(term->words[i]);
		}
}

/* A term that matches very many words is tried with the first of them. */
static PhraseCount
sample_phrase(Vocabulary *vocabulary, const Inquiry *inquiry, uint32 sample)
{
	int count = list_length(inquiry->question->terms);
	MatchingKeys *keys = palloc(count * sizeof(MatchingKeys));
	TermCursors *terms;
	const TermCursors *leader;
	PhraseCursor *phrase;
	double rows = 0;

	for (int i = count; i-- > 0;)
	{
		vector_init(&keys[i]);
		vocabulary_expand(vocabulary, &inquiry->terms[i], TIER_FUZZY2, &keys[i]);
		if (keys[i].count == 0)
			return (PhraseCount){0};
	}
	terms = palloc0(count * sizeof(TermCursors));
	for (int i = 0; i < count; i++)
	{
		terms[i].words = palloc(Min(keys[i].count, MAX_COMPLETIONS) * sizeof(WordCursor *));
		for (const MatchingKey *key = keys[i].items;
		     terms[i].count < Min(keys[i].count, MAX_COMPLETIONS); key++)
		{
			terms[i].words[terms[i].count++] =
				word_cursor_create(vocabulary->segment, key->postings, key->tier);
			terms[i].rows += key->postings.rows;
		}
	}
	phrase = phrase_cursor_create(terms, count, inquiry->question->slop);
	leader = &terms[phrase->leader];
	for (uint32 i = 0; i < leader->count; i++)
	{
		WordCursor *word = leader->words[i];
		uint64 share = ((uint64) sample * word->rows + leader->rows - 1) / leader->rows;
		uint32 tried = 0;
		uint32 found = 0;

		for (uint32 row = 0; tried < share && (row = word_cursor_seek(word, row)) != NO_ROW;
		     row++, tried++)
			found += phrase_cursor_count(phrase, word, row) > 0;
		rows += ceil((double) found * word->rows / Max(tried, 1));
	}
	free_cursors(terms, count);
	return (PhraseCount){rows, (double) leader->rows};
}

/* Each term's key with its reach and edits, which no other phrase has. */
static Slice
name_phrase(const Inquiry *inquiry, ByteVector *name)
{
	name->count = 0;
	for (int i = 0; i < list_length(inquiry->question->terms); i++)
	{
		const Term *term = &inquiry->terms[i];
		uint32 head = (uint32) term->key.length << 10 | term->edits << 8 | term->reach;

		bytes_append(name, &head, sizeof(head));
		bytes_append(name, term->key.bytes, term->key.length);
	}
	return bytes_slice(name);
}

static void
count_phrase(Vocabulary *vocabulary, const Inquiry *inquiry, ByteVector *room)
{
	Question *question = inquiry->question;
	Lookup lookup = {inquiry->language, LOOKUP_PHRASE, .edits = (uint8) question->slop,
	                 .rows = question->is_shared_out ? inquiry_share(inquiry, question->sample,
	                                                                 &vocabulary->header.totals)
	                                                 : question->sample};
	Slice name = name_phrase(inquiry, room);
	PhraseCount count;
	Slice known;

	if (lookup_cache_get(vocabulary, lookup, name, &known))
		memcpy(&count, known.bytes, sizeof(count));
	else
	{
		count = sample_phrase(vocabulary, inquiry, lookup.rows);
		lookup_cache_put(vocabulary, lookup, name, (Slice){(char *) &count, sizeof(count)});
	}
	inquiry_add_phrases(inquiry, count.rows);
	question->rarest_rows += count.rarest_rows;
}

void
segment_answer(Vocabulary *vocabulary, const Inquiry *inquiries, int count)
{
	MatchingKeys keys;
	FoundParts parts;
	ByteVector name;

	vector_init(&keys);
	vector_init(&parts);
	vector_init(&name);
	for (const Inquiry *inquiry = inquiries; inquiry < inquiries + count; inquiry++)
	{
		QuestionKind kind = inquiry->question->kind;

		CHECK_FOR_INTERRUPTS();
		if (kind == ASK_WORD)
			count_word(vocabulary, inquiry, &keys);
		else if (kind == ASK_PHRASE)
			count_phrase(vocabulary, inquiry, &name);
		else if (kind == ASK_PARTS)
			count_parts(vocabulary, inquiry, &parts);
		else
			find_near(vocabulary, inquiry);
	}
	pfree(keys.items);
	pfree(parts.items);
	pfree(name.items);
}
