/*
 * inspect.c
 *	  Describes and verifies a segment of the sieve access method.
 *
 * A row's digest is a sum over its parts and over each key at each position, so it can be added up
 * key by key from the postings.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/memutils.h"

#include "index/sieve/postings/pools.h"
#include "index/sieve/sieve.h"
#include "index/sieve/vocabulary/vocabulary.h"
#include "kernel/hash.h"
#include "text/tokenizer.h"
#include "text/word_table.h"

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
	Pools *pools; /* or NULL */
	uint32 pool_count;
	VocabularyWriter expected;
} Checker;

static void
describe(Segment *segment, Report *report)
{
	const Vocabulary *vocabulary = vocabulary_open(segment);

	report_integer(report, "words", vocabulary->header.words);
	report_integer(report, "postings", vocabulary->header.postings);
	report_integer(report, "pools",
	               (segment->streams[SIEVE_HEADER].length - sizeof(SieveHeader)) / sizeof(Pool));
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
check_posting(Checker *checker, Slice key, PostingBlock *block, int index)
{
	RowTotal *total = &checker->totals[block->rows[index]];
	Uint32Vector *positions = &checker->positions;
	uint64 hash = XXH3_64bits(key.bytes, key.length);
	WordScore word_score;
	Posting posting;

	stored_parts_read(checker->segment, block->rows[index], &checker->row_parts, &checker->names);
	block_read_positions(block, index, row_parts_length(&checker->row_parts), positions);
	word_score = row_parts_score_word(
		&checker->row_parts, (Hits){positions->items, (uint32) positions->count, TIER_EXACT},
		WHOLE_ROW, 1);
	segment_require(checker->segment, make_spread(word_score.counts) == block->spreads[index],
	                "a posting's fields do not follow from its positions");
	segment_require(checker->segment,
	                !postings_have_sizes(checker->segment) ||
	                    block->sizes[index] ==
	                        row_sizes_get(&checker->sizes, block->rows[index], FIELD_CONTENT),
	                "a posting's size is not that of its row");
	posting = (Posting){block->rows[index], block->counts[index], (Spread) block->spreads[index],
	                    positions->items};
	digest_posting(&checker->expected, posting);
	if (checker->pools != NULL)
		pools_add(checker->pools, posting);
	for (size_t i = 0; i < positions->count; i++)
		total->digest += digest_at(hash, positions->items[i]);
	total->words += key_is_piece(key) ? 0 : positions->count;
}

/* A lone block has none. */
static void
check_skip_data(const Checker *checker, const SkipVector *skips, size_t number,
                const PostingBlock *block)
{
	segment_require(
		checker->segment,
		skips->count == 1 ||
			(postings_block_bounds(block, &checker->sizes) == skips->items[number].bounds &&
	         block->rows[block->size - 1] == skips->items[number].last_row),
		"a word's skip data does not match its blocks");
}

static void
check_postings(Checker *checker, Slice key, const SkipVector *skips)
{
	PostingBlock block;

	if (checker->pools != NULL)
		pools_start_key(checker->pools, key);
	for (size_t number = 0; number < skips->count; number++)
	{
		CHECK_FOR_INTERRUPTS();
		block_open(&block, checker->segment, &skips->items[number]);
		for (int i = 0; i < block.size; i++)
			check_posting(checker, key, &block, i);
		check_skip_data(checker, skips, number, &block);
	}
}

static void
check_pool(void *state, const PoolSums *sums)
{
	Checker *checker = state;
	Segment *segment = checker->segment;
	Postings stored = pool_find(segment, (Slice){sums->pool.letters, sums->length});
	bool agrees = true;
	PostingBlock block;
	SkipVector skips;

	vector_init(&skips);
	postings_read_skips(segment, stored, PG_UINT32_MAX, &skips);
	for (size_t number = 0; number < skips.count; number++)
	{
		CHECK_FOR_INTERRUPTS();
		block_open(&block, segment, &skips.items[number]);
		block_require(&block, BLOCK_HAS_FIRSTS);
		for (int i = 0; i < block.size; i++)
		{
			Posting expected = pool_posting(sums, block.rows[i]);

			agrees &= expected.count > 0 && expected.count == block.counts[i] &&
			          expected.spread == block.spreads[i] &&
			          (!postings_have_sizes(segment) || block.sizes[i] == 0);
		}
		check_skip_data(checker, &skips, number, &block);
	}
	for (uint32 row = 0; row < segment->rows; row++)
		stored.rows -= sums->counts[row] > 0;
	segment_require(segment, agrees && stored.rows == 0, "a pool is not the sum of its words");
	checker->pool_count++;
	pfree(skips.items);
}

/* Writes the vocabulary afresh from the keys, which has to give the same bytes. */
static void
check_keys(Checker *checker)
{
	Segment *segment = checker->segment;
	Vocabulary *vocabulary = vocabulary_open(segment);
	RadixCursor *cursor = &vocabulary->cursor;
	VocabularyWriter *expected = &checker->expected;
	ByteVector previous;
	SkipVector skips;

	vocabulary_writer_init(expected, (size_t) maintenance_work_mem * 256);
	vector_init(&previous);
	vector_init(&skips);
	radix_cursor_start(cursor, &vocabulary->root, (Slice){"", 0});
	for (cursor->has_pieces = true; radix_cursor_next(cursor);)
	{
		Slice key = bytes_slice(&cursor->key);

		segment_require(segment, slice_compare(bytes_slice(&previous), key) < 0,
		                "the words are out of order");
		previous.count = 0;
		bytes_append(&previous, key.bytes, key.length);
		vocabulary_add(expected, key, cursor->postings);
		postings_read_skips(segment, cursor->postings, PG_UINT32_MAX, &skips);
		check_postings(checker, key, &skips);
	}
	if (checker->pools != NULL)
		pools_start_key(checker->pools, LITERAL(""));
	vocabulary_finish(expected);
	expected->header.totals = checker->sizes.totals;
	for (int stream = SIEVE_INFIXES; stream <= SIEVE_TREE; stream++)
		segment_require(segment,
		                spool_equals_stream(expected->spool, stream, &segment->streams[stream]),
		                "the word tree or the signatures do not match the words");
	segment_require(segment,
	                memcmp(&expected->header, &vocabulary->header, sizeof(SieveHeader)) == 0 &&
	                    segment->streams[SIEVE_HEADER].length ==
	                        sizeof(SieveHeader) + checker->pool_count * sizeof(Pool),
	                "the segment's header is wrong");
	spool_free(expected->spool);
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
	{
		Stream *stored = &segment->streams[SIEVE_SIZES + field];

		segment_require(segment,
		                slice_equals(bytes_slice(&sizes->sizes[field]),
		                             stream_slice(stored, 0, stored->length)),
		                "the rows' sizes do not match their parts");
	}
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
	checker.pools = pools_create(&checker.sizes, check_pool, &checker);
	check_keys(&checker);
	for (uint32 row = 0; row < segment->rows; row++)
	{
		stored_parts_read(segment, row, &checker.row_parts, &checker.names);
		segment_require(segment, checker.totals[row].words == row_parts_length(&checker.row_parts),
		                "a row's postings do not add up to its length");
		sink(state, row, checker.totals[row].digest + digest_parts(&checker.row_parts));
	}
}

typedef struct PieceDigest
{
	uint64 sum;
	uint32 position;
	word_table_hash *seen;
} PieceDigest;

static void
digest_piece(void *state, Slice key)
{
	PieceDigest *digest = state;
	bool found;
	TableWord *entry = word_table_insert(digest->seen, key, &found);

	if (found)
		return;
	entry->word = slice_copy(key);
	digest->sum += digest_at(XXH3_64bits(key.bytes, key.length), digest->position);
}

/* The memory is reset afterwards. */
static uint64
digest_word(Slice key, uint32 position, MemoryContext memory)
{
	PieceDigest digest = {digest_at(XXH3_64bits(key.bytes, key.length), position), position, NULL};
	WordKey parsed = key_parse(key);
	MemoryContext caller;
	ByteVector room;

	if (!key_may_have_pieces(parsed))
		return digest.sum;
	caller = MemoryContextSwitchTo(memory);
	digest.seen = word_table_create(memory, 8, NULL);
	vector_init(&room);
	pieces_list_keys(parsed, &room, digest_piece, &digest);
	MemoryContextSwitchTo(caller);
	MemoryContextReset(memory);
	return digest.sum;
}

static uint64
digest(Relation index, const struct varlena *value)
{
	Document document = indexed_document(index, value);
	WordReader reader;
	MemoryContext memory =
		AllocSetContextCreate(CurrentMemoryContext, "sieve pieces", ALLOCSET_SMALL_SIZES);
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
			sum += digest_word(word_reader_key(&reader), row_parts_length(&row_parts), memory);
	}
	MemoryContextDelete(memory);
	return sum + digest_parts(&row_parts);
}

const InspectMethods sieve_inspect_methods = {
	.stream_names = {[SIEVE_POSTINGS] = "postings",
                     [SIEVE_ROW_LENGTHS] = "row_lengths",
                     [SIEVE_PARTS] = "parts",
                     [SIEVE_SIZES + FIELD_TITLE] = "title_sizes",
                     [SIEVE_SIZES + FIELD_HEADING] = "heading_sizes",
                     [SIEVE_SIZES + FIELD_CONTENT] = "content_sizes",
                     [SIEVE_INFIXES] = "infixes",
                     [SIEVE_TREE] = "tree"},
	.describe = describe,
	.check = check,
	.digest = digest,
};
