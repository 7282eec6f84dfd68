/*
 * shard.c
 *	  Finds a table's shards in the catalog, and checks that the user may ask them.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "access/relation.h"
#include "catalog/objectaddress.h"
#include "catalog/pg_inherits.h"
#include "commands/defrem.h"
#include "miscadmin.h"
#include "partitioning/partdesc.h"
#include "utils/acl.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"
#include "utils/rls.h"
#include "utils/syscache.h"

#include "shards/shard.h"

/* It stops at the first local partition, so it locks few of a table that is not sharded. */
bool
table_is_sharded(Oid table)
{
	char kind = get_rel_relkind(table);
	Relation parent;
	PartitionDesc partitions;
	bool is_sharded;

	check_stack_depth();
	if (kind != RELKIND_PARTITIONED_TABLE)
		return kind == RELKIND_FOREIGN_TABLE && find_inheritance_children(table, NoLock) == NIL;
	if ((parent = try_relation_open(table, AccessShareLock)) == NULL)
		return false;
	partitions = RelationGetPartitionDesc(parent, true);
	is_sharded = partitions->nparts > 0;
	for (int i = 0; is_sharded && i < partitions->nparts; i++)
		is_sharded = table_is_sharded(partitions->oids[i]);
	relation_close(parent, NoLock);
	return is_sharded;
}

static char *
option_or(List *options, const char *name, char *otherwise)
{
	ListCell *cell;

	foreach (cell, options)
		if (strcmp(lfirst_node(DefElem, cell)->defname, name) == 0)
			return defGetString(lfirst(cell));
	return otherwise;
}

static TransactionId
last_change(int cache, Oid object)
{
	HeapTuple tuple = SearchSysCache1(cache, ObjectIdGetDatum(object));
	TransactionId change;

	if (!HeapTupleIsValid(tuple))
		elog(ERROR, "cache lookup failed for object %u", object);
	change = HeapTupleHeaderGetRawXmin(tuple->t_data);
	ReleaseSysCache(tuple);
	return change;
}

static Shard *
shard_create(Oid table)
{
	Shard *shard = palloc(sizeof(Shard));
	ForeignTable *foreign = GetForeignTable(table);
	ForeignServer *server = GetForeignServer(foreign->serverid);
	const char *handler = get_func_name(GetForeignDataWrapper(server->fdwid)->fdwhandler);

	if (handler == NULL || strcmp(handler, "postgres_fdw_handler") != 0)
		ereport(ERROR, errcode(ERRCODE_WRONG_OBJECT_TYPE),
		        errmsg("foreign table \"%s\" does not use postgres_fdw", get_rel_name(table)));
	shard->table = table;
	shard->server = server;
	shard->remote_name = quote_qualified_identifier(
		option_or(foreign->options, "schema_name", get_namespace_name(get_rel_namespace(table))),
		option_or(foreign->options, "table_name", get_rel_name(table)));
	shard->identity =
		psprintf("%u %u %u %u", table, GetUserId(), last_change(FOREIGNSERVEROID, server->serverid),
	             last_change(USERMAPPINGOID, GetUserMapping(GetUserId(), server->serverid)->umid));
	return shard;
}

List *
shards_of(Oid table)
{
	Relation relation = relation_open(table, AccessShareLock);
	const char *name = RelationGetRelationName(relation);
	List *shards = NIL;
	ListCell *cell;

	if (pg_class_aclcheck(table, GetUserId(), ACL_SELECT) != ACLCHECK_OK)
		aclcheck_error(ACLCHECK_NO_PRIV, get_relkind_objtype(relation->rd_rel->relkind), name);
	if (check_enable_rls(table, InvalidOid, true) == RLS_ENABLED)
		ereport(
			ERROR, errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
			errmsg(
				"cannot ask the shards of table \"%s\" directly while row-level security applies to it",
				name),
			errhint("Put the policies on the shards."));
	if (!table_is_sharded(table))
		ereport(ERROR, errcode(ERRCODE_WRONG_OBJECT_TYPE),
		        errmsg("\"%s\" is not a sharded table", name),
		        errdetail("A sharded table is a foreign table, or has partitions that all are."));
	foreach (cell, find_all_inheritors(table, AccessShareLock, NULL))
		if (get_rel_relkind(lfirst_oid(cell)) != RELKIND_PARTITIONED_TABLE)
			shards = lappend(shards, shard_create(lfirst_oid(cell)));
	relation_close(relation, NoLock);
	return shards;
}

char *
shard_column_name(const Shard *shard, char *name)
{
	AttrNumber column = get_attnum(shard->table, name);

	return column > 0
	           ? option_or(GetForeignColumnOptions(shard->table, column), "column_name", name)
	           : name;
}

char *
shard_with_clause(const Shard *shard, Oid table)
{
	Relation relation = relation_open(table, NoLock);
	const char *separator = "";
	StringInfoData clause;

	initStringInfo(&clause);
	appendStringInfo(&clause, "%s AS NOT MATERIALIZED (SELECT ",
	                 quote_identifier(RelationGetRelationName(relation)));
	for (int i = 0; i < RelationGetNumberOfAttributes(relation); i++)
	{
		Form_pg_attribute column = TupleDescAttr(RelationGetDescr(relation), i);
		char *name = NameStr(column->attname);

		if (column->attisdropped)
			continue;
		appendStringInfo(&clause, "%s%s AS %s", separator,
		                 quote_identifier(shard_column_name(shard, name)), quote_identifier(name));
		separator = ", ";
	}
	appendStringInfo(&clause, " FROM %s)", shard->remote_name);
	relation_close(relation, NoLock);
	return clause.data;
}
