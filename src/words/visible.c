/*
 * visible.c
 *	  Looks for a visible row behind a word.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "text/word_table.h"
#include "text/words.h"
#include "words/postings.h"
#include "words/visible.h"
#include "words/words.h"

static bool
is_words_format(const Format *format)
{
	return format == &words_format;
}

const Requirement words_index = {is_words_format, "sieve"};

bool
word_is_visible(Reading *reading, Segment *segment, uint32 postings)
{
	bool visible = false;
	SkipVector skips;
	PostingBlock block;

	vector_init(&skips);
	postings_read_skips(segment, postings, &skips);
	for (size_t i = 0; i < skips.count && !visible; i++)
	{
		CHECK_FOR_INTERRUPTS();
		postings_read_block(segment, skips.items[i], &block);
		for (int j = 0; j < block.size && !visible; j++)
			visible =
				!segment_row_is_dead(segment, block.rows[j]) &&
				visibility_sees(reading->visibility, segment_tid(segment, block.rows[j]), false);
	}
	pfree(skips.items);
	return visible;
}

List *
visible_words(Reading *reading, ItemPointerData tid, const struct varlena *value)
{
	Document document = words_document(reading->leaf->index, value);
	word_table_hash *seen;
	WordReader reader;
	List *words = NIL;

	if (!visibility_sees(reading->visibility, tid, true))
		return NIL;
	seen = word_table_create(CurrentMemoryContext, 64, NULL);
	word_reader_init(&reader, false);
	for (uint32 i = 0; i < document_part_count(document); i++)
		for (word_reader_start(&reader, charset_to_utf8(document_part(document, i).text));
		     word_reader_next(&reader);)
		{
			bool found;
			WordEntry *entry = word_table_insert(seen, reader.word, &found);

			if (!found)
			{
				entry->word = slice_copy(reader.word);
				words = lappend(words, memcpy(palloc(sizeof(Slice)), &entry->word, sizeof(Slice)));
			}
		}
	return words;
}
