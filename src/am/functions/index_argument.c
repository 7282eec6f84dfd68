/*
 * index_argument.c
 *	  Locking, kind and privilege checks, and partitions, for the functions that take an index.
 */
#include "postgres.h"

#include "access/relation.h"
#include "access/sysattr.h"
#include "access/table.h"
#include "access/xlog.h"
#include "catalog/index.h"
#include "catalog/objectaddress.h"
#include "catalog/partition.h"
#include "catalog/pg_inherits.h"
#include "miscadmin.h"
#include "optimizer/optimizer.h"
#include "storage/lmgr.h"
#include "utils/acl.h"
#include "utils/lsyscache.h"
#include "utils/rls.h"

#include "am/functions/index_argument.h"
#include "compat.h"

const Requirement any_sieve_index = {NULL, "csi, sieve, fuse or suffix_tree"};

static void
report_wrong_kind(Oid oid, const Requirement *requirement)
{
	const char *name = get_rel_name(oid);

	if (name == NULL)
		ereport(ERROR, errcode(ERRCODE_UNDEFINED_TABLE),
		        errmsg("index with OID %u does not exist", oid));
	ereport(ERROR, errcode(ERRCODE_WRONG_OBJECT_TYPE),
	        errmsg("\"%s\" is not a %s index", name, requirement->kinds));
}

/* Whether the caller may read every column that decides what the index holds. */
static bool
may_read_columns(Relation table, Relation index)
{
	Oid oid = RelationGetRelid(table);
	Bitmapset *columns = NULL;
	int member = -1;

	for (int i = 0; i < index->rd_index->indnatts; i++)
		if (index->rd_index->indkey.values[i] != 0)
			columns = bms_add_member(columns, index->rd_index->indkey.values[i] -
			                                      FirstLowInvalidHeapAttributeNumber);
	pull_varattnos((Node *) RelationGetIndexExpressions(index), 1, &columns);
	pull_varattnos((Node *) RelationGetIndexPredicate(index), 1, &columns);
	while ((member = bms_next_member(columns, member)) >= 0)
	{
		AttrNumber column = (AttrNumber) (member + FirstLowInvalidHeapAttributeNumber);

		if ((column == 0
		         ? pg_attribute_aclcheck_all(oid, GetUserId(), ACL_SELECT, ACLMASK_ALL)
		         : pg_attribute_aclcheck(oid, column, GetUserId(), ACL_SELECT)) != ACLCHECK_OK)
			return false;
	}
	return !bms_is_empty(columns);
}

static void
check_may_read(Relation table, Relation index)
{
	if (pg_class_aclcheck(RelationGetRelid(table), GetUserId(), ACL_SELECT) != ACLCHECK_OK &&
	    !may_read_columns(table, index))
		aclcheck_error(ACLCHECK_NO_PRIV, get_relkind_objtype(table->rd_rel->relkind),
		               RelationGetRelationName(table));
}

/* ALTER INDEX cannot set an option of a partitioned index, so it is enough if all its partitions
 * have it. */
static bool
shares_statistics(Relation index, List *leaves)
{
	ListCell *cell;

	if (options_share_statistics(index))
		return true;
	foreach (cell, leaves)
		if (!options_share_statistics(((Leaf *) lfirst(cell))->index))
			return false;
	return leaves != NIL;
}

static void
check_row_security(Relation table, Relation index, IndexAccess access, List *leaves)
{
	if (check_enable_rls(RelationGetRelid(table), InvalidOid, true) != RLS_ENABLED ||
	    (access == ACCESS_STATISTICS && shares_statistics(index, leaves)))
		return;
	ereport(
		ERROR, errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
		errmsg("cannot read index \"%s\" directly while row-level security applies to table \"%s\"",
	           RelationGetRelationName(index), RelationGetRelationName(table)),
		access == ACCESS_STATISTICS
			? errhint(
				  "Word counts tell something of hidden rows. The owner can allow them with the index option shared_statistics, or you can pass NULL for the index.")
			: errhint("Search the table with a query instead."));
}

static void
check_is_complete(Relation index)
{
	if (!index->rd_index->indisvalid)
		ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
		        errmsg("index \"%s\" is not valid", RelationGetRelationName(index)));
	if (RELATION_IS_OTHER_TEMP(index))
		ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
		        errmsg("cannot access temporary indexes of other sessions"));
	if (!RelationIsPermanent(index) && RecoveryInProgress())
		ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
		        errmsg("cannot access temporary or unlogged relations during recovery"));
}

static Leaf *
open_leaf(Oid table, Oid index, LOCKMODE mode)
{
	Leaf *leaf = palloc(sizeof(Leaf));

	leaf->table = table_open(table, NoLock);
	leaf->index = index_open(index, mode);
	check_is_complete(leaf->index);
	return leaf;
}

/* Goes down by way of the tables, as a query does, and so leaves out one that is being detached. */
static List *
open_leaves(List *leaves, Oid table, Oid index, LOCKMODE mode)
{
	ListCell *cell;

	check_stack_depth();
	if (get_rel_relkind(table) != RELKIND_PARTITIONED_TABLE)
		return lappend(leaves, open_leaf(table, index, mode));
	foreach (cell, find_inheritance_children(table, mode))
	{
		Relation partition = table_open(lfirst_oid(cell), NoLock);
		Oid child = index_get_partition(partition, index);

		if (!OidIsValid(child))
			ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
			        errmsg("index \"%s\" does not cover partition \"%s\"", get_rel_name(index),
			               RelationGetRelationName(partition)));
		table_close(partition, NoLock);
		leaves = open_leaves(leaves, lfirst_oid(cell), child, mode);
	}
	return leaves;
}

IndexArgument *
index_argument_open(Oid oid, IndexAccess access, const Requirement *requirement)
{
	LOCKMODE mode = access == ACCESS_CHANGE ? RowExclusiveLock : AccessShareLock;
	Oid table_oid = IndexGetRelation(oid, true);
	IndexArgument *argument = palloc(sizeof(IndexArgument));
	Relation table;
	Relation index;

	if (!OidIsValid(table_oid))
		report_wrong_kind(oid, requirement);
	if (access == ACCESS_CHANGE && !owns_relation(oid, GetUserId()))
		aclcheck_error(ACLCHECK_NOT_OWNER, OBJECT_INDEX, get_rel_name(oid));
	table = try_table_open(table_oid, mode);
	index = table != NULL ? try_relation_open(oid, mode) : NULL;
	if (index == NULL || index->rd_index == NULL || index->rd_index->indrelid != table_oid)
		report_wrong_kind(oid, requirement);

	argument->format = format_of(index);
	argument->name = pstrdup(RelationGetRelationName(index));
	if (argument->format == NULL ||
	    (requirement->is_met != NULL && !requirement->is_met(argument->format)))
		report_wrong_kind(oid, requirement);
	if (access != ACCESS_CHANGE)
		check_may_read(table, index);
	check_is_complete(index);
	argument->leaves = open_leaves(NIL, table_oid, oid, mode);
	if (access != ACCESS_CHANGE)
		check_row_security(table, index, access, argument->leaves);
	relation_close(index, NoLock);
	table_close(table, NoLock);
	return argument;
}

void
index_argument_close(IndexArgument *argument)
{
	ListCell *cell;

	foreach (cell, argument->leaves)
	{
		Leaf *leaf = lfirst(cell);

		index_close(leaf->index, NoLock);
		table_close(leaf->table, NoLock);
	}
}
