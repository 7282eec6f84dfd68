/*
 * radix_walk.c
 *	  Walks the radix tree in the order of its keys, and with a Levenshtein automaton.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "index/sieve/vocabulary/radix.h"
#include "text/word_key.h"

/* An automaton that is fed bytes, since a label can end inside a character. */
typedef struct Walk
{
	Branch branch;
	LevenshteinState state;
	uint32 code;
	uint8 bytes_missing;
	bool is_accepted; /* so is every key under it */
} Walk;

typedef VECTOR(Walk) WalkVector;

void
radix_cursor_init(RadixCursor *cursor, Segment *segment)
{
	cursor->segment = segment;
	cursor->key = (ByteVector){palloc(64), 0, 64};
	cursor->stack.items = palloc(32 * sizeof(Unvisited));
	cursor->stack.capacity = 32;
}

void
radix_cursor_start(RadixCursor *cursor, const RadixNode *root, Slice prefix)
{
	Descent descent;

	cursor->from = 0;
	cursor->has_pieces = false;
	cursor->may_start = NULL;
	cursor->key.count = cursor->stack.count = 0;
	if (!radix_descend(cursor->segment, root, prefix, &descent))
		return;
	bytes_append(&cursor->key, prefix.bytes, descent.depth);
	*vector_add(&cursor->stack) = (Unvisited){descent.node.branch, (uint32) descent.depth, -1};
}

static inline Slice
word_at_hand(const RadixCursor *cursor)
{
	return key_word(bytes_slice(&cursor->key));
}

/* The key has room for one more byte. */
static inline void
push_children(RadixCursor *cursor, const RadixNode *node)
{
	size_t depth = cursor->key.count;
	MayStart may_start = node->children > 0 ? cursor->may_start : NULL;
	Slice word = may_start != NULL ? word_at_hand(cursor) : LITERAL("");

	/* Past a mark, the word is whole, and has been allowed. */
	if (word.bytes + word.length++ != (const char *) cursor->key.items + depth)
		may_start = NULL;
	vector_reserve(&cursor->stack, cursor->stack.count + node->children);
	for (uint32 i = node->children; i-- > 0;)
	{
		Unvisited child = {.depth = (uint32) depth,
		                   .byte = cursor->key.items[depth] = (uint8) node->table[i]};

		if ((depth == 0 && child.byte == PIECE_MARK && !cursor->has_pieces) ||
		    (may_start != NULL && !is_key_mark((char) child.byte) &&
		     !may_start(cursor->state, word)))
			continue;
		child.branch = radix_child(cursor->segment, node, i);
		if (child.branch.first_key + child.branch.keys <= cursor->from)
			break;
		radix_prefetch(cursor->segment, child.branch);
		cursor->stack.items[cursor->stack.count++] = child;
	}
}

bool
radix_cursor_next(RadixCursor *cursor)
{
	ByteVector *key = &cursor->key;

	while (cursor->stack.count > 0)
	{
		Unvisited next = cursor->stack.items[--cursor->stack.count];
		RadixNode node;

		if (next.branch.first_key + next.branch.keys <= cursor->from)
			continue;
		CHECK_FOR_INTERRUPTS();
		radix_read_node(cursor->segment, next.branch, &node);
		vector_reserve(key, next.depth + node.label.length + 2);
		key->count = next.depth;
		if (next.byte >= 0)
			key->items[key->count++] = (uint8) next.byte;
		bytes_append(key, node.label.bytes, node.label.length);
		if (node.label.length > 0 && cursor->may_start != NULL &&
		    !cursor->may_start(cursor->state, word_at_hand(cursor)))
			continue;
		push_children(cursor, &node);
		cursor->number = next.branch.first_key;
		cursor->postings = node.postings;
		if (node.postings.rows > 0 && cursor->number >= cursor->from)
			return true;
	}
	return false;
}

static inline bool
is_near(const Levenshtein *automaton, const Walk *walk)
{
	return walk->is_accepted || levenshtein_distance(automaton, walk->state) <= automaton->edits;
}

static inline bool
walk_byte(const NearWords *wanted, Walk *walk, uint8 byte)
{
	if (walk->is_accepted || is_key_mark((char) byte))
		return walk->is_accepted = is_near(wanted->automaton, walk);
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
	if (walk->bytes_missing > 0)
		return true;
	if (!levenshtein_step(wanted->automaton, &walk->state, walk->code))
		return false;
	walk->is_accepted = wanted->may_go_on && is_near(wanted->automaton, walk);
	return true;
}

static inline bool
walk_label(const NearWords *wanted, Walk *walk, Slice label)
{
	for (size_t i = 0; i < label.length; i++)
		if (!walk_byte(wanted, walk, (uint8) label.bytes[i]))
			return false;
	return true;
}

/* It takes a node's children in order, and keeps track of the keys that they have had. */
static inline void
walk_child(Segment *segment, const NearWords *wanted, Walk walk, const RadixNode *node,
           uint32 number, uint32 *next_key, WalkVector *stack)
{
	if ((node->table[number] == PIECE_MARK && !walk.is_accepted) ||
	    !walk_byte(wanted, &walk, (uint8) node->table[number]))
		return;
	walk.branch = radix_child(segment, node, number);
	segment_require(segment, walk.branch.first_key >= *next_key,
	                "a node of the word tree is invalid");
	*next_key = walk.branch.first_key + walk.branch.keys;
	radix_prefetch(segment, walk.branch);
	*vector_add(stack) = walk;
}

/* Mostly no edit is left, and then only a character that the pattern has near here can follow. */
static void
walk_children(Segment *segment, const NearWords *wanted, Walk walk, const RadixNode *node,
              WalkVector *stack)
{
	uint64 letters =
		walk.is_accepted ? PG_UINT64_MAX : levenshtein_next_hint(wanted->automaton, walk.state);
	uint32 next_key = 0;

	letters |= 1 << SPELLING_MARK | 1 << CUTS_MARK;
	for (uint32 i = 0; i < node->children; i++)
		if (IS_HIGHBIT_SET(node->table[i]) || (letters >> node->table[i] % 64 & 1))
			walk_child(segment, wanted, walk, node, i, &next_key, stack);
}

void
radix_find_near(Segment *segment, Branch root, NearWords wanted, Uint32Vector *words)
{
	WalkVector stack = {palloc(32 * sizeof(Walk)), 0, 32};

	*vector_add(&stack) = (Walk){.branch = root, .state = LEVENSHTEIN_START};
	for (uint8 first_byte = wanted.first_byte; stack.count > 0; first_byte = 0)
	{
		Walk walk = stack.items[--stack.count];
		uint32 next_key = 0;
		const char *first;
		RadixNode node;

		CHECK_FOR_INTERRUPTS();
		radix_read_node(segment, walk.branch, &node);
		if (node.most_rows < wanted.min_rows || !walk_label(&wanted, &walk, node.label))
			continue;
		if (node.postings.rows >= wanted.min_rows && is_near(wanted.automaton, &walk))
			*vector_add(words) = walk.branch.first_key;
		if (first_byte == 0)
			walk_children(segment, &wanted, walk, &node, &stack);
		else if ((first = memchr(node.table, first_byte, node.children)) != NULL)
			walk_child(segment, &wanted, walk, &node, (uint32) (first - node.table), &next_key,
			           &stack);
	}
	pfree(stack.items);
}
