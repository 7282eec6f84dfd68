/*
 * build.c
 *	  Makes postings of rows and of other segments, and writes them with their vocabulary.
 */
#include "postgres.h"

#include "compat.h"
#include "index/sieve/collector.h"
#include "index/sieve/sieve.h"
#include "index/sieve/vocabulary.h"
#include "store/renumber.h"
#include "text/tokenizer.h"

#define MAX_WEIGHT (UINT64CONST(512) << 20)

/* Each spilled run needs a buffer in the final merge. */
#define WEIGHT_PER_MEMORY 8

/* So that even empty rows fill a segment in the end. */
#define ROW_WEIGHT 8

/* A distinct word of the row in hand. */
typedef struct Slot
{
	CollectedWord *word;
	uint32 count;
	uint32 end; /* of its positions, when they have been grouped */
} Slot;

typedef struct Builder
{
	Relation index;
	Writer *writer;
	size_t memory;
	Collector *collector;
	PartsWriter *stored_parts;
	RowSizes sizes;
	uint32 rows;
	uint64 weight;

	/* For the row in hand. */
	WordReader reader;
	RowParts row_parts;
	VECTOR(Slot) slots;
	Uint32Vector slot_by_position;
	Uint32Vector positions;
	ByteVector encoded;

	/* For the end. */
	PostingsWriter postings;
	VocabularyWriter vocabulary;
} Builder;

static uint64
capacity(size_t memory)
{
	return Min((uint64) memory * WEIGHT_PER_MEMORY, MAX_WEIGHT);
}

static void
admit(Relation index, const struct varlena *value)
{
	Document document = indexed_document(index, value);

	/* In another encoding, the largest values can be too large as UTF-8. */
	for (uint32 i = 0; i < document_part_count(document); i++)
		charset_to_utf8(document_part(document, i).text);
}

static void *
begin(Relation index, Writer *writer, size_t memory)
{
	Builder *builder = palloc0(sizeof(Builder));

	builder->index = index;
	builder->writer = writer;
	builder->memory = memory;
	builder->collector = collector_create(memory);
	builder->stored_parts = stored_parts_begin(memory / 16);
	row_sizes_init(&builder->sizes);
	word_reader_init(&builder->reader, false);
	vector_init(&builder->row_parts.parts);
	vector_init(&builder->slots);
	vector_init(&builder->slot_by_position);
	vector_init(&builder->positions);
	vector_init(&builder->encoded);
	return builder;
}

static void
read_part(Builder *builder, DocumentPart part)
{
	size_t before = builder->slot_by_position.count;

	word_reader_start(&builder->reader, charset_to_utf8(part.text));
	while (word_reader_next(&builder->reader))
	{
		CollectedWord *word = collector_word(builder->collector, builder->reader.word);

		if (word->slot >= builder->slots.count || builder->slots.items[word->slot].word != word)
		{
			word->slot = (uint32) builder->slots.count;
			*vector_add(&builder->slots) = (Slot){.word = word};
		}
		builder->slots.items[word->slot].count++;
		*vector_add(&builder->slot_by_position) = word->slot;
	}
	row_parts_add(&builder->row_parts, part.field,
	              (uint32) (builder->slot_by_position.count - before));
	if (part.name.length > 0)
		vector_last(&builder->row_parts.parts)->path = charset_to_utf8(part.name);
}

static void
group_positions(Builder *builder)
{
	uint32 *positions = vector_reserve(&builder->positions, builder->slot_by_position.count);
	Slot *slots = builder->slots.items;

	for (uint32 i = 0, start = 0; i < builder->slots.count; start += slots[i++].count)
		slots[i].end = start;
	for (uint32 position = 0; position < builder->slot_by_position.count; position++)
		positions[slots[builder->slot_by_position.items[position]].end++] = position;
}

static void
add_posting(Builder *builder, Slot slot)
{
	Hits hits = {builder->positions.items + slot.end - slot.count, slot.count, TIER_EXACT};
	WordScore word_score = row_parts_score_word(&builder->row_parts, hits, WHOLE_ROW, 1);
	uint8 *start = vector_reserve(&builder->encoded, (size_t) slot.count * 5);
	uint8 *end = start;

	for (uint32 i = 0, next = 0; i < hits.count; next = hits.positions[i++] + 1)
		end = varint_put(end, hits.positions[i] - next);
	collector_add(slot.word, (Posting){builder->rows,
	                                   slot.count,
	                                   make_spread(word_score.counts),
	                                   score_level(word_score.score, word_score.part->field),
	                                   {(char *) start, end - start}});
}

