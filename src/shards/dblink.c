/*
 * dblink.c
 *	  Calls dblink, which checks the user's right to a server and keeps the connections.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "catalog/dependency.h"
#include "catalog/objectaddress.h"
#include "catalog/pg_proc.h"
#include "catalog/pg_type.h"
#include "commands/extension.h"
#include "executor/executor.h"
#include "miscadmin.h"
#include "utils/acl.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/catcache.h"
#include "utils/memutils.h"
#include "utils/syscache.h"

#include "compat.h"
#include "shards/dblink.h"

/* dblink does not give out its socket, and before 17 nothing can cancel its own wait. */
#define FIRST_PAUSE_MICROSECONDS 20
#define LONGEST_PAUSE_MICROSECONDS 500

struct Dblink
{
	FmgrInfo connect;
	FmgrInfo disconnect;
	FmgrInfo get_connections;
	FmgrInfo error_message;
	FmgrInfo send_query;
	FmgrInfo is_busy;
	FmgrInfo get_result;
	FmgrInfo cancel_query;
};

/* By name and number of arguments, among the extension's own. */
static void
find_function(Oid extension, const char *name, int arguments, FmgrInfo *info)
{
	CatCList *candidates = SearchSysCacheList1(PROCNAMEARGSNSP, CStringGetDatum(name));
	Oid found = InvalidOid;

	for (int i = 0; i < candidates->n_members; i++)
	{
		Form_pg_proc function = (Form_pg_proc) GETSTRUCT(&candidates->members[i]->tuple);

		if (function->pronargs == arguments &&
		    getExtensionOfObject(ProcedureRelationId, function->oid) == extension)
			found = function->oid;
	}
	ReleaseSysCacheList(candidates);
	if (!OidIsValid(found))
		ereport(ERROR, errcode(ERRCODE_UNDEFINED_FUNCTION),
		        errmsg("extension \"dblink\" has no function %s", name));
	if (!may_execute(found, GetUserId()))
		aclcheck_error(ACLCHECK_NO_PRIV, OBJECT_FUNCTION, name);
	fmgr_info(found, info);
}

Dblink *
dblink_find(void)
{
	Oid extension = get_extension_oid("dblink", true);
	Dblink *dblink = palloc(sizeof(Dblink));

	if (!OidIsValid(extension))
		ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
		        errmsg("asking shards needs extension \"dblink\""),
		        errhint("Run CREATE EXTENSION dblink in this database."));
	find_function(extension, "dblink_connect", 2, &dblink->connect);
	find_function(extension, "dblink_disconnect", 1, &dblink->disconnect);
	find_function(extension, "dblink_get_connections", 0, &dblink->get_connections);
	find_function(extension, "dblink_error_message", 1, &dblink->error_message);
	find_function(extension, "dblink_send_query", 2, &dblink->send_query);
	find_function(extension, "dblink_is_busy", 1, &dblink->is_busy);
	find_function(extension, "dblink_get_result", 1, &dblink->get_result);
	find_function(extension, "dblink_cancel_query", 1, &dblink->cancel_query);
	return dblink;
}

void
dblink_open(Dblink *dblink, const char *name, const char *server)
{
	FunctionCall2(&dblink->connect, CStringGetTextDatum(name), CStringGetTextDatum(server));
}

static bool
is_open(Dblink *dblink, const char *name)
{
	LOCAL_FCINFO(call, 0);
	ArrayIterator names;
	Datum value;
	bool is_null;
	bool found = false;

	InitFunctionCallInfoData(*call, &dblink->get_connections, 0, InvalidOid, NULL, NULL);
	value = FunctionCallInvoke(call);
	if (call->isnull)
		return false;
	names = array_create_iterator(DatumGetArrayTypeP(value), 0, NULL);
	while (!found && array_iterate(names, &value, &is_null))
		found = strcmp(TextDatumGetCString(value), name) == 0;
	return found;
}

/* It also reads what has arrived. */
static bool
is_busy(Dblink *dblink, const char *name)
{
	return DatumGetInt32(FunctionCall1(&dblink->is_busy, CStringGetTextDatum(name))) != 0;
}

static char *
last_error(Dblink *dblink, const char *name)
{
	return TextDatumGetCString(FunctionCall1(&dblink->error_message, CStringGetTextDatum(name)));
}

/* A server that shuts down says so, and then hangs up. That takes two reads. */
bool
dblink_is_alive(Dblink *dblink, const char *name)
{
	if (!is_open(dblink, name))
		return false;
	is_busy(dblink, name);
	return !is_busy(dblink, name) && strcmp(last_error(dblink, name), "OK") == 0;
}

void
dblink_close_if_open(Dblink *dblink, const char *name, bool is_running)
{
	if (!is_open(dblink, name))
		return;

	/* A server does not notice that its client has gone until it has something to say. */
	if (is_running)
		FunctionCall1(&dblink->cancel_query, CStringGetTextDatum(name));
	FunctionCall1(&dblink->disconnect, CStringGetTextDatum(name));
}

void
dblink_send(Dblink *dblink, const char *name, const char *commands)
{
	if (DatumGetInt32(FunctionCall2(&dblink->send_query, CStringGetTextDatum(name),
	                                CStringGetTextDatum(commands))) != 1)
		ereport(ERROR, errcode(ERRCODE_CONNECTION_FAILURE), errmsg("could not send a statement"),
		        errdetail_internal("%s", last_error(dblink, name)));
}

static void
wait_for_result(Dblink *dblink, const char *name)
{
	MemoryContext memory =
		AllocSetContextCreate(CurrentMemoryContext, "sieve wait", ALLOCSET_SMALL_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(memory);

	for (long pause = FIRST_PAUSE_MICROSECONDS; is_busy(dblink, name);
	     pause = Min(pause + pause / 2, LONGEST_PAUSE_MICROSECONDS))
	{
		MemoryContextReset(memory);
		CHECK_FOR_INTERRUPTS();
		pg_usleep(pause);
	}
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(memory);
}

Tuplestorestate *
dblink_receive(Dblink *dblink, const char *name, TupleDesc columns)
{
	LOCAL_FCINFO(call, 1);
	ReturnSetInfo set = {T_ReturnSetInfo, CreateStandaloneExprContext(), columns,
	                     .allowedModes = SFRM_Materialize};

	wait_for_result(dblink, name);
	InitFunctionCallInfoData(*call, &dblink->get_result, 1, InvalidOid, NULL, (Node *) &set);
	call->args[0] = (NullableDatum){CStringGetTextDatum(name), false};
	FunctionCallInvoke(call);
	FreeExprContext(set.econtext, true);
	return set.setResult;
}
