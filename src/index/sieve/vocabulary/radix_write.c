/*
 * radix_write.c
 *	  Writes the radix tree in one pass over the sorted keys, keeping only the rightmost path.
 *
 * The large nodes near the root are held back and written last, level by level. Every lookup passes
 * them, and a misspelling most of them, so they should lie on few pages.
 */
#include "postgres.h"

#include "index/sieve/vocabulary/radix.h"

#define UPPER_LEVELS 4 /* by the depth at which a node's label starts */
#define UPPER_KEYS 64

typedef struct Child
{
	uint8 first_byte;
	uint32 offset;
	uint32 keys;
	uint32 most_rows;
	struct NewNode *held; /* if it has no offset yet */
} Child;

typedef struct NewNode
{
	Child self;
	Slice label;
	Postings postings; /* as it is stored */
	Child *children;
	size_t child_count;
} NewNode;

typedef struct OpenNode
{
	size_t depth;
	Postings postings; /* as in a RadixNode */
	size_t first_child;
} OpenNode;

struct RadixWriter
{
	Spool *spool;
	int list;
	ByteVector previous;
	List *held[UPPER_LEVELS];
	VECTOR(OpenNode) path;
	VECTOR(Child) children; /* the finished children of the nodes on the path */
};

RadixWriter *
radix_writer_create(Spool *spool, int list)
{
	RadixWriter *writer = palloc0(sizeof(RadixWriter));

	writer->spool = spool;
	writer->list = list;
	vector_init(&writer->previous);
	vector_init(&writer->path);
	vector_init(&writer->children);
	*vector_add(&writer->path) = (OpenNode){0};
	return writer;
}

static int
bytes_for(uint32 number)
{
	return (bit_width(number | 1) + 7) / 8;
}

static uint8 *
put_children(const NewNode *node, uint8 *at)
{
	const Child *end = node->children + node->child_count;
	int keys_width = bytes_for(node->self.keys);
	int back_width = 1;
	uint32 keys = 0;

	at = varint_put(at, node->self.most_rows);
	for (Child *child = node->children; child < end; child++)
	{
		if (child->held != NULL)
			child->offset = child->held->self.offset;
		back_width = Max(back_width, bytes_for(node->self.offset - child->offset));
	}
	*at++ = (uint8) (node->child_count - 1);
	*at++ = (uint8) ((back_width - 1) | (keys_width - 1) << 2);
	for (const Child *child = node->children; child < end; child++)
		*at++ = child->first_byte;
	for (const Child *child = node->children; child < end; child++, at += back_width + keys_width)
	{
		keys += child->keys;
		store_le64(at, (node->self.offset - child->offset) | (uint64) keys << 8 * back_width);
	}
	return at;
}

static void
write_node(RadixWriter *writer, NewNode *node)
{
	uint64 offset = spool_length(writer->spool, writer->list);
	uint8 bytes[MAX_NODE_BYTES + sizeof(uint64)];
	uint8 *end = bytes;

	if (offset > PG_UINT32_MAX)
		ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
		        errmsg("value has too many distinct words to be indexed"));
	node->self.offset = (uint32) offset;
	spool_append_varint(writer->spool, writer->list,
	                    node->label.length << NODE_FLAG_BITS |
	                        (node->child_count > 0 ? NODE_HAS_CHILDREN : 0) |
	                        (node->postings.rows > 0 ? NODE_HAS_KEY : 0));
	if (node->label.length > 0)
		spool_append(writer->spool, writer->list, node->label.bytes, node->label.length);
	end = varint_put(end, node->postings.offset);
	if (node->postings.rows > 0)
		end = varint_put(end, node->postings.rows);
	if (node->child_count > 0)
		end = put_children(node, end);
	spool_append(writer->spool, writer->list, bytes, end - bytes);
}

static NewNode *
hold_node(RadixWriter *writer, const NewNode *node, size_t level)
{
	NewNode *held = memcpy(palloc(sizeof(NewNode)), node, sizeof(NewNode));
	size_t bytes = node->child_count * sizeof(Child);

	held->label = slice_copy(node->label);
	held->children = memcpy(palloc(bytes), node->children, bytes);
	writer->held[level] = lappend(writer->held[level], held);
	return held;
}

/* Ends a node, whose label starts at that depth, and takes its children off the list. */
static Child
close_node(RadixWriter *writer, OpenNode open, size_t label_start, uint32 base)
{
	NewNode node = {{.keys = open.postings.rows > 0, .most_rows = open.postings.rows},
	                {(const char *) writer->previous.items + label_start, open.depth - label_start},
	                {open.postings.rows, open.postings.offset - base},
	                writer->children.items + open.first_child,
	                writer->children.count - open.first_child};

	for (size_t i = 0; i < node.child_count; i++)
	{
		node.self.keys += node.children[i].keys;
		node.self.most_rows = Max(node.self.most_rows, node.children[i].most_rows);
	}
	if (label_start == 0 || (label_start < UPPER_LEVELS && node.self.keys >= UPPER_KEYS))
		node.self.held = hold_node(writer, &node, label_start);
	else
		write_node(writer, &node);
	writer->children.count = open.first_child;
	return node.self;
}

/* Finishes the nodes below a depth, leaving one at exactly that depth. */
static void
close_below(RadixWriter *writer, size_t depth)
{
	while (vector_last(&writer->path)->depth > depth)
	{
		OpenNode node = writer->path.items[--writer->path.count];
		size_t parent_depth = Max(depth, vector_last(&writer->path)->depth);
		bool needs_parent = vector_last(&writer->path)->depth < depth;
		uint32 base = (needs_parent ? &node : vector_last(&writer->path))->postings.offset;
		Child child = close_node(writer, node, parent_depth + 1, base);

		if (needs_parent)
			*vector_add(&writer->path) = (OpenNode){depth, {0, base}, writer->children.count};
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
	const NewNode *root;
	ListCell *cell;

	close_below(writer, 0);
	root = close_node(writer, writer->path.items[0], 0, 0).held;
	for (int level = UPPER_LEVELS; level-- > 0;)
		foreach (cell, writer->held[level])
			write_node(writer, lfirst(cell));
	return root->self.offset;
}
