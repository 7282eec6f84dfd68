/*
 * anchors.c
 *	  sieve_anchors(): the exact matches with another text that cannot be made longer at either end.
 *
 * At each place of the other text, one cursor finds the leaves that match min_length characters.
 * Those with the same character before them as the place has are not maximal, and come in runs
 * that are skipped whole. Each of the rest ends where it leaves the path of the longest match,
 * which a second cursor finds.
 */
#include "postgres.h"

#include "funcapi.h"
#include "miscadmin.h"

#include "am/functions/segment_set.h"
#include "compat.h"
#include "index/suffix_tree/matching_statistics.h"

SQL_FUNCTION(sieve_anchors);

typedef struct Anchoring
{
	ReturnSetInfo *result;
	OpenSegment *member;
	const Tree *tree;
	Slice before; /* the character before the place; empty at the start */
	int32 position;
} Anchoring;

static uint32
next_run_start(const Tree *tree, uint32 leaf, uint32 end)
{
	for (; leaf < end; leaf = (leaf | 63) + 1)
	{
		uint64 word;

		stream_read(&tree->segment->streams[TREE_RUN_STARTS], leaf / 64 * sizeof(word),
		            sizeof(word), &word);
		if (word >> leaf % 64 != 0)
			return leaf + __builtin_ctzll(word >> leaf % 64);
	}
	return end;
}

/* The first leaf in [leaf, end) whose match cannot be extended to the left; else at least end. */
static uint32
next_maximal(const Anchoring *anchoring, uint32 leaf, uint32 end)
{
	const Tree *tree = anchoring->tree;
	Slice before = anchoring->before;
	uint32 offset;

	if (leaf >= end || before.length == 0)
		return leaf;
	offset = tree_leaf(tree, leaf);
	if (offset < before.length ||
	    !slice_equals(stream_slice(tree->text, offset - before.length, before.length), before))
		return leaf;
	return next_run_start(tree, leaf + 1, end);
}

static void
emit(const Anchoring *anchoring, uint32 leaf, size_t bytes)
{
	OpenSegment *member = anchoring->member;
	Segment *segment = member->visibility_cache.segment;
	uint32 offset = tree_leaf(anchoring->tree, leaf);
	Span span;
	uint32 row = texts_locate(segment, offset, 0, &span);
	ItemPointerData tid = segment_tid(segment, row);
	Datum values[5] = {ObjectIdGetDatum(RelationGetRelid(member->leaf->table)),
	                   PointerGetDatum(&tid)};
	bool nulls[lengthof(values)] = {0};

	CHECK_FOR_INTERRUPTS();
	if (!visibility_cache_sees(&member->visibility_cache, row) ||
	    !visibility_fetch(member->leaf->visibility, &tid))
		return;
	values[2] = Int32GetDatum(texts_count_characters(segment, span.start + 1, offset) + 1);
	values[3] = Int32GetDatum(anchoring->position);
	values[4] = Int32GetDatum(texts_count_characters(segment, offset, offset + (uint32) bytes));
	tuplestore_putvalues(anchoring->result->setResult, anchoring->result->setDesc, values, nulls);
}

/* Emits the maximal leaves from *leaf, which is one, up to an end. Leaves *leaf at the next one. */
static void
emit_until(const Anchoring *anchoring, uint32 *leaf, uint32 end, uint32 limit, size_t bytes)
{
	for (; *leaf < end; *leaf = next_maximal(anchoring, *leaf + 1, limit))
		emit(anchoring, *leaf, bytes);
}

static inline uint32
end_of(const TreeNode *node)
{
	return node->first_leaf + node->leaves;
}

/* Goes down from a node to the longest match, for as long as maximal leaves lie beside that. */
static void
emit_place(const Anchoring *anchoring, TreeNode node, const MatchCursor *longest)
{
	const TreeNode *last = &longest->below;
	uint32 limit = end_of(&node);
	uint32 left = next_maximal(anchoring, node.first_leaf, limit);
	uint32 right = next_maximal(anchoring, end_of(last), limit);

	while (node.depth < longest->matched && (left < last->first_leaf || right < end_of(&node)))
	{
		TreeNode child;
		uint32 beyond;

		segment_require(
			anchoring->tree->segment,
			tree_child(anchoring->tree, &node, slice_from(longest->rest, node.depth), &child),
			"a suffix link leads to the wrong node");
		emit_until(anchoring, &left, child.first_leaf, limit, node.depth);
		beyond = next_maximal(anchoring, end_of(&child), end_of(&node));
		emit_until(anchoring, &beyond, end_of(&node), end_of(&node), node.depth);
		node = child;
	}
	emit_until(anchoring, &left, end_of(last), end_of(last), longest->matched);
}

static void
anchor_in(OpenSegment *member, Slice other, int32 min_length, ReturnSetInfo *result)
{
	VisibleTree visible_tree = visible_tree_open(member->visibility_cache.segment, NULL);
	Anchoring anchoring = {result, member, &visible_tree.tree, {other.bytes, 0}, 1};
	MatchCursor shortest = match_cursor_start(&visible_tree, other);
	MatchCursor longest = shortest;
	Slice beyond = other; /* what follows min_length characters from the place */

	for (int32 i = 1; i < min_length && beyond.length > 0; i++)
		beyond = slice_from(beyond, charset_first_length(beyond));
	for (; beyond.length > 0; anchoring.position++)
	{
		beyond = slice_from(beyond, charset_first_length(beyond));
		match_cursor_extend(&shortest, beyond.bytes - shortest.rest.bytes);
		if (shortest.characters == (size_t) min_length)
		{
			/* The two agree so far, and the second need only move while it is ahead. */
			if (longest.rest.bytes != shortest.rest.bytes || longest.matched < shortest.matched)
				longest = shortest;
			match_cursor_extend(&longest, longest.rest.length);
			emit_place(&anchoring, shortest.below, &longest);
			match_cursor_advance(&longest);
		}
		anchoring.before = (Slice){shortest.rest.bytes, charset_first_length(shortest.rest)};
		match_cursor_advance(&shortest);
	}
	visible_tree_close(&visible_tree);
}

static Datum
find_anchors(FunctionCallInfo fcinfo, IndexArgument *argument)
{
	Slice other = text_to_utf8(PG_GETARG_TEXT_PP(1));
	int32 min_length = PG_GETARG_INT32(2);
	SegmentSet *segment_set;
	ListCell *cell;

	if (min_length < 1)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
		        errmsg("min_length must be at least 1"));
	segment_set = segment_set_open(argument);
	foreach (cell, segment_set->items)
		anchor_in(lfirst(cell), other, min_length, (ReturnSetInfo *) fcinfo->resultinfo);
	segment_set_close(segment_set);
	PG_RETURN_VOID();
}

Datum
sieve_anchors(PG_FUNCTION_ARGS)
{
	InitMaterializedSRF(fcinfo, 0);
	return index_function_call(fcinfo, (IndexFunction){&tree_index, ACCESS_READ, 3, find_anchors});
}
