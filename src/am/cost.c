/*
 * cost.c
 *	  What the planner is told about an index.
 *
 * The planner charges one cpu_operator_cost for LIKE on a row of any length, and nothing for
 * detoasting it, so its units say little about the time that text takes. Instead, the times of
 * the index scan and of a sequential scan are both estimated (times.c), and the index's cost is
 * set so that the planner's totals for the two stand in the same ratio.
 */
#include "postgres.h"

#include "access/genam.h"
#include "access/xlog.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/cost.h"
#include "optimizer/optimizer.h"
#include "utils/selfuncs.h"
#include "utils/spccache.h"

#include "am/callbacks.h"
#include "am/times.h"
#include "compat.h"

/* More than the planner adds to a plan that is switched off. */
#define UNUSABLE_COST 1e15

/* Less than that: an index with other Unicode tables filters nothing, but is still right. */
#define STALE_COST 1e9

/*
 * An index-only scan has to copy out every value, wanted or not. For long ones that takes more
 * time than the visit to the table that it saves.
 */
bool
am_can_return(Relation index, int column UNUSED)
{
	bool readable = RELKIND_HAS_STORAGE(index->rd_rel->relkind) && !RELATION_IS_OTHER_TEMP(index) &&
	                (RelationIsPermanent(index) || !RecoveryInProgress());

	return !readable || !values_are_toasted(times_read_facts(index));
}

/*
 * The planner takes a table of huge values to be as small as its own pages, and any index scan
 * that visits most of those to be dearer than reading them in order. No cost of ours can make up
 * for that, so the sequential scans, which have been costed already, are charged for TOAST pages:
 * as many as it takes to tip the balance.
 */
static void
charge_for_toast(List *paths, double toast_bytes, Cost uncharged)
{
	Cost charge = Min(toast_bytes / BLCKSZ * seq_page_cost, uncharged + 10 * random_page_cost);
	ListCell *cell;

	foreach (cell, paths)
	{
		Path *path = lfirst(cell);

		if (path->pathtype == T_SeqScan)
			path->total_cost = Max(path->total_cost, uncharged + charge);
	}
}

/*
 * The planner assumes that an index can sort by any number of distances. It can sort ties itself.
 */
static void
keep_first_order(IndexPath *path)
{
	if (list_length(path->indexorderbys) < 2)
		return;
	path->indexorderbys = list_make1(linitial(path->indexorderbys));
	path->indexorderbycols = list_make1_int(linitial_int(path->indexorderbycols));
	path->path.pathkeys = list_make1(linitial(path->path.pathkeys));
}

static Cost
cost_for_a_row(PlannerInfo *root, List *clauses)
{
	QualCost cost;

	cost_qual_eval(&cost, clauses, root);
	return cost.per_tuple;
}

static Shares
estimate_shares(PlannerInfo *root, IndexOptInfo *info, List *clauses, ClauseTimes times)
{
	Selectivity matching = clauselist_selectivity(root, add_predicate_to_index_quals(info, clauses),
	                                              (int) info->rel->relid, JOIN_INNER, NULL);
	List *cheaper = NIL;
	ListCell *cell;

	foreach (cell, info->indrestrictinfo)
		if (!list_member_ptr(clauses, lfirst(cell)) &&
		    cost_for_a_row(root, list_make1(lfirst(cell))) * list_length(clauses) <
		        cost_for_a_row(root, clauses))
			cheaper = lappend(cheaper, lfirst(cell));
	return (Shares){Min(matching, times.max_share),
	                clauselist_selectivity(root, cheaper, 0, JOIN_INNER, NULL)};
}

static void
study_index(PlannerInfo *root, const IndexPath *path, List *clauses, IndexFacts *facts,
            ClauseTimes *times)
{
	Relation index = index_open(path->indexinfo->indexoid, NoLock);

	*facts = times_read_facts(index);
	*times = times_of_clauses(root, index, clauses, path->indexorderbys);
	index_close(index, NoLock);
}

/* The planner offers a sort key that returns a set, and the executor then fails on it. */
static Cost
penalty(IndexFacts facts, const IndexPath *path)
{
	if (expression_returns_set((Node *) path->indexorderbys))
		return UNUSABLE_COST;
	return facts.is_stale ? STALE_COST : 0;
}

static Cost
cost_of_reading(const RelOptInfo *table)
{
	double page_cost;

	get_tablespace_page_costs(table->reltablespace, NULL, &page_cost);
	return table->pages * page_cost + Max(table->tuples, 1) * cpu_tuple_cost;
}

void
am_estimate_cost(PlannerInfo *root, IndexPath *path, double loops UNUSED, Cost *startup,
                 Cost *total, Selectivity *selectivity, double *correlation, double *pages)
{
	IndexOptInfo *info = path->indexinfo;
	List *clauses = get_quals_from_indexclauses(path->indexclauses);
	Cost reading = cost_of_reading(info->rel);
	Cost testing = Max(info->rel->tuples, 1) * cost_for_a_row(root, clauses);
	IndexFacts facts = {0};
	ClauseTimes times = {.max_share = 1};
	Shares shares;
	ScanTimes scan;
	double ratio;

	if (!info->hypothetical)
		study_index(root, path, clauses, &facts, &times);
	keep_first_order(path);
	shares = estimate_shares(root, info, clauses, times);
	scan = times_of_scans(facts, times, shares, path);
	ratio = scan.indexed / scan.sequential;
	if (values_are_toasted(facts) && times.in_index >= 0)
	{
		charge_for_toast(info->rel->pathlist, facts.bytes * shares.tested, reading + testing);
		charge_for_toast(info->rel->partial_pathlist, facts.bytes * shares.tested,
		                 reading + testing);
	}

	/* The planner adds the cost of the rows that are fetched, so that is taken off here. */
	*startup = index_other_operands_eval_cost(root, clauses) + penalty(facts, path);
	*total = *startup +
	         Max(ratio * (reading + testing) - shares.matching * reading, ratio * testing / 2);
	*startup = Min(*total, *startup + scan.first_row / scan.sequential * (reading + testing));
	*selectivity = shares.matching;
	*pages = Min(ratio, 1) * info->pages + 1;

	/* Rows come back in the order in which they were added, which is mostly the table's. */
	*correlation = 1;
}
