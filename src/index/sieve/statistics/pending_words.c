/*
 * pending_words.c
 *	  Counts the words of pending rows for searches, and keeps them for as long as their log agrees.
 */
#include "postgres.h"

#include "lib/ilist.h"
#include "miscadmin.h"
#include "port/pg_bitutils.h"
#include "utils/memutils.h"

#include "index/sieve/vocabulary/lookup_cache.h"
#include "index/sieve/statistics/pending_words.h"
#include "index/sieve/sieve.h"
#include "store/log_reader.h"
#include "text/word_table.h"

/* Of sieve.lookup_cache_size, at most. */
#define KEPT_SHARE 0.75

#define BLOCK_BYTES (32 * 1024)

/* Among the numbers of the rows' words. */
#define END_OF_PART PG_UINT32_MAX
#define END_OF_ROW (PG_UINT32_MAX - 1)

/* A phrase is counted by so many of its first terms. */
#define MAX_COUNTED_TERMS 8

typedef struct PendingWord
{
	Slice key;
	uint32 rows;
	uint32 folded_rows; /* of a plain word: also those of its other spellings */
	uint32 last_row;
} PendingWord;

struct PendingWords
{
	dlist_node node;
	MemoryContext memory;
	Oid index;
	RunId log;
	bool is_whole; /* false while a row is being added, and so after an error */
	VECTOR(LogRecord) records;
	size_t bytes; /* of their values */
	FieldTotals totals;
	word_table_hash *numbers;
	VECTOR(PendingWord) words;
	Uint32Vector sketches; /* of each of those */
	Uint32Vector text;     /* a word's pieces follow it */
	ByteVector piece;
	WordReader reader;
};

/* The most recently used first. */
static dlist_head kept = DLIST_STATIC_INIT(kept);

static void
forget(PendingWords *words)
{
	dlist_delete(&words->node);
	MemoryContextDelete(words->memory);
}

void
pending_words_trim(void)
{
	dlist_mutable_iter iterator;
	size_t bytes = 0;

	dlist_foreach_modify(iterator, &kept)
	{
		PendingWords *words = dlist_container(PendingWords, node, iterator.cur);
		size_t size = MemoryContextMemAllocated(words->memory, true);

		if ((double) (bytes + size) > KEPT_SHARE * lookup_cache_size * 1024)
			forget(words);
		else
			bytes += size;
	}
	lookup_cache_leave_room(bytes);
}

static PendingWords *
create(Oid index, RunId log)
{
	MemoryContext memory = AllocSetContextCreate(CurrentMemoryContext, "sieve pending words", 0,
	                                             ALLOCSET_DEFAULT_INITSIZE, BLOCK_BYTES);
	MemoryContext caller = MemoryContextSwitchTo(memory);
	PendingWords *words = palloc(sizeof(PendingWords));

	*words = (PendingWords){.memory = memory, .index = index, .log = log, .is_whole = true};
	words->numbers = word_table_create(memory, 64, NULL);
	vector_init(&words->records);
	vector_init(&words->words);
	vector_init(&words->sketches);
	vector_init(&words->text);
	vector_init(&words->piece);
	word_reader_init(&words->reader, false);
	MemoryContextSwitchTo(caller);
	MemoryContextSetParent(memory, TopMemoryContext);
	dlist_push_head(&kept, &words->node);
	return words;
}

/* It also forgets the index's logs that are gone. */
static PendingWords *
find_or_create(const View *view, RunId log)
{
	Oid index = RelationGetRelid(view->index);
	PendingWords *found = NULL;
	dlist_mutable_iter iterator;

	dlist_foreach_modify(iterator, &kept)
	{
		PendingWords *words = dlist_container(PendingWords, node, iterator.cur);

		if (words->index == index && words->log == log)
			found = words;
		else if (words->index == index &&
		         directory_find(view->directory, words->log, RUN_LOG) == NULL)
			forget(words);
	}
	if (found == NULL)
		return create(index, log);
	dlist_move_head(&kept, &found->node);
	return found;
}

static uint32
number_key(PendingWords *words, Slice key)
{
	bool found;
	TableWord *entry = word_table_insert(words->numbers, key, &found);

	if (!found)
	{
		entry->word.bytes =
			memcpy(MemoryContextAlloc(words->memory, key.length), key.bytes, key.length);
		entry->number = (uint32) words->words.count;
		*vector_add(&words->words) = (PendingWord){.key = entry->word};
		*vector_add(&words->sketches) = key_sketch(key_parse(key));
	}
	return entry->number;
}

