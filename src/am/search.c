/*
 * search.c
 *	  Asks the format about each segment, and the operators themselves about each pending row.
 */
#include "postgres.h"

#include "mb/pg_wchar.h"
#include "miscadmin.h"
#include "utils/memutils.h"

#include "am/search.h"
#include "compat.h"
#include "store/pending.h"

struct Search
{
	View *view;
	const SearchMethods *methods;
	ScanKey keys; /* those that the format accepts */
	int key_count;
	bool recheck;
	void *prepared;
	MemoryContext run_memory; /* NULL if nothing can match */
	MemoryContext row_memory;

	/* The run in hand, if any. */
	size_t next_run;
	Segment *segment;
	void *cursor;
	uint32 row;
	LogReader *log;
	PendingRow pending;
};

Search *
search_begin(View *view, const ScanKeyData *keys, int count)
{
	Search *search = palloc0(sizeof(Search));

	search->view = view;
	search->methods = format_of(view->index)->search;
	search->keys = palloc(count * sizeof(ScanKeyData));
	for (int i = 0; i < count; i++)
	{
		ScanKey key = &search->keys[search->key_count];

		/* Every operator is strict, so nothing matches. */
		if (keys[i].sk_flags & SK_ISNULL)
			return search;
		*key = keys[i];
		key->sk_argument = PointerGetDatum(PG_DETOAST_DATUM(key->sk_argument));
		fmgr_info_copy(&key->sk_func, unconstify(FmgrInfo *, &keys[i].sk_func),
		               CurrentMemoryContext);
		if (search->methods->accepts(key))
			search->key_count++;
	}
	search->recheck = search->key_count < count;
	search->prepared = search->methods->prepare(search->keys, search->key_count);
	search->run_memory =
		AllocSetContextCreate(CurrentMemoryContext, "sieve run", ALLOCSET_DEFAULT_SIZES);
	search->row_memory =
		AllocSetContextCreate(CurrentMemoryContext, "sieve row", ALLOCSET_SMALL_SIZES);
	return search;
}

static bool
keys_hold(Search *search, const struct varlena *value)
{
	MemoryContext caller = MemoryContextSwitchTo(search->row_memory);
	bool hold = true;

	for (int i = 0; i < search->key_count && hold; i++)
		hold =
			DatumGetBool(FunctionCall2Coll(&search->keys[i].sk_func, search->keys[i].sk_collation,
		                                   PointerGetDatum(value), search->keys[i].sk_argument));
	MemoryContextSwitchTo(caller);
	MemoryContextReset(search->row_memory);
	return hold;
}

static bool
next_in_run(Search *search, ItemPointer tid)
{
	while (search->cursor != NULL && search->methods->next(search->cursor, &search->row))
		if (!segment_row_is_dead(search->segment, search->row))
		{
			*tid = segment_tid(search->segment, search->row);
			return true;
		}
	while (search->log != NULL && log_reader_next(search->log, &search->pending))
		if (search->pending.value != NULL && keys_hold(search, search->pending.value))
		{
			*tid = search->pending.tid;
			return true;
		}
	return false;
}

Slice
search_text(Search *search)
{
	MemoryContext caller;
	Slice text;

	if (search->log != NULL)
		return (Slice){VARDATA(search->pending.value), VARSIZE(search->pending.value) - VARHDRSZ};
	text = search->methods->row_text(search->cursor, search->row);
	if (GetDatabaseEncoding() == PG_UTF8)
		return text;
	MemoryContextReset(search->row_memory);
	caller = MemoryContextSwitchTo(search->row_memory);
	text = charset_from_utf8(text);
	MemoryContextSwitchTo(caller);
	return text;
}

void
search_end(Search *search)
{
	if (search->segment != NULL)
		segment_release(search->segment);
	search->segment = NULL;
	search->cursor = NULL;
	search->log = NULL;
}

static bool
open_next_run(Search *search)
{
	const Run *run;

	search_end(search);
	if (search->next_run == search->view->directory->runs.count)
		return false;
	run = &search->view->directory->runs.items[search->next_run++];
	MemoryContextReset(search->run_memory);
	if (run->entry.state == RUN_SEGMENT)
	{
		search->segment = segment_open(search->view, run);
		search->cursor = search->methods->open(search->prepared, search->segment);
	}
	else if (run->entry.state == RUN_LOG)
	{
		search->log = palloc(sizeof(LogReader));
		log_reader_init(search->log, search->view, run);
	}
	return true;
}

bool
search_next(Search *search, Match *match)
{
	MemoryContext caller;
	bool found;

	if (search->run_memory == NULL)
		return false;
	caller = MemoryContextSwitchTo(search->run_memory);
	do
		found = next_in_run(search, &match->tid);
	while (!found && open_next_run(search));
	match->recheck = search->recheck;
	match->pending = search->log != NULL;
	MemoryContextSwitchTo(caller);
	return found;
}
