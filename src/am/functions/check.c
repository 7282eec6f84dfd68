/*
 * check.c
 *	  sieve_check().
 *
 * Against the table, each index entry and each visible row becomes a TID with a digest of its
 * value. Sorted together, every row must stand beside exactly one entry, with the same digest.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "miscadmin.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"
#include "utils/tuplesort.h"
#include "utils/typcache.h"
#include "utils/uuid.h"

#include "am/filter_reader.h"
#include "am/format.h"
#include "am/functions/index_visitor.h"
#include "compat.h"
#include "kernel/hash.h"
#include "store/free_space.h"
#include "store/log_reader.h"

SQL_FUNCTION(sieve_check);

/* Sorted as a uuid, which is sixteen bytes in memcmp order. */
typedef struct Fact
{
	ItemPointerData tid;
	uint16 from_table;
	uint64 digest;
} Fact;

StaticAssertDecl(sizeof(Fact) == UUID_LEN, "a Fact must pass for a uuid");

#define NULL_DIGEST PG_UINT64_MAX

typedef struct Check
{
	Leaf *leaf;
	const InspectMethods *methods; /* for the leaf in hand */
	Tuplesortstate *facts;         /* NULL unless checking against the table */
	MemoryContext memory;
	const Columns *columns;
	Segment *segment;
	FilterReader *readers;
	StringInfoData filters;
} Check;

static void
list_rows(Segment *segment, DigestSink sink, void *state)
{
	for (uint32 row = 0; row < segment->rows; row++)
		sink(state, row, 0);
}

static uint64
no_digest(Relation index UNUSED, const struct varlena *value UNUSED)
{
	return 0;
}

/* Of an outdated index, only which rows it has can be checked. */
static const InspectMethods outdated_methods = {.check = list_rows, .digest = no_digest};

static void
add_fact(Check *check, Fact fact, Slice filters)
{
	fact.digest += XXH3_64bits(filters.bytes, filters.length);
	if (check->facts != NULL)
		tuplesort_putdatum(check->facts, PointerGetDatum(&fact), false);
}

static void
add_row(Check *check, PendingRow row, bool from_table)
{
	MemoryContext caller = MemoryContextSwitchTo(check->memory);
	Relation index = check->leaf->index;

	if (row.value != NULL)
		add_fact(check,
		         (Fact){row.tid, from_table,
		                check->methods->digest(
							index, pg_detoast_datum(unconstify(struct varlena *, row.value)))},
		         row.filters);
	else if (format_keeps_nulls(index))
		add_fact(check, (Fact){row.tid, from_table, NULL_DIGEST}, row.filters);
	MemoryContextSwitchTo(caller);
	MemoryContextReset(check->memory);
}

static void
add_table_row(Relation index UNUSED, ItemPointer tid, Datum *values, bool *nulls, bool alive UNUSED,
              void *state)
{
	Check *check = state;
	MemoryContext caller = MemoryContextSwitchTo(check->memory);
	PendingRow row = columns_form_row(check->columns, *tid, values, nulls);

	MemoryContextSwitchTo(caller);
	add_row(check, row, true);
}

static void
add_segment_row(void *state, uint32 row, uint64 digest)
{
	Check *check = state;
	ItemPointerData tid = segment_tid(check->segment, row);
	BlockNumber block = ItemPointerGetBlockNumber(&tid);
	Zone zone;

	stream_read(&check->segment->streams[STREAM_ZONES], row / ZONE_ROWS * sizeof(Zone),
	            sizeof(Zone), &zone);
	segment_require(check->segment, block >= zone.first_block && block <= zone.last_block,
	                "a row lies outside its zone");
	if (!segment_row_is_dead(check->segment, row))
		add_fact(
			check,
			(Fact){tid, false, segment_row_is_null(check->segment, row) ? NULL_DIGEST : digest},
			filters_read_row(check->columns, check->readers, row, &check->filters));
}

static void
check_segment(Check *check, View *view, const Run *run)
{
	MemoryContext caller = MemoryContextSwitchTo(check->memory);
	char *content = palloc(PAGE_CAPACITY);
	Segment *segment = segment_open(view, run);
	uint32 dead = 0;

	for (uint32 ordinal = 0; ordinal < run_pages(run); ordinal++)
		view_copy_page(view, run, ordinal, content);
	for (uint32 row = 0; row < segment->rows; row++)
		dead += segment_dead_bit(segment, row);
	segment_require(segment, dead >= run->entry.dead_rows,
	                "the directory counts more dead rows than are marked");
	check->segment = segment;
	check->readers = filter_readers_open(check->columns, segment);
	initStringInfo(&check->filters);
	for (int i = 0; i < check->columns->filter_count; i++)
		filter_check(&check->readers[i]);
	check->methods->check(segment, add_segment_row, check);
	segment_release(segment);
	MemoryContextSwitchTo(caller);
	MemoryContextReset(check->memory);
}

