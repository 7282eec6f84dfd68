/*
 * tree_hash.c
 *	  sieve_tree_hash().
 *
 * A row's digest is the SHA-256 of its text, a zero byte, and for each of its suffixes in sorted
 * order, its offset in the row and the bytes that it shares with the one before, as little-endian
 * 32-bit numbers. Those are read from the stored tree, yet do not depend on the other rows in it.
 * The hash is the SHA-256 of the visible rows' digests in sorted order.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "common/cryptohash.h"
#include "common/sha2.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/memutils.h"
#include "utils/tuplesort.h"
#include "utils/typcache.h"

#include "am/functions/segment_set.h"
#include "compat.h"
#include "index/suffix_tree/suffix_tree.h"

SQL_FUNCTION(sieve_tree_hash);

#define HASH_STRIDE (1 << 20)

/* A node on the way down to the current leaf. */
typedef struct Ancestor
{
	uint32 first_leaf;
	uint32 end_leaf;
	uint32 depth;
	uint32 next_child;
	uint32 end_child;
} Ancestor;

typedef struct RowProgress
{
	uint32 start;
	uint32 next; /* in the records */
	uint32 last_leaf;
} RowProgress;

typedef struct Traversal
{
	Tree tree;
	uint32 *row_by_offset;
	RowProgress *rows;
	uint64 *records; /* each row's, from its start on */
	VECTOR(Ancestor) path;
} Traversal;

static void
require_hashing(int result, pg_cryptohash_ctx *context)
{
	if (result < 0)
		elog(ERROR, "could not compute SHA-256: %s", pg_cryptohash_error(context));
}

static void
hash_more(pg_cryptohash_ctx *context, const void *bytes, size_t length)
{
	for (size_t done = 0; done < length; done += HASH_STRIDE)
	{
		CHECK_FOR_INTERRUPTS();
		require_hashing(pg_cryptohash_update(context, (const uint8 *) bytes + done,
		                                     Min(HASH_STRIDE, length - done)),
		                context);
	}
}

static text *
finish_hash(pg_cryptohash_ctx *context)
{
	uint8 digest[PG_SHA256_DIGEST_LENGTH];

	require_hashing(pg_cryptohash_final(context, digest, sizeof(digest)), context);
	return cstring_to_text_with_len((char *) digest, sizeof(digest));
}

/* The depth of the deepest node that has both an earlier leaf and the current one. */
static uint32
shared_with(const Traversal *traversal, uint32 earlier)
{
	size_t low = 0;

	for (size_t high = traversal->path.count; high - low > 1;)
		if (traversal->path.items[(low + high) / 2].first_leaf <= earlier)
			low = (low + high) / 2;
		else
			high = (low + high) / 2;
	return traversal->path.items[low].depth;
}

static void
record_leaf(Traversal *traversal, uint32 leaf)
{
	uint32 offset = tree_leaf(&traversal->tree, leaf);
	RowProgress *row = &traversal->rows[traversal->row_by_offset[offset]];
	uint64 shared = row->next > row->start ? shared_with(traversal, row->last_leaf) : 0;

	segment_require(traversal->tree.segment, row->next < row[1].start, "a row has too many leaves");
	store_le64(&traversal->records[row->next++], shared << 32 | (offset - row->start - 1));
	row->last_leaf = leaf;
}

static void
enter(Traversal *traversal, TreeNode node)
{
	*vector_add(&traversal->path) =
		(Ancestor){node.first_leaf, node.first_leaf + node.leaves, node.depth, node.first_child,
	               node.first_child + node.children};
}

static void
traverse(Traversal *traversal)
{
	uint32 leaf = 0;

	enter(traversal, traversal->tree.root);
	while (traversal->path.count > 0)
	{
		Ancestor *top = vector_last(&traversal->path);
		bool has_child = top->next_child < top->end_child;
		TreeNode child = has_child ? tree_node(&traversal->tree, top->next_child++)
		                           : (TreeNode){.first_leaf = top->end_leaf};

		CHECK_FOR_INTERRUPTS();
		segment_require(traversal->tree.segment,
		                child.first_leaf >= leaf && (!has_child || child.leaves > 0),
		                "nodes overlap");
		while (leaf < child.first_leaf)
			record_leaf(traversal, leaf++);
		if (has_child)
			enter(traversal, child);
		else
			traversal->path.count--;
	}
}

