/*
 * vocabulary_write.c
 *	  Writes the spellings, their records, the tree and the suffix arrays from the sorted words.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "index/sieve/vocabulary.h"
#include "kernel/suffixes.h"

/* Sorting a slab takes five times this in memory, and too little time to need interrupting. */
#define SLAB_BYTES (1 << 20)

/* Packing this many at a time ends on a byte. */
#define PACKED_AT_ONCE 256

void
vocabulary_writer_init(VocabularyWriter *writer, size_t memory)
{
	*writer = (VocabularyWriter){.spool = spool_create(SIEVE_SLABS + 1, memory)};
	writer->tree = radix_writer_create(writer->spool, SIEVE_TREE);
	vector_init(&writer->slab);
	*vector_add(&writer->slab) = '\0';
	spool_append(writer->spool, SIEVE_SPELLINGS, "", 1);
}

static uint32
write_suffixes(VocabularyWriter *writer)
{
	uint32 *suffixes = palloc(writer->slab.count * sizeof(uint32));
	int64 count = suffixes_sort_inner((const char *) writer->slab.items, writer->slab.count,
	                                  MIN_SUFFIX, suffixes);

	if (count < 0)
		ereport(ERROR, errcode(ERRCODE_OUT_OF_MEMORY), errmsg("out of memory"));
	for (int64 i = 0; i < count; i += PACKED_AT_ONCE)
	{
		uint8 packed[PACKED_AT_ONCE * sizeof(uint32) + sizeof(uint64)];
		uint8 *end = bits_pack(suffixes + i, Min(count - i, PACKED_AT_ONCE),
		                       bit_width(writer->slab.count), packed);

		spool_append(writer->spool, SIEVE_SUFFIXES, packed, end - packed);
	}
	pfree(suffixes);
	return (uint32) count;
}

static void
end_slab(VocabularyWriter *writer)
{
	Slab slab = {.suffixes_offset = spool_length(writer->spool, SIEVE_SUFFIXES),
	             .start = writer->slab_start,
	             .length = (uint32) writer->slab.count};

	if (slab.length == 1)
		return;
	CHECK_FOR_INTERRUPTS();
	slab.suffix_count = slab.length <= SLAB_BYTES ? write_suffixes(writer) : SLAB_UNSORTED;
	spool_append(writer->spool, SIEVE_SLABS, &slab, sizeof(slab));
	writer->slab_start += slab.length - 1;
	writer->slab.count = 1;
}

static void
add_record(VocabularyWriter *writer, uint32 postings)
{
	uint64 offset = spool_length(writer->spool, SIEVE_SPELLINGS) - 1;
	WordRecord record = {(uint32) offset, postings};

	if (offset > PG_UINT32_MAX)
		ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
		        errmsg("value has too many distinct words to be indexed"));
	spool_append(writer->spool, SIEVE_ENTRIES, &record, sizeof(record));
}

void
vocabulary_add(VocabularyWriter *writer, Slice word, uint32 postings, uint32 rows)
{
	if (writer->slab.count + word.length + 1 > SLAB_BYTES)
		end_slab(writer);
	bytes_append(&writer->slab, word.bytes, word.length);
	*vector_add(&writer->slab) = '\0';

	add_record(writer, postings);
	spool_append(writer->spool, SIEVE_SPELLINGS, word.bytes, word.length);
	spool_append(writer->spool, SIEVE_SPELLINGS, "", 1);
	radix_add(writer->tree, word, rows);
	writer->header.words++;
	writer->header.postings += rows;
}

void
vocabulary_finish(VocabularyWriter *writer)
{
	end_slab(writer);
	add_record(writer, 0);
	writer->header.root = radix_finish(writer->tree);
}
