/*
 * radix_read.c
 *	  Reads the radix tree's nodes, and descends it by a word or a prefix.
 */
#include "postgres.h"

#include "index/sieve/vocabulary/radix.h"
#include "text/pieces.h"

static inline bool
take_uint32(const uint8 **at, const uint8 *end, uint32 *number)
{
	uint64 wide;
	bool is_whole = varint_get(at, end, &wide);

	*number = (uint32) wide;
	return is_whole;
}

/* False unless the bytes hold all of it. */
static pg_attribute_always_inline bool
parse_node(Slice bytes, RadixNode *node)
{
	const uint8 *at = (const uint8 *) bytes.bytes;
	const uint8 *end = at + bytes.length;
	uint64 head;

	if (!varint_get(&at, end, &head) || head >> NODE_FLAG_BITS > (uint64) (end - at))
		return false;
	node->label = (Slice){(const char *) at, head >> NODE_FLAG_BITS};
	at += node->label.length;
	node->postings.rows = 0;
	if (!take_uint32(&at, end, &node->postings.offset) ||
	    ((head & NODE_HAS_KEY) && !take_uint32(&at, end, &node->postings.rows)))
		return false;
	node->postings.offset += node->branch.base;
	node->most_rows = node->postings.rows;
	node->children = 0;
	node->table = node->label.bytes;
	if (!(head & NODE_HAS_CHILDREN))
		return true;
	if (!take_uint32(&at, end, &node->most_rows) || end - at < 2)
		return false;
	node->children = at[0] + 1;
	node->back_width = (at[1] & 3) + 1;
	node->keys_width = (at[1] >> 2 & 3) + 1;
	node->table = (const char *) at + 2;
	return node->children * (1 + node->back_width + node->keys_width) <= (size_t) (end - at - 2);
}

static pg_noinline void
read_node_across(Segment *segment, RadixNode *node)
{
	Stream *tree = &segment->streams[SIEVE_TREE];
	uint64 offset = node->branch.offset;
	uint64 at = offset;
	uint64 length = (stream_varint(tree, &at) >> NODE_FLAG_BITS) + MAX_NODE_BYTES;

	segment_require(
		segment, parse_node(stream_slice(tree, offset, Min(length, tree->length - offset)), node),
		"a node of the word tree is invalid");
}

void
radix_read_node(Segment *segment, Branch branch, RadixNode *node)
{
	node->branch = branch;
	if (unlikely(!parse_node(stream_window(&segment->streams[SIEVE_TREE], branch.offset), node)))
		read_node_across(segment, node);
}

void
radix_read_root(Segment *segment, Branch branch, RadixNode *root)
{
	size_t bytes;

	radix_read_node(segment, branch, root);
	segment_require(segment, root->label.length == 0, "the root of the word tree is invalid");
	bytes = root->children > 0 ? root->children * (1 + root->back_width + root->keys_width) : 0;
	root->label.bytes = root->table = memcpy(palloc0(bytes + STREAM_PADDING), root->table, bytes);
}

/* Labels are too short to be worth a call. */
static inline size_t
shared_length(Slice a, Slice b)
{
	size_t length = 0;

	while (length < Min(a.length, b.length) && a.bytes[length] == b.bytes[length])
		length++;
	return length;
}

/* Goes to the child for a byte. False if there is none. */
static inline bool
step_down(Segment *segment, Descent *descent, char byte)
{
	RadixNode *node = &descent->node;
	const char *found = memchr(node->table, byte, node->children);

	if (found == NULL)
		return false;
	descent->depth += node->label.length + 1;
	radix_read_node(segment, radix_child(segment, node, (uint32) (found - node->table)), node);
	return true;
}

bool
radix_descend(Segment *segment, const RadixNode *root, Slice prefix, Descent *descent)
{
	const RadixNode *node = &descent->node;

	for (*descent = (Descent){*root, 0};;)
	{
		Slice rest = slice_from(prefix, descent->depth);
		size_t shared = shared_length(node->label, rest);

		if (shared == rest.length)
			return node->branch.keys > 0;
		if (shared < node->label.length || !step_down(segment, descent, rest.bytes[shared]))
			return false;
	}
}

Branch
radix_count_starts(Segment *segment, const RadixNode *root, Slice text, uint32 *rows,
                   bool *passes_joiner)
{
	Descent descent = {*root, 0};
	const RadixNode *node = &descent.node;
	size_t length;

	do
	{
		size_t shared = shared_length(node->label, slice_from(text, descent.depth));
		bool is_at_node = shared == node->label.length;
		Slice next = is_at_node ? (Slice){node->table, node->children}
		                        : (Slice){node->label.bytes + shared, 1};

		length = descent.depth + shared;
		if (is_at_node && node->postings.rows > 0)
			rows[length] = node->postings.rows;
		else if (length > 0 && next.length > 0 && is_key_mark(next.bytes[0]))
			rows[length] = node->most_rows;
		if (length == text.length)
			return node->branch;
		*passes_joiner |= length > 0 && word_has_joiner(next);
		if (!is_at_node)
			break;
	} while (step_down(segment, &descent, text.bytes[length]));
	return (Branch){0};
}
