/*
 * inspect.c
 *	  Describes and verifies a segment of the sieve access method.
 *
 * A row's digest is a sum over its parts and over each word at each position, so it can be
 * added up word by word from the postings.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "index/sieve/postings.h"
#include "index/sieve/sieve.h"
#include "index/sieve/vocabulary.h"
#include "kernel/hash.h"
#include "text/tokenizer.h"

typedef struct RowTotal
{
	uint64 digest;
	uint64 words;
} RowTotal;

typedef struct Checker
{
	Segment *segment;
	RowTotal *totals;
	RowSizes sizes;
	RowParts row_parts;
	ByteVector names;
	Uint32Vector positions;
} Checker;

static void
describe(Segment *segment, Report *report)
{
	Vocabulary vocabulary = vocabulary_open(segment);

	report_integer(report, "words", vocabulary.header.words);
	report_integer(report, "postings", vocabulary.header.postings);
}

static uint64
digest_at(uint64 what, uint32 position)
{
	return XXH3_64bits_withSeed(&what, sizeof(what), position);
}

static uint64
digest_parts(const RowParts *row_parts)
{
	uint64 digest = 0;

	for (uint32 i = 0; i < row_parts->parts.count; i++)
	{
		const Part *part = &row_parts->parts.items[i];

		digest += digest_at(XXH3_64bits_withSeed(part->path.bytes, part->path.length,
		                                         (uint64) part->end * FIELD_COUNT + part->field),
		                    i);
	}
	return digest;
}

static void
check_posting(Checker *checker, uint64 word_hash, PostingBlock *block, int index)
{
	RowTotal *total = &checker->totals[block->rows[index]];
	Uint32Vector *positions = &checker->positions;
	WordScore word_score;

	stored_parts_read(checker->segment, block->rows[index], &checker->row_parts, &checker->names);
	postings_read_positions(checker->segment, &block->positions, block->counts[index],
	                        row_parts_length(&checker->row_parts), positions);
	word_score = row_parts_score_word(
		&checker->row_parts, (Hits){positions->items, (uint32) positions->count, TIER_EXACT},
		WHOLE_ROW, 1);
	segment_require(checker->segment,
	                make_spread(word_score.counts) == block->spreads[index] &&
	                    score_level(word_score.score, word_score.part->field) ==
	                        block->levels[index],
	                "a posting's fields or score do not follow from its positions");
	for (size_t i = 0; i < positions->count; i++)
		total->digest += digest_at(word_hash, positions->items[i]);
	total->words += positions->count;
}

static void
check_block(Checker *checker, uint64 word_hash, Skip skip, bool has_skip_data)
{
	PostingBlock block;

	CHECK_FOR_INTERRUPTS();
	postings_read_block(checker->segment, skip, &block);
	for (int i = 0; i < block.size; i++)
		check_posting(checker, word_hash, &block, i);
	segment_require(checker->segment,
	                !has_skip_data ||
	                    (postings_block_bounds(&block, &checker->sizes) == skip.bounds &&
	                     block.rows[block.size - 1] == skip.last_row),
	                "a word's skip data does not match its blocks");
}

/* Writes the vocabulary afresh from the words, which has to give the same bytes. */
static void
check_words(Checker *checker)
{
	Segment *segment = checker->segment;
	Vocabulary vocabulary = vocabulary_open(segment);
	VocabularyWriter expected;
	ByteVector previous;
	SkipVector skips;

	vocabulary_writer_init(&expected, (size_t) maintenance_work_mem * 256);
	vector_init(&previous);
	vector_init(&skips);
	for (uint32 number = 0; number < vocabulary.header.words; number++)
	{
		Word word = vocabulary_word(&vocabulary, number);
		uint64 hash = XXH3_64bits(word.spelling.bytes, word.spelling.length);

		segment_require(segment, slice_compare(bytes_slice(&previous), word.spelling) < 0,
		                "the words are out of order");
		previous.count = 0;
		bytes_append(&previous, word.spelling.bytes, word.spelling.length);
		vocabulary_add(&expected, word.spelling, word.postings,
		               postings_read_skips(segment, word.postings, &skips));
		for (size_t i = 0; i < skips.count; i++)
			check_block(checker, hash, skips.items[i], skips.count > 1);
	}
	vocabulary_finish(&expected);
	expected.header.totals = checker->sizes.totals;
	for (int stream = SIEVE_SPELLINGS; stream <= SIEVE_SLABS; stream++)
		segment_require(segment,
		                spool_equals_stream(expected.spool, stream, &segment->streams[stream]),
		                "the word tree or the suffix array does not match the words");
	segment_require(segment, memcmp(&expected.header, &vocabulary.header, sizeof(SieveHeader)) == 0,
	                "the segment's header is wrong");
	spool_free(expected.spool);
}

