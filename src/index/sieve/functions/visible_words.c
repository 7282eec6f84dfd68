/*
 * visible_words.c
 *	  Looks for a visible row behind a word.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "index/sieve/postings/postings.h"
#include "index/sieve/sieve.h"
#include "index/sieve/functions/visible_words.h"
#include "text/tokenizer.h"
#include "text/word_table.h"

static bool
is_sieve_format(const Format *format)
{
	return format == &sieve_format;
}

const Requirement sieve_index = {is_sieve_format, "sieve"};

bool
postings_are_visible(IndexVisitor *visitor, Segment *segment, Postings postings)
{
	bool visible = false;
	SkipVector skips;
	PostingBlock block;

	vector_init(&skips);
	postings_read_skips(segment, postings, PG_UINT32_MAX, &skips);
	for (size_t i = 0; i < skips.count && !visible; i++)
	{
		CHECK_FOR_INTERRUPTS();
		block_open(&block, segment, &skips.items[i]);
		for (int j = 0; j < block.size && !visible; j++)
			visible =
				!segment_row_is_dead(segment, block.rows[j]) &&
				visibility_sees(visitor->visibility, segment_tid(segment, block.rows[j]), false);
	}
	pfree(skips.items);
	return visible;
}

bool
word_is_visible(IndexVisitor *visitor, Vocabulary *vocabulary, Slice word)
{
	MatchingKeys *keys = &vocabulary->spellings;

	vocabulary_find_spellings(vocabulary, word, keys);
	for (size_t i = 0; i < keys->count; i++)
		if (postings_are_visible(visitor, vocabulary->segment, keys->items[i].postings))
			return true;
	return false;
}

List *
visible_words(IndexVisitor *visitor, ItemPointerData tid, const struct varlena *value)
{
	Document document = indexed_document(visitor->leaf->index, value);
	word_table_hash *seen;
	WordReader reader;
	List *words = NIL;

	if (!visibility_sees(visitor->visibility, tid, true))
		return NIL;
	seen = word_table_create(CurrentMemoryContext, 64, NULL);
	word_reader_init(&reader, false);
	for (uint32 i = 0; i < document_part_count(document); i++)
		for (word_reader_start(&reader, charset_to_utf8(document_part(document, i).text));
		     word_reader_next(&reader);)
		{
			bool found;
			TableWord *entry = word_table_insert(seen, reader.word, &found);

			if (!found)
				entry->word = slice_copy(reader.word);
			if (!found && !word_is_marker(entry->word))
				words = lappend(words, memcpy(palloc(sizeof(Slice)), &entry->word, sizeof(Slice)));
		}
	return words;
}
