/*
 * postings_write.c
 *	  Encodes blocks of postings and their skip data.
 */
#include "postgres.h"

#include "index/sieve/postings/postings.h"

#define ARRAY_BYTES PFOR_MAX_BYTES(PFOR_MAX_COUNT)

void
postings_writer_init(PostingsWriter *postings, Writer *writer, const RowSizes *sizes)
{
	memset(postings, 0, sizeof(PostingsWriter));
	postings->writer = writer;
	postings->sizes = sizes;
	vector_init(&postings->gaps);
	vector_init(&postings->skips);
}

static uint32
checked_offset(uint64 offset)
{
	if (offset > PG_UINT32_MAX)
		ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
		        errmsg("value has too many words to be indexed"));
	return (uint32) offset;
}

static Grade
bound_postings(const PostingBlock *block, const RowSizes *sizes, float most[FIELD_COUNT])
{
	Grade best = 0;

	for (int i = 0; i < block->size; i++)
	{
		uint8 row_sizes[FIELD_COUNT];
		uint32 counts[FIELD_COUNT];
		Grade grade;

		spread_counts(block->spreads[i], block->counts[i], counts);
		for (int field = 0; field < FIELD_COUNT; field++)
		{
			float impact;

			row_sizes[field] = row_sizes_get(sizes, block->rows[i], field);
			impact = (float) counts[field] * sizes->factors[field][row_sizes[field]];
			most[field] = Max(most[field], impact);
		}
		grade = posting_grade(block->spreads[i], block->counts[i], block->firsts[i], row_sizes);
		best = Max(best, grade);
	}
	return best;
}

/* The same where there is only content. A posting that one before it outdoes need not be graded. */
static Grade
bound_plain_postings(const PostingBlock *block, const RowSizes *sizes, float most[FIELD_COUNT])
{
	Grade most_for_one = posting_grade(0, 1, 0, NULL);
	uint8 row_sizes[FIELD_COUNT] = {0};
	uint8 content[POSTINGS_PER_BLOCK];
	Grade best = 0;

	for (int i = 0; i < block->size; i++)
	{
		float impact;

		content[i] = row_sizes_get(sizes, block->rows[i], FIELD_CONTENT);
		impact = (float) block->counts[i] * sizes->factors[FIELD_CONTENT][content[i]];
		most[FIELD_CONTENT] = Max(most[FIELD_CONTENT], impact);
	}
	for (int i = 0, leader = 0; i < block->size; i++)
	{
		Grade grade;

		if ((block->counts[i] == 1 && best >= most_for_one) ||
		    (i > 0 && block->counts[i] <= block->counts[leader] &&
		     block->firsts[i] >= block->firsts[leader] && content[i] >= content[leader]))
			continue;
		row_sizes[FIELD_CONTENT] = content[i];
		grade = posting_grade(0, block->counts[i], block->firsts[i], row_sizes);
		leader = grade > best ? i : leader;
		best = Max(best, grade);
	}
	return best;
}

uint32
postings_block_bounds(const PostingBlock *block, const RowSizes *sizes)
{
	float most[FIELD_COUNT] = {0};
	uint32 bounds = row_sizes_have_spreads(sizes) ? bound_postings(block, sizes, most)
	                                              : bound_plain_postings(block, sizes, most);

	for (int field = 0; field < FIELD_COUNT; field++)
		bounds |= impact_for(most[field]) << (GRADE_BITS + IMPACT_BITS * field);
	return bounds;
}

static void
add_skip(PostingsWriter *postings, size_t bytes_before)
{
	const PostingBlock *block = &postings->block;

	*vector_add(&postings->skips) =
		(StoredSkip){block->rows[block->size - 1],
	                 checked_offset(writer_stream_length(postings->writer) + bytes_before),
	                 postings_block_bounds(block, postings->sizes)};
}

static void
write_block(PostingsWriter *postings)
{
	PostingBlock *block = &postings->block;
	Uint32Vector *gaps = &postings->gaps;
	bool has_sizes = postings->sizes->rows >= LARGE_SEGMENT_ROWS;
	uint8 bytes[5 * ARRAY_BYTES + PFOR_PADDING];
	uint8 *end;

	for (int i = 0; i < block->size; i++)
	{
		uint32 row = block->rows[i];

		if (has_sizes)
			block->sizes[i] =
				postings->is_pool ? 0 : row_sizes_get(postings->sizes, row, FIELD_CONTENT);
		block->rows[i] -= postings->next_row;
		block->counts[i]--;
		postings->next_row = row + 1;
	}
	end = pfor_encode(block->rows, block->size, bytes);
	end = pfor_encode(block->counts, block->size, end);
	if (row_sizes_have_spreads(postings->sizes))
		end = pfor_encode(block->spreads, block->size, end);
	if (has_sizes)
		end = pfor_encode(block->sizes, block->size, end);
	end = pfor_encode(block->firsts, block->size, end);
	writer_append(postings->writer, bytes, end - bytes);
	for (size_t i = 0; i < gaps->count; i += PFOR_MAX_COUNT)
	{
		end = pfor_encode(gaps->items + i, (int) Min(gaps->count - i, PFOR_MAX_COUNT), bytes);
		writer_append(postings->writer, bytes, end - bytes);
	}
	gaps->count = 0;
	block->size = 0;
}

void
postings_add(PostingsWriter *postings, Posting posting)
{
	PostingBlock *block = &postings->block;
	Uint32Vector *gaps = &postings->gaps;

	if (block->size == POSTINGS_PER_BLOCK)
	{
		add_skip(postings, 0);
		write_block(postings);
	}
	block->rows[block->size] = posting.row;
	block->counts[block->size] = posting.count;
	block->spreads[block->size] = posting.spread;
	block->firsts[block->size++] = postings->is_pool ? 0 : posting.positions[0];
	postings->rows++;
	if (postings->is_pool)
		return;
	vector_reserve(gaps, gaps->count + posting.count);
	for (uint32 i = 1; i < posting.count; i++)
		gaps->items[gaps->count++] = posting.positions[i] - posting.positions[i - 1] - 1;
}

Postings
postings_end_key(PostingsWriter *postings)
{
	Postings written = {postings->rows, checked_offset(writer_stream_length(postings->writer))};

	if (postings->rows == 0)
		return written;
	if (postings->rows > POSTINGS_PER_BLOCK)
	{
		size_t bytes = (postings->skips.count + 1) * sizeof(StoredSkip);

		add_skip(postings, bytes);
		writer_append(postings->writer, postings->skips.items, bytes);
	}
	write_block(postings);
	postings->skips.count = 0;
	postings->next_row = postings->rows = 0;
	return written;
}