static void
check_log(Check *check, View *view, const Run *run)
{
	LogReader reader;
	PendingRow row;

	log_reader_init(&reader, view, run);
	while (log_reader_next(&reader, &row))
		add_row(check, row, false);
}

static void
check_directory(const Directory *directory)
{
	const Meta *meta = &directory->meta;
	const Run *log = directory_find(directory, meta->open_log, RUN_LOG);

	space_check(directory);
	if (meta->open_log != 0 &&
	    (log == NULL || meta->log_pages == 0 || meta->log_pages != run_pages(log) ||
	     meta->log_tail != run_block(log, meta->log_pages - 1)))
		report_corruption(directory->index, META_BLOCK, "the open log is not as listed");
}

static void
report_row(const Check *check, ItemPointer tid, const char *fault)
{
	ereport(ERROR, errcode(ERRCODE_INDEX_CORRUPTED),
	        errmsg("index \"%s\" %s the row at block %u, item %u of table \"%s\"",
	               RelationGetRelationName(check->leaf->index), fault,
	               ItemPointerGetBlockNumber(tid), ItemPointerGetOffsetNumber(tid),
	               RelationGetRelationName(check->leaf->table)),
	        errhint("Please REINDEX it."));
}

static void
compare_facts(Check *check)
{
	Fact entry = {0};
	int entries = 0;
	Datum datum;
	bool is_null;

	tuplesort_performsort(check->facts);
	while (tuplesort_next_datum(check->facts, &datum, &is_null))
	{
		Fact fact;

		CHECK_FOR_INTERRUPTS();
		memcpy(&fact, DatumGetPointer(datum), sizeof(fact));
		pfree(DatumGetPointer(datum));
		if (memcmp(&fact.tid, &entry.tid, sizeof(fact.tid)) != 0)
			entries = 0;
		if (!fact.from_table)
		{
			entry = fact;
			entries++;
		}
		else if (entries != 1)
			report_row(check, &fact.tid, entries == 0 ? "lacks" : "has several entries for");
		else if (fact.digest != entry.digest)
			report_row(check, &fact.tid, "has another value for");
	}
}

static void
check_leaf(Check *check, bool against_table)
{
	Snapshot snapshot = RegisterSnapshot(GetActiveSnapshot());
	View *view = format_open_search_view(check->leaf->index, against_table ? snapshot : NULL);

	check->methods = format_is_outdated(view->index, &view->directory->meta)
	                     ? &outdated_methods
	                     : format_of(view->index)->inspect;

	if (against_table && !index_serves_snapshot(check->leaf->index))
		ereport(ERROR, errcode(ERRCODE_T_R_SERIALIZATION_FAILURE),
		        errmsg("index \"%s\" is too new to be compared with the table in this snapshot",
		               RelationGetRelationName(check->leaf->index)));
	check->columns = columns_of(view->index);
	check->facts = NULL;
	if (against_table)
		check->facts = tuplesort_begin_datum(
			UUIDOID, lookup_type_cache(UUIDOID, TYPECACHE_LT_OPR)->lt_opr, InvalidOid, false,
			maintenance_work_mem / 2, NULL, TUPLESORT_NONE);
	check_directory(view->directory);
	for (size_t i = 0; i < view->directory->runs.count; i++)
	{
		const Run *run = &view->directory->runs.items[i];

		if (run->entry.state == RUN_SEGMENT)
			check_segment(check, view, run);
		else if (run->entry.state == RUN_LOG)
			check_log(check, view, run);
	}
	view_close(view);
	if (against_table)
	{
		scan_table_for_index(check->leaf, snapshot, add_table_row, check);
		compare_facts(check);
		tuplesort_end(check->facts);
	}
	UnregisterSnapshot(snapshot);
}

static Datum
check_all(FunctionCallInfo fcinfo, IndexArgument *argument)
{
	Check check = {0};
	ListCell *cell;

	check.memory =
		AllocSetContextCreate(CurrentMemoryContext, "sieve check", ALLOCSET_DEFAULT_SIZES);
	foreach (cell, argument->leaves.items)
	{
		check.leaf = lfirst(cell);
		check_leaf(&check, PG_GETARG_BOOL(1));
	}
	MemoryContextDelete(check.memory);
	PG_RETURN_VOID();
}

Datum
sieve_check(PG_FUNCTION_ARGS)
{
	return index_function_call(fcinfo,
	                           (IndexFunction){&any_sieve_index, ACCESS_CHECK, 2, check_all});
}
