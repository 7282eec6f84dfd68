/*
 * rewrite.c
 *	  Claims runs, notes the attempt on them, and has them replaced.
 */
#include "postgres.h"

#include "am/format.h"
#include "am/write/optional_work.h"
#include "am/write/rewrite.h"
#include "compat.h"
#include "store/directory_edit.h"
#include "store/locks.h"

typedef struct Attempt
{
	Relation index;
	const Rewrite *rewrite;
	List *claimed;
	int replaced;
} Attempt;

static int
compare_ids(const ListCell *a, const ListCell *b)
{
	RunId first = ((const Run *) lfirst(a))->entry.id;
	RunId second = ((const Run *) lfirst(b))->entry.id;

	return first < second ? -1 : first > second;
}

/* Returns the runs whose claims it got. */
static List *
claim_runs(Relation index, List *runs, bool wait)
{
	List *by_id = list_copy(runs);
	List *claimed = list_copy(runs);
	ListCell *cell;

	list_sort(by_id, compare_ids);
	foreach (cell, by_id)
		if (!store_lock(index, LOCK_CLAIM, ((const Run *) lfirst(cell))->entry.id, wait))
			claimed = list_delete_ptr(claimed, lfirst(cell));
	return claimed;
}

static void
release_claims(Relation index, List *runs)
{
	ListCell *cell;

	foreach (cell, runs)
		store_unlock(index, LOCK_CLAIM, ((const Run *) lfirst(cell))->entry.id);
}

/* Until they were claimed, the runs could be replaced or lose rows, so they are looked up anew. */
static List *
find_runs(const Directory *directory, List *runs)
{
	List *current = NIL;
	ListCell *cell;

	foreach (cell, runs)
	{
		const RunEntry *entry = &((const Run *) lfirst(cell))->entry;
		Run *run = directory_find(directory, entry->id, entry->state);

		if (run != NULL)
			current = lappend(current, run);
	}
	return current;
}

static void
note_attempt(Relation index, List *claimed, Maintainer maintainer)
{
	Directory *directory = directory_edit(index);
	ListCell *cell;

	foreach (cell, find_runs(directory, claimed))
		((Run *) lfirst(cell))->entry.last_epoch |=
			ATTEMPTED_BY_INSERT | (maintainer == MAINTAINER_VACUUM ? ATTEMPTED_BY_VACUUM : 0);
	directory_commit(directory);
}

static void
make_attempt(void *state)
{
	Attempt *attempt = state;
	View *view;
	List *current;

	if (attempt->rewrite->maintainer != MAINTAINER_COMPACT)
		note_attempt(attempt->index, attempt->claimed, attempt->rewrite->maintainer);
	view = format_open_view(attempt->index, NULL);
	current = find_runs(view->directory, attempt->claimed);
	if (current != NIL)
		attempt->rewrite->write(view, current, attempt->rewrite->state);
	attempt->replaced = list_length(current);
	view_close(view);
}

/* An insert's client has no use for the news. */
static void
report_giving_way(Relation index, Maintainer maintainer, const ErrorData *error)
{
	ereport(maintainer == MAINTAINER_INSERT ? LOG : WARNING, errcode(error->sqlerrcode),
	        errmsg("skipping a flush or merge of index \"%s\": %s", RelationGetRelationName(index),
	               error->message),
	        errdetail("Searches stay right, but may be slower."),
	        errhint("The next VACUUM tries again."));
}

int
rewrite_runs(Relation index, List *runs, const Rewrite *rewrite)
{
	Attempt attempt = {index, rewrite, claim_runs(index, runs, rewrite->waits), 0};

	if (attempt.claimed != NIL &&
	    (!rewrite->needs_all || list_length(attempt.claimed) == list_length(runs)))
	{
		const ErrorData *error = NULL;

		if (rewrite->is_optional)
			error = optional_work_run(make_attempt, &attempt);
		else
			make_attempt(&attempt);
		if (error != NULL)
			report_giving_way(index, rewrite->maintainer, error);
	}
	release_claims(index, attempt.claimed);
	return attempt.replaced;
}

bool
rewrite_was_attempted(const Run *run, Maintainer maintainer)
{
	return maintainer != MAINTAINER_COMPACT &&
	       run_was_attempted(run, maintainer == MAINTAINER_INSERT ? ATTEMPTED_BY_INSERT
	                                                              : ATTEMPTED_BY_VACUUM);
}

void
rewrite_forget_vacuum_attempts(Relation index)
{
	Directory *directory = directory_edit(index);

	for (size_t i = 0; i < directory->runs.count; i++)
		directory->runs.items[i].entry.last_epoch &= ~ATTEMPTED_BY_VACUUM;
	directory_commit(directory);
}
