/*
 * word_counts.c
 *	  Asks an index's largest segments, and takes the other rows to be like theirs.
 */
#include "postgres.h"

#include "access/genam.h"
#include "miscadmin.h"
#include "optimizer/paths.h"
#include "parser/parsetree.h"
#include "utils/acl.h"
#include "utils/rls.h"

#include "am/columns.h"
#include "am/planner/word_counts.h"

#define MAX_SEGMENTS 8

struct WordCounts
{
	View *view;
	List *segments;
	double rows;
};

/* EXPLAIN would tell how common a word is, so the rule is that of sieve_search(). */
static bool
may_see_counts(PlannerInfo *root, Index table, Relation index)
{
	Oid named;

	while (root->append_rel_array != NULL && root->append_rel_array[table] != NULL &&
	       planner_rt_fetch(root->append_rel_array[table]->parent_relid, root)->rtekind ==
	           RTE_RELATION)
		table = root->append_rel_array[table]->parent_relid;
	named = planner_rt_fetch(table, root)->relid;
	return pg_class_aclcheck(named, GetUserId(), ACL_SELECT) == ACLCHECK_OK &&
	       (check_enable_rls(named, InvalidOid, true) != RLS_ENABLED ||
	        options_share_statistics(index));
}

static int
compare_rows(const ListCell *a, const ListCell *b)
{
	uint32 first = ((const Run *) lfirst(a))->entry.rows;
	uint32 second = ((const Run *) lfirst(b))->entry.rows;

	return (first < second) - (first > second);
}

static WordCounts *
open_segments(Relation index)
{
	WordCounts *counts = palloc0(sizeof(WordCounts));
	const Directory *directory;
	List *runs = NIL;

	counts->view = format_open_view(index, NULL);
	directory = counts->view->directory;
	for (size_t i = 0; i < directory->runs.count && format_can_search(index, &directory->meta); i++)
		if (directory->runs.items[i].entry.state == RUN_SEGMENT)
			runs = lappend(runs, &directory->runs.items[i]);
	list_sort(runs, compare_rows);
	for (int i = 0; i < Min(list_length(runs), MAX_SEGMENTS); i++)
	{
		counts->segments = lappend(counts->segments, segment_open(counts->view, list_nth(runs, i)));
		counts->rows += ((const Run *) list_nth(runs, i))->entry.rows;
	}
	if (counts->rows > 0)
		return counts;
	word_counts_close(counts);
	return NULL;
}

WordCounts *
word_counts_open(PlannerInfo *root, RelOptInfo *table, Node *operand)
{
	ListCell *cell;

	foreach (cell, table->indexlist)
	{
		IndexOptInfo *info = lfirst(cell);
		const Format *format;
		Relation index;

		if (info->hypothetical || (info->indpred != NIL && !info->predOK))
			continue;
		index = index_open(info->indexoid, NoLock);
		format = format_of(index);
		if (format != NULL && RELKIND_HAS_STORAGE(index->rd_rel->relkind) &&
		    format->search->count_word != NULL &&
		    match_index_to_operand(operand, columns_searched(index), info) &&
		    may_see_counts(root, table->relid, index))
			return open_segments(index);
		index_close(index, NoLock);
	}
	return NULL;
}

double
word_counts_share(WordCounts *counts, Slice word, bool is_prefix)
{
	double rows = 0;
	ListCell *cell;

	foreach (cell, counts->segments)
	{
		rows += format_of(counts->view->index)->search->count_word(lfirst(cell), word, is_prefix);
		segment_release(lfirst(cell));
	}
	return Max(rows, 0.5) / counts->rows;
}

void
word_counts_close(WordCounts *counts)
{
	Relation index = counts->view->index;

	view_close(counts->view);
	index_close(index, NoLock);
}
