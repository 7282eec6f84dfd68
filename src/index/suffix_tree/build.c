/*
 * build.c
 *	  Writes the text, builds its tree in memory, and packs that into streams.
 */
#include "postgres.h"

#include "mb/pg_wchar.h"
#include "miscadmin.h"
#include "utils/memutils.h"

#include "compat.h"
#include "index/suffix_tree/suffix_tree.h"

/* A value is never split, so one this large needs its memory whatever the setting. */
#define MAX_VALUE_BYTES (256 << 20)

#define PACKER_BYTES 4096

typedef struct Packer
{
	Writer *writer;
	uint64 pending;
	int pending_bits;
	size_t used;
	uint8 bytes[PACKER_BYTES + sizeof(uint64)];
} Packer;

static uint64
capacity(size_t memory)
{
	return Min(memory / (SUFFIX_TREE_BUILD_BYTES + 4), MAX_VALUE_BYTES);
}

static Slice
admitted_text(const struct varlena *value)
{
	Slice text = text_slice(value);

	if (text.length <= MAX_VALUE_BYTES)
		text = charset_to_utf8(text);
	if (text.length > MAX_VALUE_BYTES)
		ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
		        errmsg("value of %zu bytes is too large for a suffix_tree index", text.length),
		        errdetail("A value can have at most %d bytes in UTF-8.", MAX_VALUE_BYTES),
		        errhint("Split it over several rows."));
	return text;
}

static void
admit(Relation index UNUSED, const struct varlena *value)
{
	admitted_text(value);
}

static void *
begin(Relation index UNUSED, Writer *writer, size_t memory)
{
	TextsWriter *texts = palloc(sizeof(TextsWriter));

	texts_begin(texts, writer, memory / 16);
	return texts;
}

static void
add(void *texts, const struct varlena *value)
{
	texts_add(texts, admitted_text(value));
}

static uint64
weight(void *texts)
{
	return ((TextsWriter *) texts)->bytes;
}

static void *
allocate(size_t bytes)
{
	return MemoryContextAllocHuge(CurrentMemoryContext, bytes);
}

static void
pause_for_interrupts(void)
{
	CHECK_FOR_INTERRUPTS();
}

void
tree_node_fields(const TreeNode *node, uint32 fields[NODE_FIELDS])
{
	fields[NODE_FIRST_BYTE] = node->first_byte;
	fields[NODE_FIRST_LEAF] = node->first_leaf;
	fields[NODE_LEAVES] = node->leaves;
	fields[NODE_DEPTH] = node->depth;
	fields[NODE_FIRST_CHILD] = node->first_child;
	fields[NODE_CHILDREN] = node->children;
	fields[NODE_LINK] = node->link;
}

static uint32
find_deepest(Segment *segment, const SuffixTree *tree)
{
	uint32 deepest = tree->node_count - 1;
	uint32 most = 0;

	for (uint32 i = 0; i < tree->node_count; i++)
	{
		const TreeNode *node = &tree->nodes[i];
		uint32 characters;

		if (node->children > 0 || node->depth < Max(most, 1))
			continue;
		CHECK_FOR_INTERRUPTS();
		characters = texts_count_characters(segment, tree->leaves[node->first_leaf],
		                                    tree->leaves[node->first_leaf] + node->depth);
		if (characters > most ||
		    (characters == most && node->first_leaf < tree->nodes[deepest].first_leaf))
		{
			deepest = i;
			most = characters;
		}
	}
	return deepest;
}

static TreeHeader
make_header(Segment *segment, const SuffixTree *tree)
{
	TreeHeader header = {tree->leaf_count,
	                     tree->node_count,
	                     find_deepest(segment, tree),
	                     (uint8) bit_width(tree->length),
	                     {0}};
	uint32 all[NODE_FIELDS] = {0};

	for (uint32 i = 0; i < tree->node_count; i++)
	{
		uint32 fields[NODE_FIELDS];

		tree_node_fields(&tree->nodes[i], fields);
		for (int field = 0; field < NODE_FIELDS; field++)
			all[field] |= fields[field];
	}
	for (int field = 0; field < NODE_FIELDS; field++)
		header.widths[field] = (uint8) bit_width(all[field]);
	return header;
}

SuffixTree
tree_grow(Segment *segment, TreeHeader *header)
{
	Stream *text = &segment->streams[TEXTS_BYTES];
	char *bytes = allocate(text->length);
	SuffixTree tree = {.text = bytes,
	                   .length = (uint32) text->length,
	                   .joins_opaque = charset_joins_opaque(),
	                   .sort = tree_sort_suffixes,
	                   .allocate = allocate,
	                   .release = pfree,
	                   .pause = pause_for_interrupts};

	stream_read(text, 0, text->length, bytes);

	/* A merge copies text from pages, and the builder's loops trust it to be well-formed. */
	for (uint32 at = 0; at < tree.length; at++)
	{
		at += pg_encoding_verifymbstr(PG_UTF8, bytes + at,
		                              (int) strnlen(bytes + at, tree.length - at));
		segment_require(segment, at < tree.length && bytes[at] == '\0', "a row is not valid UTF-8");
	}
	if (!suffix_tree_build(&tree))
		ereport(ERROR, errcode(ERRCODE_OUT_OF_MEMORY), errmsg("out of memory"));
	*header = make_header(segment, &tree);
	return tree;
}

static inline void
pack(Packer *packer, uint32 value, int width)
{
	packer->pending |= (uint64) value << packer->pending_bits;
	packer->pending_bits += width;
	store_le64(packer->bytes + packer->used, packer->pending);
	packer->used += packer->pending_bits / 8;
	packer->pending >>= packer->pending_bits & ~7;
	packer->pending_bits &= 7;
	if (packer->used >= PACKER_BYTES)
	{
		writer_append(packer->writer, packer->bytes, packer->used);
		packer->used = 0;
	}
}

static void
end_packing(Packer *packer)
{
	pack(packer, 0, 7);
	writer_append(packer->writer, packer->bytes, packer->used);
	*packer = (Packer){.writer = packer->writer};
}

static void
finish(void *texts)
{
	Segment *written = texts_finish(texts);
	Packer packer = {.writer = ((TextsWriter *) texts)->writer};
	TreeHeader header;
	SuffixTree tree = tree_grow(written, &header);

	segment_release(written);
	writer_start_stream(packer.writer, TREE_LEAVES);
	for (uint32 i = 0; i < tree.leaf_count; i++)
		pack(&packer, tree.leaves[i], header.leaf_width);
	end_packing(&packer);
	writer_start_stream(packer.writer, TREE_RUN_STARTS);
	writer_append(packer.writer, tree.run_starts, bitmap_bytes(tree.leaf_count));
	writer_start_stream(packer.writer, TREE_NODES);
	for (uint32 i = 0; i < tree.node_count; i++)
	{
		uint32 fields[NODE_FIELDS];

		tree_node_fields(&tree.nodes[i], fields);
		for (int field = 0; field < NODE_FIELDS; field++)
			pack(&packer, fields[field], header.widths[field]);
	}
	end_packing(&packer);
	writer_start_stream(packer.writer, TREE_HEADER);
	writer_append(packer.writer, &header, sizeof(header));
}

const BuildMethods tree_build_methods = {
	.capacity = capacity,
	.insert_capacity = 2 << 20,
	.admit = admit,
	.begin = begin,
	.add = add,
	.weight = weight,
	.finish = finish,
};
