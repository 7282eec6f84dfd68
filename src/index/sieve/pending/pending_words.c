/*
 * pending_words.c
 *	  Reads the words of pending rows, and keeps them for as long as their log agrees.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/memutils.h"

#include "index/sieve/vocabulary/lookup_cache.h"
#include "index/sieve/pending/pending_words.h"
#include "index/sieve/sieve.h"
#include "store/log_reader.h"

/* Of sieve.lookup_cache_size, at most. */
#define KEPT_SHARE 0.75

#define BLOCK_BYTES (32 * 1024)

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
	memset(words->starts, 0xFF, sizeof(words->starts));
	vector_init(&words->rows);
	vector_init(&words->parts);
	vector_init(&words->words);
	vector_init(&words->sketches);
	vector_init(&words->text);
	vector_init(&words->piece);
	vector_init(&words->row_parts.parts);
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
		uint32 sketch = key_sketch(key_parse(key));
		uint32 *first_alike = &words->starts[start_slot(sketch)];

		entry->word.bytes =
			memcpy(MemoryContextAlloc(words->memory, key.length), key.bytes, key.length);
		entry->number = (uint32) words->words.count;
		*vector_add(&words->words) =
			(PendingWord){.key = entry->word, .next_alike = *first_alike, .first = NO_OCCURRENCE};
		*vector_add(&words->sketches) = sketch;
		*first_alike = entry->number;
	}
	return entry->number;
}

/* A word can have one piece twice. */
static void
add_key(void *state, Slice key)
{
	PendingWords *words = state;
	PendingOccurrence occurrence = {number_key(words, key), (uint32) words->rows.count,
	                                row_parts_length(&words->row_parts), NO_OCCURRENCE};
	PendingWord *word = &words->words.items[occurrence.word];
	PendingOccurrence *last = word->rows > 0 ? &words->text.items[word->last] : NULL;
	bool is_in_row = last != NULL && last->row == occurrence.row;
	Slice plain = {key.bytes, key_is_piece(key) + key_word(key).length};
	uint32 folded = occurrence.word;

	if (is_in_row && last->position == occurrence.position)
		return;
	word->last = *(last != NULL ? &last->next : &word->first) = (uint32) words->text.count;
	*vector_add(&words->text) = occurrence;
	if (is_in_row)
		return;
	word->rows++;
	if (plain.length < key.length)
		folded = number_key(words, plain);
	words->words.items[folded].folded_rows++;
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
add_part(PendingWords *words, DocumentPart part)
{
	RowParts *row_parts = &words->row_parts;
	Slice name = charset_to_utf8(part.name);

	row_parts_add(row_parts, part.field, 0);
	for (word_reader_start(&words->reader, charset_to_utf8(part.text));
	     word_reader_next(&words->reader); row_parts_extend(row_parts, 1))
		add_word(words, word_reader_key(&words->reader));
	*vector_add(&words->parts) = *vector_last(&row_parts->parts);
	if (name.length > 0)
		vector_last(&words->parts)->path =
			(Slice){memcpy(MemoryContextAlloc(words->memory, name.length), name.bytes, name.length),
		            name.length};
}

static void
add_row(PendingWords *words, Relation index, LogRecord record, const struct varlena *value)
{
	Document document = value != NULL ? indexed_document(index, value) : (Document){0};

	words->is_whole = false;
	row_parts_reset(&words->row_parts);
	for (uint32 i = 0; value != NULL && i < document_part_count(document); i++)
		add_part(words, document_part(document, i));
	field_totals_add(&words->totals, words->row_parts.field_lengths);
	*vector_add(&words->rows) = (KnownRow){record, (uint32) words->parts.count};
	words->bytes += record.length;
	words->is_whole = true;
}

/* False if the log does not start with the rows that are known, as after VACUUM or TRUNCATE. */
static bool
catch_up(PendingWords *words, View *view, const Run *log)
{
	bool agrees = words->is_whole;
	LogReader reader;
	PendingRow row;

	log_reader_init(&reader, view, log);
	for (size_t i = 0; i < words->rows.count && agrees; i++)
		agrees = log_reader_advance(&reader) &&
		         memcmp(&reader.record, &words->rows.items[i].record, sizeof(LogRecord)) == 0;
	while (agrees && log_reader_next(&reader, &row))
		add_row(words, view->index, reader.record, row.value);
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

const PendingWords *
pending_words_find(const View *view, RunId log)
{
	dlist_iter iterator;

	dlist_foreach(iterator, &kept)
	{
		const PendingWords *words = dlist_container(PendingWords, node, iterator.cur);

		if (words->index == RelationGetRelid(view->index) && words->log == log)
			return words->is_whole ? words : NULL;
	}
	return NULL;
}

uint32
pending_words_next(const PendingWords *words, const Term *term, uint32 before)
{
	TermSketch sketch = term->sketch;
	uint32 number = before + 1;

	CHECK_FOR_INTERRUPTS();
	if ((sketch.start_mask & SKETCH_SECOND) && sketch.end == SKETCH_NEVER && sketch.pieces == 0)
		return before == NO_WORD ? pending_words_starting(words, sketch.start)
		                         : words->words.items[before].next_alike;
	while (number < words->sketches.count && !sketches_agree(sketch, words->sketches.items[number]))
		number++;
	return number < words->sketches.count ? number : NO_WORD;
}