static void
add_key(void *state, Slice key)
{
	PendingWords *words = state;
	uint32 row = words->totals.rows_with_words + 1;
	uint32 number = number_key(words, key);
	Slice plain = {key.bytes, key_is_piece(key) + key_word(key).length};

	*vector_add(&words->text) = number;
	if (words->words.items[number].last_row == row)
		return;
	words->words.items[number].last_row = row;
	words->words.items[number].rows++;
	if (plain.length < key.length)
		number = number_key(words, plain);
	words->words.items[number].folded_rows++;
}

static void
add_word(PendingWords *words, Slice key)
{
	WordKey parsed = key_parse(key);

	add_key(words, key);
	if (key_may_have_pieces(parsed))
		pieces_list_keys(parsed, &words->piece, add_key, words);
}

static void
add_row(PendingWords *words, Document document)
{
	uint32 lengths[FIELD_COUNT] = {0};

	for (uint32 i = 0; i < document_part_count(document); i++)
	{
		DocumentPart part = document_part(document, i);

		for (word_reader_start(&words->reader, charset_to_utf8(part.text));
		     word_reader_next(&words->reader); lengths[part.field]++)
			add_word(words, word_reader_key(&words->reader));
		*vector_add(&words->text) = END_OF_PART;
	}
	*vector_add(&words->text) = END_OF_ROW;
	field_totals_add(&words->totals, lengths);
}

/* False if the log does not start with the rows that are known, as after VACUUM or TRUNCATE. */
static bool
catch_up(PendingWords *words, View *view, const Run *log)
{
	bool agrees = words->is_whole;
	LogReader reader;
	PendingRow row;

	log_reader_init(&reader, view, log);
	for (size_t i = 0; i < words->records.count && agrees; i++)
		agrees = log_reader_advance(&reader) &&
		         memcmp(&reader.record, &words->records.items[i], sizeof(LogRecord)) == 0;
	while (agrees && log_reader_next(&reader, &row))
	{
		words->is_whole = false;
		if (row.value != NULL)
			add_row(words, indexed_document(view->index, row.value));
		*vector_add(&words->records) = reader.record;
		words->bytes += reader.record.length;
		words->is_whole = true;
	}
	log_reader_free(&reader);
	return agrees;
}

const PendingWords *
pending_words_open(View *view, const Run *log)
{
	PendingWords *words;

	while (!catch_up(words = find_or_create(view, log->entry.id), view, log))
		forget(words);
	return words;
}

const FieldTotals *
pending_words_totals(const PendingWords *words)
{
	return &words->totals;
}

size_t
pending_words_bytes(const PendingWords *words)
{
	return words->bytes;
}

/* Of a folded word, or of a piece with the mark before it. */
static uint32
count_folded(const PendingWords *words, Slice key)
{
	const TableWord *entry = word_table_lookup(words->numbers, key);

	return entry != NULL ? words->words.items[entry->number].folded_rows : 0;
}

/* The first word from that one on whose sketch allows it to match; or their number. */
static inline size_t
next_likely(const PendingWords *words, TermSketch term, size_t number)
{
	CHECK_FOR_INTERRUPTS();
	while (number < words->sketches.count && !sketches_agree(term, words->sketches.items[number]))
		number++;
	return number;
}

static void
count_term(const PendingWords *words, const Inquiry *inquiry)
{
	const Term *term = inquiry->terms;
	RowTally tally = {0};

	if (term_is_exact(term))
		tally_add(&tally, TIER_EXACT, count_folded(words, term->letters));
	else
		for (size_t i = 0; (i = next_likely(words, term->sketch, i)) < words->words.count; i++)
		{
			Tier tier = term_tier(term, words->words.items[i].key);

			if (tier != TIER_NONE)
				tally_add(&tally, tier, words->words.items[i].rows);
		}
	inquiry_add_tally(inquiry, &tally);
}

static void
find_near(const PendingWords *words, const Inquiry *inquiry)
{
	const Term *term = inquiry->terms;
	uint32 min_rows = inquiry_share(inquiry, inquiry->question->min_rows, &words->totals);
	uint8 first_byte = inquiry_first_byte(inquiry);

	for (size_t i = 0; (i = next_likely(words, term->sketch, i)) < words->words.count; i++)
	{
		const PendingWord *word = &words->words.items[i];

		if (word->folded_rows >= min_rows && !key_is_piece(word->key) &&
		    (first_byte == 0 || (uint8) word->key.bytes[0] == first_byte) &&
		    levenshtein_word_distance(&term->automaton, word->key.bytes, word->key.length) <=
		        term->edits)
			inquiry_add_near(inquiry, word->key);
	}
}

