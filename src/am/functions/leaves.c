/*
 * leaves.c
 *	  Goes down a partitioned index by way of its tables, as a query does.
 */
#include "postgres.h"

#include "access/genam.h"
#include "access/htup_details.h"
#include "access/table.h"
#include "access/xlog.h"
#include "catalog/pg_inherits.h"
#include "common/hashfn.h"
#include "miscadmin.h"
#include "partitioning/partdesc.h"
#include "storage/lmgr.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/snapmgr.h"
#include "utils/syscache.h"

#include "am/functions/leaves.h"

typedef struct Partition
{
	Oid table;
	int32 pages;
	uint32 scatter; /* spreads a sample over partitions of one size */
} Partition;

static void
add_leaf(Leaves *leaves, Oid table, Oid index)
{
	Leaf *leaf = palloc(sizeof(Leaf));

	leaf->table = table_open(table, NoLock);
	leaf->index = index_open(index, leaves->mode);
	if (RELATION_IS_OTHER_TEMP(leaf->index))
		ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
		        errmsg("cannot access temporary indexes of other sessions"));
	if (!RelationIsPermanent(leaf->index) && RecoveryInProgress())
		ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
		        errmsg("cannot access temporary or unlogged relations during recovery"));
	leaves->items = lappend(leaves->items, leaf);
}

static bool
inherits(Relation catalog, Snapshot snapshot, Oid child, Oid parent)
{
	ScanKeyData key;
	SysScanDesc scan;
	HeapTuple tuple;
	bool found;

	ScanKeyInit(&key, Anum_pg_inherits_inhrelid, BTEqualStrategyNumber, F_OIDEQ,
	            ObjectIdGetDatum(child));
	scan = systable_beginscan(catalog, InheritsRelidSeqnoIndexId, true, snapshot, 1, &key);
	tuple = systable_getnext(scan);
	found = HeapTupleIsValid(tuple) && ((Form_pg_inherits) GETSTRUCT(tuple))->inhparent == parent;
	systable_endscan(scan);
	return found;
}

/*
 * As index_get_partition(), but in one snapshot, since REINDEX CONCURRENTLY can replace the index
 * at any moment. A partition that is no longer the table's has none, and needs none.
 */
static Oid
find_partition_index(Relation partition, Oid table, Oid index, bool may_lack)
{
	List *candidates = RelationGetIndexList(partition);
	Relation catalog = table_open(InheritsRelationId, AccessShareLock);
	Snapshot snapshot = RegisterSnapshot(GetCatalogSnapshot(InheritsRelationId));
	Oid found = InvalidOid;

	for (int i = 0; i < list_length(candidates) && !OidIsValid(found); i++)
		if (inherits(catalog, snapshot, list_nth_oid(candidates, i), index))
			found = list_nth_oid(candidates, i);
	if (!OidIsValid(found) && !may_lack &&
	    inherits(catalog, snapshot, RelationGetRelid(partition), table))
		ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
		        errmsg("index \"%s\" does not cover partition \"%s\"", get_rel_name(index),
		               RelationGetRelationName(partition)));
	UnregisterSnapshot(snapshot);
	table_close(catalog, AccessShareLock);
	return found;
}

/* On a standby, replay drops an index without waiting for those who have locked its table. */
static Oid
lock_partition_index(const Leaves *leaves, Relation partition, Oid table, Oid index)
{
	for (;;)
	{
		Oid child = find_partition_index(partition, table, index, leaves->limit > 0);

		if (!OidIsValid(child))
			return InvalidOid;
		LockRelationOid(child, leaves->mode);
		if (SearchSysCacheExists1(RELOID, ObjectIdGetDatum(child)))
			return child;
	}
}

/* As of the last VACUUM or ANALYZE. One with partitions of its own is taken to be large. */
static int32
estimate_pages(Oid table)
{
	HeapTuple tuple = SearchSysCache1(RELOID, ObjectIdGetDatum(table));
	Form_pg_class class;
	int32 pages;

	if (!HeapTupleIsValid(tuple))
		return 0;
	class = (Form_pg_class) GETSTRUCT(tuple);
	pages = class->relkind == RELKIND_PARTITIONED_TABLE ? PG_INT32_MAX : class->relpages;
	ReleaseSysCache(tuple);
	return pages;
}

static int
compare_largest_first(const void *first, const void *second)
{
	const Partition *a = first;
	const Partition *b = second;

	if (a->pages != b->pages)
		return a->pages < b->pages ? 1 : -1;
	return (a->scatter > b->scatter) - (a->scatter < b->scatter);
}

/* All that are not being detached, in the order of their bounds; or that many of the largest. */
static List *
choose_partitions(Leaves *leaves, Oid table, int limit)
{
	Relation parent = table_open(table, NoLock);
	PartitionDesc description = RelationGetPartitionDesc(parent, true);
	int count = description->nparts;
	Partition *partitions = palloc0(count * sizeof(Partition));
	List *chosen = NIL;

	for (int i = 0; i < count; i++)
		partitions[i] = (Partition){.table = description->oids[i], .scatter = murmurhash32(i)};
	table_close(parent, NoLock);
	if (limit > 0 && count > limit)
	{
		for (int i = 0; i < count; i++)
			partitions[i].pages = estimate_pages(partitions[i].table);
		qsort(partitions, count, sizeof(Partition), compare_largest_first);
		leaves->is_sample = true;
		count = limit;
	}
	for (int i = 0; i < count; i++)
		chosen = lappend_oid(chosen, partitions[i].table);
	pfree(partitions);
	return chosen;
}

static void
open_below(Leaves *leaves, Oid table, Oid index, int limit)
{
	List *partitions;
	ListCell *cell;

	check_stack_depth();
	if (get_rel_relkind(table) != RELKIND_PARTITIONED_TABLE)
	{
		add_leaf(leaves, table, index);
		return;
	}
	partitions = choose_partitions(leaves, table, limit);
	foreach (cell, partitions)
	{
		Relation partition = try_table_open(lfirst_oid(cell), leaves->mode);
		int share = limit / (list_length(partitions) - foreach_current_index(cell));
		int before = list_length(leaves->items);
		Oid child;

		if (partition == NULL)
			continue;
		child = lock_partition_index(leaves, partition, table, index);
		table_close(partition, NoLock);
		if (OidIsValid(child))
			open_below(leaves, lfirst_oid(cell), child, share);
		if (limit > 0)
			limit -= list_length(leaves->items) - before;
	}
}

void
leaves_open(Leaves *leaves, Oid table, Oid index)
{
	open_below(leaves, table, index, leaves->limit);
}

void
leaves_close(Leaves *leaves)
{
	ListCell *cell;

	foreach (cell, leaves->items)
	{
		Leaf *leaf = lfirst(cell);

		index_close(leaf->index, NoLock);
		table_close(leaf->table, NoLock);
	}
}
