/*
 * index_function.c
 *	  Checks the privileges for a function that takes an index, opens the index and calls it.
 */
#include "postgres.h"

#include "access/relation.h"
#include "access/sysattr.h"
#include "access/table.h"
#include "catalog/objectaddress.h"
#include "miscadmin.h"
#include "nodes/nodeFuncs.h"
#include "nodes/execnodes.h"
#include "optimizer/optimizer.h"
#include "utils/acl.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/rls.h"

#include "am/functions/index_function.h"
#include "compat.h"
#include "store/restart.h"

/* Each takes two locks, or three below a partition that is partitioned. */
#define MAX_SAMPLED_LEAVES 24

typedef struct Call
{
	FunctionCallInfo fcinfo;
	const IndexFunction *function;
	Datum result;
} Call;

const Requirement any_sieve_index = {NULL, "csi, sieve, fuse or suffix_tree"};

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

/*
 * ALTER INDEX cannot set an option of a partitioned index, so it is enough if all its partitions
 * have it.
 */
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

/* A name loses its place in the statement's text when it is stored. So does the call around it. */
static bool
relation_is_stored(FunctionCallInfo fcinfo)
{
	const FuncExpr *call = (const FuncExpr *) fcinfo->flinfo->fn_expr;

	return call != NULL && IsA(call, FuncExpr) && IsA(linitial(call->args), Const) &&
	       exprLocation((const Node *) call) < 0;
}

static IndexRequest
read_request(FunctionCallInfo fcinfo, const IndexFunction *function)
{
	int position = function->column_argument;
	const char *name = position < PG_NARGS() && !PG_ARGISNULL(position)
	                       ? text_to_cstring(PG_GETARG_TEXT_PP(position))
	                       : "";

	return (IndexRequest){.relation = PG_GETARG_OID(0),
	                      .column_name = *name != '\0' ? name : NULL,
	                      .requirement = function->requirement,
	                      .mode = function->access == ACCESS_CHANGE ? RowExclusiveLock
	                                                                : AccessShareLock,
	                      .takes_any_rows = function->access != ACCESS_READ,
	                      .is_stored = relation_is_stored(fcinfo)};
}

/* Before any lock that would make others wait. */
static void
check_is_owner(Oid relation)
{
	char kind = get_rel_relkind(relation);

	if (kind != '\0' && !owns_relation(relation, GetUserId()))
		aclcheck_error(ACLCHECK_NOT_OWNER, get_relkind_objtype(kind), get_rel_name(relation));
}

static void
add_index(IndexArgument *argument, Oid table_oid, Oid index_oid, IndexAccess access)
{
	Relation table = table_open(table_oid, NoLock);
	Relation index = index_open(index_oid, argument->leaves.mode);

	if (access != ACCESS_CHANGE)
		check_may_read(table, index);
	leaves_open(&argument->leaves, table_oid, index_oid);
	if (access != ACCESS_CHANGE)
		check_row_security(table, index, access, argument->leaves.items);
	index_close(index, NoLock);
	table_close(table, NoLock);
}

static IndexArgument
open_argument(const IndexRequest *request, IndexAccess access)
{
	IndexArgument argument = {.leaves = {request->mode,
	                                     access == ACCESS_STATISTICS ? MAX_SAMPLED_LEAVES : 0, NIL,
	                                     false}};
	IndexChoice choice;
	ListCell *cell;

	if (access == ACCESS_CHANGE)
		check_is_owner(request->relation);

	/* On a standby, replay drops an index without waiting for those who have locked its table. */
	do
		choice = index_choose(request);
	while ((argument.index = try_relation_open(linitial_oid(choice.indexes), request->mode)) ==
	       NULL);
	argument.format = format_of(argument.index);
	if (access != ACCESS_CHECK && access != ACCESS_CHANGE)
		choice.indexes = list_truncate(choice.indexes, 1);
	foreach (cell, choice.indexes)
		add_index(&argument, choice.table, lfirst_oid(cell), access);
	return argument;
}

static void
make_call(void *state)
{
	Call *call = state;
	const ReturnSetInfo *set = (const ReturnSetInfo *) call->fcinfo->resultinfo;
	IndexRequest request = read_request(call->fcinfo, call->function);
	IndexArgument argument = open_argument(&request, call->function->access);

	if (call->fcinfo->flinfo->fn_retset)
		tuplestore_clear(set->setResult);
	call->result = call->function->compute(call->fcinfo, &argument);
	leaves_close(&argument.leaves);
	index_close(argument.index, NoLock);
}

Datum
index_function_call(FunctionCallInfo fcinfo, IndexFunction function)
{
	Call call = {.fcinfo = fcinfo, .function = &function};

	restart_if_overtaken(make_call, &call);
	return call.result;
}