static void
add(void *state, const struct varlena *value)
{
	Builder *builder = state;
	Document document =
		value != NULL ? indexed_document(builder->index, value) : (Document){.plain = {"", 0}};

	row_parts_reset(&builder->row_parts);
	builder->slots.count = builder->slot_by_position.count = 0;
	for (uint32 i = 0; i < document_part_count(document); i++)
		read_part(builder, document_part(document, i));
	group_positions(builder);
	for (size_t i = 0; i < builder->slots.count; i++)
		add_posting(builder, builder->slots.items[i]);
	stored_parts_write(builder->stored_parts, &builder->row_parts);
	row_sizes_add(&builder->sizes, builder->row_parts.field_lengths);
	builder->rows++;
	builder->weight += ROW_WEIGHT + (value != NULL ? VARSIZE_ANY_EXHDR(value) : 0);
	collector_make_room(builder->collector);
}

static void
absorb_block(Builder *builder, Segment *segment, Slice spelling, Skip skip,
             const Renumbering *renumbering)
{
	CollectedWord *word = NULL;
	PostingBlock block;

	postings_read_block(segment, skip, &block);
	for (int i = 0; i < block.size; i++)
	{
		uint64 start = block.positions;
		Posting posting = {
			block.rows[i], block.counts[i], (Spread) block.spreads[i], block.levels[i], {NULL, 0}};

		block.positions = postings_skip_positions(segment, start, posting.count);
		if (!renumber(renumbering, &posting.row))
			continue;
		if (word == NULL)
			word = collector_word(builder->collector, spelling);
		posting.positions =
			stream_slice(&segment->streams[SIEVE_POSTINGS], start, block.positions - start);
		collector_add(word, posting);
	}
	collector_make_room(builder->collector);
}

static void
absorb(void *state, Segment *segment)
{
	Builder *builder = state;
	Renumbering renumbering = renumbering_create(segment, builder->rows);
	Vocabulary vocabulary = vocabulary_open(segment);
	SkipVector skips;

	for (uint32 row = 0; row < segment->rows; row++)
		if (!segment_row_is_dead(segment, row))
		{
			stored_parts_read(segment, row, &builder->row_parts, &builder->encoded);
			stored_parts_write(builder->stored_parts, &builder->row_parts);
			row_sizes_add(&builder->sizes, builder->row_parts.field_lengths);
		}
	vector_init(&skips);
	for (uint32 number = 0; number < vocabulary.header.words; number++)
	{
		Word word = vocabulary_word(&vocabulary, number);

		postings_read_skips(segment, word.postings, &skips);
		for (size_t i = 0; i < skips.count; i++)
			absorb_block(builder, segment, word.spelling, skips.items[i], &renumbering);
	}
	builder->rows += renumbering.live_rows;
	builder->weight += renumbering_weight(&renumbering, segment);
}

static uint64
weight(void *builder)
{
	return ((Builder *) builder)->weight;
}

static void
write_posting(void *builder, Posting posting)
{
	postings_add(&((Builder *) builder)->postings, posting);
}

static void
write_word(void *state, Slice spelling)
{
	Builder *builder = state;
	uint32 rows;
	uint32 offset = postings_end_word(&builder->postings, &rows);

	vocabulary_add(&builder->vocabulary, spelling, offset, rows);
}

static void
finish(void *state)
{
	Builder *builder = state;
	Writer *writer = builder->writer;

	row_sizes_finish(&builder->sizes);
	postings_writer_init(&builder->postings, writer, &builder->sizes);
	vocabulary_writer_init(&builder->vocabulary, builder->memory / 8);
	writer_start_stream(writer, SIEVE_POSTINGS);
	collector_drain(builder->collector, (CollectorSink){write_posting, write_word, builder});
	vocabulary_finish(&builder->vocabulary);

	for (int stream = SIEVE_SPELLINGS; stream <= SIEVE_SLABS; stream++)
		spool_write_stream(builder->vocabulary.spool, stream, writer, stream);
	spool_free(builder->vocabulary.spool);
	stored_parts_finish(builder->stored_parts, writer);
	writer_start_stream(writer, SIEVE_HEADER);
	builder->vocabulary.header.totals = builder->sizes.totals;
	writer_append(writer, &builder->vocabulary.header, sizeof(SieveHeader));
	row_sizes_write(&builder->sizes, writer);
}

const BuildMethods sieve_build_methods = {
	.capacity = capacity,
	.insert_capacity = 6 << 20,
	.admit = admit,
	.begin = begin,
	.add = add,
	.absorb = absorb,
	.weight = weight,
	.finish = finish,
};
