/*
 * scatter.c
 *	  Sends every shard its query before it waits for any, so that they take one round trip in all.
 *
 * A connection is kept for the session, unless it failed or was left in the middle of a query.
 */
#include "postgres.h"

#include "executor/tuptable.h"
#include "lib/stringinfo.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/guc.h"
#include "utils/lsyscache.h"

#include "shards/dblink.h"
#include "shards/scatter.h"

/* They go in one message, and so share a transaction. */
#define COMMANDS \
	"SET TRANSACTION READ ONLY; PREPARE sieve_statement %s AS %s;" \
	"EXECUTE sieve_statement %s; DEALLOCATE sieve_statement"
#define COMMAND_COUNT 4
#define COMMAND_WITH_ROWS 2

typedef struct Request
{
	const Shard *shard;
	char *connection;
	char *commands;
	bool is_running;
} Request;

/* So that a shard reads a value rightly, whatever its own settings. */
static int
use_portable_output(void)
{
	static const char *const settings[][2] = {{"datestyle", "ISO"},
	                                          {"intervalstyle", "postgres"},
	                                          {"extra_float_digits", "3"},
	                                          {"search_path", "pg_catalog"}};
	int level = NewGUCNestLevel();

	for (size_t i = 0; i < lengthof(settings); i++)
		set_config_option(settings[i][0], settings[i][1], PGC_USERSET, PGC_S_SESSION,
		                  GUC_ACTION_SAVE, true, 0, false);
	return level;
}

/* Each becomes a list in parentheses, or stays empty. */
static void
print_parameters(Parameters parameters, StringInfo types, StringInfo values)
{
	int level = use_portable_output();

	initStringInfo(types);
	initStringInfo(values);
	for (int i = 0; i < parameters.count; i++)
	{
		const char *before = i == 0 ? "(" : ", ";
		const char *after = i == parameters.count - 1 ? ")" : "";
		Oid output;
		bool is_varlena;

		getTypeOutputInfo(parameters.types[i], &output, &is_varlena);
		appendStringInfo(types, "%s%s%s", before, format_type_be_qualified(parameters.types[i]),
		                 after);
		appendStringInfo(values, "%s%s%s", before,
		                 parameters.nulls[i] ? "NULL"
		                                     : quote_literal_cstr(OidOutputFunctionCall(
												   output, parameters.values[i])),
		                 after);
	}
	AtEOXact_GUC(true, level);
}

static void
name_shard(void *request)
{
	const Shard *shard = ((const Request *) request)->shard;

	errcontext("asking the shard %s on server \"%s\"", shard->remote_name,
	           shard->server->servername);
}

/* Anyone in the session can use or replace a connection, but must not get a definer's rights so. */
static bool
keeps_connections(void)
{
	return GetUserId() == GetOuterUserId();
}

static void
send_request(Dblink *dblink, Request *request)
{
	if (!keeps_connections() || !dblink_is_alive(dblink, request->connection))
	{
		dblink_close_if_open(dblink, request->connection, false);
		dblink_open(dblink, request->connection, request->shard->server->servername);
	}
	request->is_running = true;
	dblink_send(dblink, request->connection, request->commands);
}

/* No rows look like no result, so it is the status of the last command that shows all is well. */
static void
receive_rows(Dblink *dblink, Request *request, TupleDesc columns, Tuplestorestate *rows)
{
	TupleTableSlot *row = MakeSingleTupleTableSlot(columns, &TTSOpsMinimalTuple);

	for (int command = 0; command <= COMMAND_COUNT; command++)
	{
		Tuplestorestate *result = dblink_receive(dblink, request->connection, columns);

		if (command != COMMAND_WITH_ROWS && (result != NULL) != (command < COMMAND_COUNT))
			ereport(ERROR, errcode(ERRCODE_PROTOCOL_VIOLATION),
			        errmsg("the shard did not answer as to one query"));
		if (result == NULL)
			continue;
		while (command == COMMAND_WITH_ROWS && tuplestore_gettupleslot(result, true, false, row))
			tuplestore_puttupleslot(rows, row);
		ExecClearTuple(row);
		tuplestore_end(result);
	}
	ExecDropSingleTupleTableSlot(row);
	request->is_running = false;
}

static void
exchange(Dblink *dblink, Request *requests, int count, TupleDesc columns, Tuplestorestate *rows)
{
	ErrorContextCallback context = {error_context_stack, name_shard, requests};

	error_context_stack = &context;
	for (int i = 0; i < count; i++)
		send_request(dblink, context.arg = &requests[i]);
	for (int i = 0; i < count; i++)
		receive_rows(dblink, context.arg = &requests[i], columns, rows);
	error_context_stack = context.previous;
}

void
scatter_gather(List *shards, List *queries, Parameters parameters, TupleDesc columns,
               Tuplestorestate *rows)
{
	Dblink *dblink = dblink_find();
	int count = list_length(shards);
	Request *requests = palloc(count * sizeof(Request));
	MemoryContext memory = CurrentMemoryContext;
	StringInfoData types;
	StringInfoData values;

	print_parameters(parameters, &types, &values);
	for (int i = 0; i < count; i++)
	{
		const Shard *shard = list_nth(shards, i);

		requests[i] = (Request){
			shard, psprintf("sieve %s", shard->identity),
			psprintf(COMMANDS, types.data, (char *) list_nth(queries, i), values.data), false};
	}
	PG_TRY();
	{
		exchange(dblink, requests, count, columns, rows);
	}
	PG_FINALLY();
	{
		MemoryContextSwitchTo(memory);
		for (int i = 0; i < count; i++)
			if (requests[i].is_running || !keeps_connections())
				dblink_close_if_open(dblink, requests[i].connection, requests[i].is_running);
	}
	PG_END_TRY();
}
