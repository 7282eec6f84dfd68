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
	RadixNode node = {.branch = branch};
	uint64 at = branch.offset;
	uint8 widths;

	node.label_length = (uint32) stream_varint(tree, &at);
	node.label_offset = at;
	at += node.label_length;
	node.children = (uint32) stream_varint(tree, &at);
	node.most_rows = node.rows = (uint32) stream_varint(tree, &at);
	if (node.children == 0)
		return node;
	segment_require(segment, node.children <= UINT8_MAX, "a node of the word tree is invalid");
	node.most_rows = (uint32) stream_varint(tree, &at);
	widths = (uint8) *stream_window(tree, at).bytes;
	node.back_width = (widths & 3) + 1;
	node.words_width = (widths >> 2 & 3) + 1;
	node.table_offset = at + 1;
	return node;
}

static inline Slice
read_table(Segment *segment, const RadixNode *node)
{
	return stream_slice(&segment->streams[SIEVE_TREE], node->table_offset,
	                    (size_t) node->children * (1 + node->back_width + node->words_width));
}

/* Children lie before their parent and share out its words, so no damage makes a walk endless. */
static inline Branch
child_in_table(Segment *segment, const RadixNode *node, Slice table, uint32 number)
{
	size_t width = node->back_width + node->words_width;
	const char *entry = table.bytes + node->children + number * width;
	uint32 back = bits_unpack(entry, 0, 8 * node->back_width);
	uint32 through = bits_unpack(entry + node->back_width, 0, 8 * node->words_width);
	uint32 before =
		number > 0 ? bits_unpack(entry - node->words_width, 0, 8 * node->words_width) : 0;
	uint32 own = node->rows > 0;

	segment_require(segment,
	                back > 0 && back <= node->branch.offset && before < through &&
	                    (uint64) through + own <= node->branch.words,
	                "a node of the word tree is invalid");
	return (Branch){node->branch.offset - back, node->branch.first_word + own + before,
	                through - before};
}

Branch
radix_child(Segment *segment, const RadixNode *node, uint32 number)
{
	return child_in_table(segment, node, read_table(segment, node), number);
}

/* *in_label gets how much of the branch's label the prefix covers. */
static Branch
descend(Segment *segment, Branch branch, Slice prefix, size_t *in_label)
{
	while (prefix.length > 0)
	{
		RadixNode node = radix_read_node(segment, branch);
		size_t shared = Min(node.label_length, prefix.length);
		const char *found;
		Slice table;

		if (shared > 0 &&
		    !slice_equals(stream_slice(&segment->streams[SIEVE_TREE], node.label_offset, shared),
		                  (Slice){prefix.bytes, shared}))
			return (Branch){0};
		if (shared == prefix.length)
			break;
		table = read_table(segment, &node);
		found = memchr(table.bytes, prefix.bytes[shared], node.children);
		if (found == NULL)
			return (Branch){0};
		branch = child_in_table(segment, &node, table, (uint32) (found - table.bytes));
		prefix = slice_from(prefix, shared + 1);
	}
	*in_label = prefix.length;
	return branch;
}

Branch
radix_find_prefix(Segment *segment, Branch root, Slice prefix)
{
	size_t in_label;

	return descend(segment, root, prefix, &in_label);
}

uint32
radix_find_word(Segment *segment, Branch root, Slice word, uint32 *number)
{
	size_t in_label = 0;
	Branch branch = descend(segment, root, word, &in_label);
	RadixNode node;

	if (branch.words == 0)
		return 0;
	node = radix_read_node(segment, branch);
	*number = branch.first_word;
	return node.label_length == in_label ? node.rows : 0;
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
radix_find_near(Segment *segment, Branch root, const Levenshtein *automaton, uint32 min_rows,
                uint8 first_byte, Uint32Vector *words)
{
	VECTOR(Walk) stack;

	vector_init(&stack);
	*vector_add(&stack) = (Walk){.branch = root, .state = LEVENSHTEIN_START};
	while (stack.count > 0)
	{
		Walk walk = stack.items[--stack.count];
		RadixNode node = radix_read_node(segment, walk.branch);
		Slice table;

		CHECK_FOR_INTERRUPTS();
		if (node.most_rows < min_rows || !walk_label(segment, automaton, &walk, &node))
			continue;
		if (node.rows >= min_rows &&
		    levenshtein_distance(automaton, walk.state) <= automaton->edits)
			*vector_add(words) = walk.branch.first_word;
		table = read_table(segment, &node);
		for (uint32 i = 0; i < node.children; i++)
		{
			Walk next = walk;

			if ((first_byte != 0 && (uint8) table.bytes[i] != first_byte) ||
			    !walk_byte(automaton, &next, (uint8) table.bytes[i]))
				continue;
			next.branch = child_in_table(segment, &node, table, i);
			*vector_add(&stack) = next;
		}
		first_byte = 0;
	}
	pfree(stack.items);
}