static Traversal
begin_traversal(Segment *segment)
{
	Traversal traversal = {.tree = tree_open(segment)};
	size_t length = traversal.tree.text->length;

	traversal.row_by_offset =
		palloc_extended(length * sizeof(uint32), MCXT_ALLOC_HUGE | MCXT_ALLOC_ZERO);
	traversal.records = palloc_extended(length * sizeof(uint64), MCXT_ALLOC_HUGE);
	traversal.rows =
		palloc_extended(((size_t) segment->rows + 1) * sizeof(RowProgress), MCXT_ALLOC_HUGE);
	vector_init(&traversal.path);
	for (uint32 row = 0; row < segment->rows; row++)
	{
		Span span = texts_row_span(segment, row);

		traversal.rows[row] = (RowProgress){span.start, span.start, 0};
		traversal.rows[row + 1].start = span.end;
		for (uint32 offset = span.start; offset < span.end; offset++)
			traversal.row_by_offset[offset] = row;
	}
	return traversal;
}

static void
digest_rows(OpenSegment *member, pg_cryptohash_ctx *context, Tuplesortstate *digests)
{
	Segment *segment = member->visibility_cache.segment;
	Traversal traversal = begin_traversal(segment);

	traverse(&traversal);
	for (uint32 row = 0; row < segment->rows; row++)
		if (visibility_cache_sees(&member->visibility_cache, row))
		{
			RowProgress progress = traversal.rows[row];
			Slice row_text = texts_row(segment, row);
			text *digest;

			require_hashing(pg_cryptohash_init(context), context);
			hash_more(context, row_text.bytes, row_text.length);
			hash_more(context, "", 1);
			hash_more(context, traversal.records + progress.start,
			          (progress.next - progress.start) * sizeof(uint64));
			digest = finish_hash(context);
			tuplesort_putdatum(digests, PointerGetDatum(digest), false);
			pfree(digest);
		}
	segment_release(segment);
}

static Datum
hash_trees(FunctionCallInfo fcinfo UNUSED, IndexArgument *argument)
{
	SegmentSet *segment_set = segment_set_open(argument);
	Tuplesortstate *digests =
		tuplesort_begin_datum(BYTEAOID, lookup_type_cache(BYTEAOID, TYPECACHE_LT_OPR)->lt_opr,
	                          InvalidOid, false, work_mem, NULL, TUPLESORT_NONE);
	MemoryContext memory =
		AllocSetContextCreate(CurrentMemoryContext, "sieve hash", ALLOCSET_DEFAULT_SIZES);
	pg_cryptohash_ctx *context = pg_cryptohash_create(PG_SHA256);
	ListCell *cell;
	Datum digest;
	bool is_null;

	foreach (cell, segment_set->items)
	{
		MemoryContext caller = MemoryContextSwitchTo(memory);

		digest_rows(lfirst(cell), context, digests);
		MemoryContextSwitchTo(caller);
		MemoryContextReset(memory);
	}
	segment_set_close(segment_set);
	tuplesort_performsort(digests);
	require_hashing(pg_cryptohash_init(context), context);
	while (tuplesort_next_datum(digests, &digest, &is_null))
	{
		hash_more(context, VARDATA_ANY(DatumGetPointer(digest)), PG_SHA256_DIGEST_LENGTH);
		pfree(DatumGetPointer(digest));
	}
	tuplesort_end(digests);
	digest = PointerGetDatum(finish_hash(context));
	pg_cryptohash_free(context);
	PG_RETURN_DATUM(digest);
}

Datum
sieve_tree_hash(PG_FUNCTION_ARGS)
{
	return index_function_call(fcinfo, (IndexFunction){&tree_index, ACCESS_READ, 1, hash_trees});
}