/* The words that go on from a part of a word, and those that are the word with joiners. */
static void
find_longer(const PendingWords *words, const Inquiry *inquiry)
{
	WordParts *parts = &inquiry->question->parts;
	Slice letters = question_word(inquiry->question);
	uint64 starts[UINT8_MAX + 1] = {0};

	for (size_t start = 0; start < letters.length; start++)
		starts[(uint8) letters.bytes[start]] |= UINT64CONST(1) << start;
	for (size_t i = 0; i < words->sketches.count; i++)
	{
		const PendingWord *word = &words->words.items[i];
		uint32 sketch = words->sketches.items[i];

		for (uint64 rest = starts[sketch & SKETCH_FIRST]; rest != 0; rest &= rest - 1)
		{
			size_t start = pg_rightmost_one_pos64(rest);
			uint32 *most = word_parts_rows(parts, start, letters.length + 1);

			if (start == 0 && (sketch & SKETCH_PIECES) && word->folded_rows > 0 &&
			    word->key.length > letters.length &&
			    letters_within_joiners(word->key, letters) == (int) letters.length)
				parts->joined = add_word_copy(parts->joined, word->key);
			else if (start > 0 &&
			         (start + 1 == letters.length ||
			          (uint8) letters.bytes[start + 1] == (uint8) (sketch >> 8)) &&
			         slice_starts_with(word->key, slice_from(letters, start)))
			{
				*most = Max(*most, word->rows);
				parts->completions[start]++;
			}
		}
	}
}

static void
count_parts(const PendingWords *words, const Inquiry *inquiry)
{
	Slice letters = question_word(inquiry->question);
	ByteVector room;

	vector_init(&room);
	for (size_t start = 0; start < letters.length; start++)
	{
		for (size_t end = start + 1; end <= letters.length; end++)
			inquiry_add_part(inquiry, start, end,
			                 count_folded(words, (Slice){letters.bytes + start, end - start}));
		if (start >= MIN_PIECE_BYTES && start + MIN_PIECE_BYTES <= letters.length &&
		    count_folded(words, piece_key((Slice){letters.bytes, start}, false, &room)) > 0 &&
		    count_folded(words, piece_key(slice_from(letters, start), false, &room)) > 0)
			inquiry->question->parts.between_pieces |= UINT64CONST(1) << start;
	}
	pfree(room.items);
	find_longer(words, inquiry);
}

/* For each word, a bit for each term that it matches. NULL if some term has none. */
static uint8 *
match_terms(const PendingWords *words, const Term *terms, int count)
{
	uint8 *matches = palloc0(words->words.count);

	for (int term = count; term-- > 0;)
	{
		bool is_found = false;

		for (size_t i = 0; (i = next_likely(words, terms[term].sketch, i)) < words->words.count;
		     i++)
			if (term_tier(&terms[term], words->words.items[i].key) != TIER_NONE)
			{
				matches[i] |= 1 << term;
				is_found = true;
			}
		if (!is_found)
		{
			pfree(matches);
			return NULL;
		}
	}
	return matches;
}

static void
count_phrase(const PendingWords *words, const Inquiry *inquiry)
{
	Question *question = inquiry->question;
	int count = Min(list_length(question->terms), MAX_COUNTED_TERMS);
	uint8 *matches = match_terms(words, inquiry->terms, count);
	uint64 reached[MAX_COUNTED_TERMS] = {0}; /* where the phrase last got as far as each term */
	uint64 position = question->slop + 2;
	bool is_counted = false;

	if (matches == NULL)
		return;
	for (const uint32 *at = words->text.items; at < words->text.items + words->text.count; at++)
	{
		if (*at >= END_OF_ROW)
		{
			is_counted &= *at == END_OF_PART;
			position += question->slop + 2;
			continue;
		}
		position += !(words->sketches.items[*at] & SKETCH_IS_PIECE);
		for (int term = count; matches[*at] != 0 && term-- > 0;)
			if ((matches[*at] >> term & 1) &&
			    (term == 0 || position - reached[term - 1] - 1 <= question->slop))
				reached[term] = position;
		inquiry_add_phrases(inquiry, !is_counted && reached[count - 1] == position);
		is_counted |= reached[count - 1] == position;
	}
	pfree(matches);
}

void
pending_words_answer(const PendingWords *words, const Inquiry *inquiry)
{
	QuestionKind kind = inquiry->question->kind;

	CHECK_FOR_INTERRUPTS();
	if (kind == ASK_WORD)
		count_term(words, inquiry);
	else if (kind == ASK_PHRASE)
		count_phrase(words, inquiry);
	else if (kind == ASK_PARTS)
		count_parts(words, inquiry);
	else
		find_near(words, inquiry);
}
