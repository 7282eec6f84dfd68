/*
 * sharded_search.c
 *	  Has each shard make a search, and adds up the statistics in their text forms.
 *
 * That takes one round trip, where asking them the questions of search/statistics.c takes up to
 *five.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "executor/tuptable.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"

#include "shards/scatter.h"
#include "shards/sharded_search.h"

/* The same call, but on the shard's own table. */
static char *
remote_call(FunctionCallInfo fcinfo, int column_argument, const Shard *shard)
{
	Oid function = fcinfo->flinfo->fn_oid;
	StringInfoData call;

	initStringInfo(&call);
	appendStringInfo(&call, "SELECT %s(%s::pg_catalog.regclass",
	                 quote_qualified_identifier(get_namespace_name(get_func_namespace(function)),
	                                            get_func_name(function)),
	                 quote_literal_cstr(shard->remote_name));
	for (int i = 1; i < PG_NARGS(); i++)
		if (i == column_argument && !PG_ARGISNULL(i))
			appendStringInfo(&call, ", %s",
			                 quote_literal_cstr(shard_column_name(
								 shard, TextDatumGetCString(PG_GETARG_DATUM(i)))));
		else
			appendStringInfo(&call, ", $%d", i);
	appendStringInfoChar(&call, ')');
	return call.data;
}

static Parameters
other_arguments(FunctionCallInfo fcinfo)
{
	Parameters parameters = {PG_NARGS() - 1, .values = palloc(PG_NARGS() * sizeof(Datum)),
	                         .nulls = palloc(PG_NARGS() * sizeof(bool))};
	int count;

	get_func_signature(fcinfo->flinfo->fn_oid, &parameters.types, &count);
	parameters.types++;
	for (int i = 0; i < parameters.count; i++)
	{
		parameters.values[i] = PG_GETARG_DATUM(i + 1);
		parameters.nulls[i] = PG_ARGISNULL(i + 1);
	}
	return parameters;
}

/* Returns a List of TextForm. */
static List *
ask_shards(FunctionCallInfo fcinfo, int column_argument)
{
	List *shards = shards_of(PG_GETARG_OID(0));
	TupleDesc columns = CreateTemplateTupleDesc(1);
	Tuplestorestate *rows = tuplestore_begin_heap(false, false, work_mem);
	TupleTableSlot *row;
	List *queries = NIL;
	List *forms = NIL;
	ListCell *cell;

	TupleDescInitEntry(columns, 1, "search", TEXTOID, -1, 0);
	row = MakeSingleTupleTableSlot(columns, &TTSOpsMinimalTuple);
	foreach (cell, shards)
		queries = lappend(queries, remote_call(fcinfo, column_argument, lfirst(cell)));
	scatter_gather(shards, queries, other_arguments(fcinfo), columns, rows);
	foreach (cell, shards)
	{
		bool is_null = true;
		Datum printed =
			tuplestore_gettupleslot(rows, true, false, row) ? slot_getattr(row, 1, &is_null) : 0;

		forms = lappend(forms, palloc(sizeof(TextForm)));
		if (is_null || !text_form_parse(text_slice(DatumGetTextPCopy(printed)), llast(forms)))
			ereport(ERROR, errcode(ERRCODE_PROTOCOL_VIOLATION),
			        errmsg("server \"%s\" did not give a search that can be read here",
			               ((Shard *) lfirst(cell))->server->servername),
			        errhint("Install the same release of Sieve on every server."));
	}
	ExecDropSingleTupleTableSlot(row);
	tuplestore_end(rows);
	return forms;
}

/*
 * A shard that lacks a word takes it for a misspelling, and counts the rows of another. Those with
 * the nearest spelling know best.
 */
static TermStatistics
add_statistics(TermStatistics sum, TermStatistics more)
{
	if (sum.rows == 0 || more.rows == 0)
		return sum.rows > more.rows || (sum.rows == more.rows && sum.edits > more.edits) ? sum
		                                                                                 : more;
	if (sum.edits != more.edits)
		return sum.edits < more.edits ? sum : more;
	return (TermStatistics){sum.rows + more.rows, sum.edits};
}

static void
add_form(TextForm *sum, const TextForm *more)
{
	double rows = sum->collection.rows + more->collection.rows;
	bool agree = sum->options.language == more->options.language;

	for (int field = 0; field < FIELD_COUNT; field++)
		agree = agree && sum->options.field_weights[field] == more->options.field_weights[field];
	if (!agree)
		ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
		        errmsg("the shards' indexes differ in their language or weights"),
		        errhint("Give them the same options, or pass both to sieve_search."));
	for (int field = 0; field < FIELD_COUNT && rows > 0; field++)
		sum->collection.mean_lengths[field] =
			(float) ((sum->collection.mean_lengths[field] * sum->collection.rows +
		              more->collection.mean_lengths[field] * more->collection.rows) /
		             rows);
	sum->collection.rows = rows;
	for (size_t i = 0; i < more->terms.entries.count; i++)
	{
		const TermEntry *entry = &more->terms.entries.items[i];

		term_table_put(&sum->terms, entry->key,
		               add_statistics(term_table_find(&sum->terms, entry->key), entry->statistics));
	}
}

SieveQuery *
sharded_search_make(FunctionCallInfo fcinfo, int column_argument)
{
	List *forms = ask_shards(fcinfo, column_argument);
	TextForm *sum = linitial(forms);

	for (int i = 1; i < list_length(forms); i++)
		add_form(sum, list_nth(forms, i));
	for (int field = 0; field < FIELD_COUNT; field++)
		sum->collection.mean_lengths[field] =
			round_mean_length(sum->collection.mean_lengths[field]);
	return search_read_back(sum);
}