static void
check_sizes(Checker *checker)
{
	Segment *segment = checker->segment;
	RowSizes *sizes = &checker->sizes;

	row_sizes_init(sizes);
	for (uint32 row = 0; row < segment->rows; row++)
	{
		stored_parts_read(segment, row, &checker->row_parts, &checker->names);
		row_sizes_add(sizes, checker->row_parts.field_lengths);
	}
	row_sizes_finish(sizes);
	for (int field = 0; field < FIELD_COUNT; field++)
		segment_require(
			segment,
			slice_equals(bytes_slice(&sizes->sizes[field]),
		                 stream_slice(&segment->streams[SIEVE_HEADER],
		                              row_sizes_offset(&sizes->totals, segment->rows, field),
		                              sizes->sizes[field].count)),
			"the rows' sizes do not match their parts");
}

static void
check(Segment *segment, DigestSink sink, void *state)
{
	Checker checker = {.segment = segment,
	                   .totals = palloc_extended(segment->rows * sizeof(RowTotal),
	                                             MCXT_ALLOC_HUGE | MCXT_ALLOC_ZERO)};

	vector_init(&checker.row_parts.parts);
	vector_init(&checker.names);
	vector_init(&checker.positions);
	check_sizes(&checker);
	check_words(&checker);
	for (uint32 row = 0; row < segment->rows; row++)
	{
		stored_parts_read(segment, row, &checker.row_parts, &checker.names);
		segment_require(segment, checker.totals[row].words == row_parts_length(&checker.row_parts),
		                "a row's postings do not add up to its length");
		sink(state, row, checker.totals[row].digest + digest_parts(&checker.row_parts));
	}
}

static uint64
digest(Relation index, const struct varlena *value)
{
	Document document = indexed_document(index, value);
	WordReader reader;
	RowParts row_parts = {0};
	uint64 sum = 0;

	word_reader_init(&reader, false);
	vector_init(&row_parts.parts);
	for (uint32 i = 0; i < document_part_count(document); i++)
	{
		DocumentPart part = document_part(document, i);

		row_parts_add(&row_parts, part.field, 0);
		if (part.name.length > 0)
			vector_last(&row_parts.parts)->path = charset_to_utf8(part.name);
		word_reader_start(&reader, charset_to_utf8(part.text));
		for (; word_reader_next(&reader); row_parts_extend(&row_parts, 1))
			sum += digest_at(XXH3_64bits(reader.word.bytes, reader.word.length),
			                 row_parts_length(&row_parts));
	}
	return sum + digest_parts(&row_parts);
}

const InspectMethods sieve_inspect_methods = {
	.stream_names = {[SIEVE_POSTINGS] = "postings",
                     [SIEVE_SPELLINGS] = "spellings",
                     [SIEVE_ENTRIES] = "word_offsets",
                     [SIEVE_TREE] = "tree",
                     [SIEVE_SUFFIXES] = "suffixes",
                     [SIEVE_ROW_LENGTHS] = "row_lengths",
                     [SIEVE_PARTS] = "parts",
                     [SIEVE_HEADER] = "row_sizes"},
	.describe = describe,
	.check = check,
	.digest = digest,
};
