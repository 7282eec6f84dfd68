/*
 * radix_read.c
 *	  Descends the radix tree by a prefix, and walks it with a Levenshtein automaton.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "index/sieve/radix.h"

/* An automaton that is fed bytes, since a label can end inside a character. */
typedef struct Walk
{
	Branch branch;
	LevenshteinState state;
	uint32 code;
	int bytes_missing;
} Walk;

RadixNode
radix_read_node(Segment *segment, Branch branch)
{
	Stream *tree = &segment->streams[SIEVE_TREE];
	RadixNode node = {.branch = branch, .next_offset = branch.offset};

	node.label_length = (uint32) stream_varint(tree, &node.next_offset);
	node.label_offset = node.next_offset;
	node.next_offset += node.label_length;
	node.children_left = (uint32) stream_varint(tree, &node.next_offset);
	node.rows = (uint32) stream_varint(tree, &node.next_offset);
	node.most_rows =
		node.children_left > 0 ? (uint32) stream_varint(tree, &node.next_offset) : node.rows;
	node.next_word = branch.first_word + (node.rows > 0);
	return node;
}

/* Children lie before their parent and share out its words, so no damage makes a walk endless. */
bool
radix_next_child(Segment *segment, RadixNode *node, uint8 *first_byte, Branch *child)
{
	Stream *tree = &segment->streams[SIEVE_TREE];
	uint64 back;
	uint64 words;

	if (node->children_left == 0)
		return false;
	node->children_left--;
	*first_byte = (uint8) stream_varint(tree, &node->next_offset);
	back = stream_varint(tree, &node->next_offset);
	words = (uint32) stream_varint(tree, &node->next_offset);
	segment_require(segment,
	                back > 0 && back <= node->branch.offset && words > 0 &&
	                    node->next_word + words <=
	                        (uint64) node->branch.first_word + node->branch.words,
	                "a node of the word tree is invalid");
	*child = (Branch){(uint32) (node->branch.offset - back), node->next_word, (uint32) words};
	node->next_word += words;
	return true;
}

Branch
radix_find_prefix(Segment *segment, Branch branch, Slice prefix)
{
	while (prefix.length > 0)
	{
		RadixNode node = radix_read_node(segment, branch);
		size_t shared = Min(node.label_length, prefix.length);
		uint8 byte = 0;

		if (!slice_equals(stream_slice(&segment->streams[SIEVE_TREE], node.label_offset, shared),
		                  (Slice){prefix.bytes, shared}))
			return (Branch){0};
		if (shared == prefix.length)
			break;
		while (byte != (uint8) prefix.bytes[shared])
			if (!radix_next_child(segment, &node, &byte, &branch))
				return (Branch){0};
		prefix = (Slice){prefix.bytes + shared + 1, prefix.length - shared - 1};
	}
	return branch;
}

static inline bool
walk_byte(const Levenshtein *automaton, Walk *walk, uint8 byte)
{
	if (walk->bytes_missing > 0)
	{
		walk->code = walk->code << 6 | (byte & 0x3F);
		walk->bytes_missing--;
	}
	else
	{
		walk->bytes_missing = byte >= 0xF0 ? 3 : byte >= 0xE0 ? 2 : byte >= 0xC0;
		walk->code = byte < 0x80 ? byte : byte & 0x3F >> walk->bytes_missing;
	}
	return walk->bytes_missing > 0 || levenshtein_step(automaton, &walk->state, walk->code);
}

static bool
walk_label(Segment *segment, const Levenshtein *automaton, Walk *walk, const RadixNode *node)
{
	for (uint32 i = 0; i < node->label_length; i++)
		if (!walk_byte(automaton, walk,
		               (uint8) *stream_window(&segment->streams[SIEVE_TREE], node->label_offset + i)
		                   .bytes))
			return false;
	return true;
}

void
radix_find_near(Segment *segment, Branch root, const Levenshtein *automaton, Uint32Vector *words)
{
	VECTOR(Walk) stack;

	vector_init(&stack);
	*vector_add(&stack) = (Walk){.branch = root, .state = LEVENSHTEIN_START};
	while (stack.count > 0)
	{
		Walk walk = stack.items[--stack.count];
		RadixNode node = radix_read_node(segment, walk.branch);
		Walk next;
		uint8 byte;

		CHECK_FOR_INTERRUPTS();
		if (!walk_label(segment, automaton, &walk, &node))
			continue;
		if (node.rows > 0 && levenshtein_distance(automaton, walk.state) <= automaton->edits)
			*vector_add(words) = walk.branch.first_word;
		for (next = walk; radix_next_child(segment, &node, &byte, &next.branch); next = walk)
			if (walk_byte(automaton, &next, byte))
				*vector_add(&stack) = next;
	}
	pfree(stack.items);
}
