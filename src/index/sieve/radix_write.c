/*
 * radix_write.c
 *	  Writes the radix tree in one pass over the sorted keys, keeping only the rightmost path.
 */
#include "postgres.h"

#include "index/sieve/radix.h"

typedef struct Child
{
	uint8 first_byte;
	uint32 offset;
	uint32 keys;
	uint32 most_rows;
} Child;

typedef struct OpenNode
{
	size_t depth;
	Postings postings;
	size_t first_child;
} OpenNode;

struct RadixWriter
{
	Spool *spool;
	int list;
	ByteVector previous;
	VECTOR(OpenNode) path;
	VECTOR(Child) children; /* the finished children of the nodes on the path */
};

RadixWriter *
radix_writer_create(Spool *spool, int list)
{
	RadixWriter *writer = palloc(sizeof(RadixWriter));

	writer->spool = spool;
	writer->list = list;
	vector_init(&writer->previous);
	vector_init(&writer->path);
	vector_init(&writer->children);
	*vector_add(&writer->path) = (OpenNode){0};
	return writer;
}

static void
put(RadixWriter *writer, uint64 number)
{
	spool_append_varint(writer->spool, writer->list, number);
}

static int
bytes_for(uint32 number)
{
	return (bit_width(number | 1) + 7) / 8;
}

/* The first child is the furthest back. */
static void
write_children(RadixWriter *writer, Child self, const Child *first, const Child *end)
{
	int back_width = bytes_for(self.offset - first->offset);
	int keys_width = bytes_for(self.keys);
	uint8 bytes[2 + 256 * (1 + 2 * sizeof(uint32)) + sizeof(uint64)];
	uint8 *at = bytes;
	uint32 keys = 0;

	put(writer, self.most_rows);
	*at++ = (uint8) (end - first - 1);
	*at++ = (uint8) ((back_width - 1) | (keys_width - 1) << 2);
	for (const Child *child = first; child < end; child++)
		*at++ = child->first_byte;
	for (const Child *child = first; child < end; child++, at += back_width + keys_width)
	{
		keys += child->keys;
		store_le64(at, (self.offset - child->offset) | (uint64) keys << 8 * back_width);
	}
	spool_append(writer->spool, writer->list, bytes, at - bytes);
}

/* Writes a node, whose label starts at that depth, and takes its children off the list. */
static Child
write_node(RadixWriter *writer, OpenNode node, size_t label_start)
{
	const Child *first = writer->children.items + node.first_child;
	const Child *end = writer->children.items + writer->children.count;
	uint64 offset = spool_length(writer->spool, writer->list);
	uint32 rows = node.postings.rows;
	Child self = {.offset = (uint32) offset, .keys = rows > 0, .most_rows = rows};

	if (offset > PG_UINT32_MAX)
		ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
		        errmsg("value has too many distinct words to be indexed"));
	for (const Child *child = first; child < end; child++)
	{
		self.keys += child->keys;
		self.most_rows = Max(self.most_rows, child->most_rows);
	}
	put(writer, (node.depth - label_start) << NODE_FLAG_BITS |
	                (first < end ? NODE_HAS_CHILDREN : 0) | (rows > 0 ? NODE_HAS_KEY : 0));
	spool_append(writer->spool, writer->list, writer->previous.items + label_start,
	             node.depth - label_start);
	if (rows > 0)
	{
		put(writer, rows);
		put(writer, node.postings.offset);
	}
	if (first < end)
		write_children(writer, self, first, end);
	writer->children.count = node.first_child;
	return self;
}

/* Finishes the nodes below a depth, leaving one at exactly that depth. */
static void
close_below(RadixWriter *writer, size_t depth)
{
	while (vector_last(&writer->path)->depth > depth)
	{
		OpenNode node = writer->path.items[--writer->path.count];
		size_t parent_depth = Max(depth, vector_last(&writer->path)->depth);
		Child child = write_node(writer, node, parent_depth + 1);

		if (vector_last(&writer->path)->depth < depth)
			*vector_add(&writer->path) =
				(OpenNode){.depth = depth, .first_child = writer->children.count};
		child.first_byte = writer->previous.items[parent_depth];
		*vector_add(&writer->children) = child;
	}
}

size_t
radix_add(RadixWriter *writer, Slice key, Postings postings)
{
	size_t shared = 0;

	while (shared < Min(key.length, writer->previous.count) &&
	       (uint8) key.bytes[shared] == writer->previous.items[shared])
		shared++;
	close_below(writer, shared);
	*vector_add(&writer->path) = (OpenNode){key.length, postings, writer->children.count};
	writer->previous.count = shared;
	bytes_append(&writer->previous, key.bytes + shared, key.length - shared);
	return shared;
}

uint32
radix_finish(RadixWriter *writer)
{
	close_below(writer, 0);
	return write_node(writer, writer->path.items[0], 0).offset;
}
