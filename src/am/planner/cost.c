/*
 * cost.c
 *	  What the planner is told about an index.
 *
 * The planner charges one cpu_operator_cost for LIKE on a row of any length, and nothing for
 * detoasting it, so its units say little about the time that text takes. Instead, the times of the
 * index scan and of a sequential scan are both estimated (time_estimates.c), and the index's cost
 * is set so that the planner's totals for the two stand in the same ratio.
 *
 * That says nothing of how it compares with other indexes, which are costed in the planner's own
 * units. Two rules keep them in place: no scan costs less than a btree's lookup of one row, and an
 * equality is left to a btree if there is one. A btree locks only its leaf pages against
 * SERIALIZABLE writers, where these indexes lock all their rows. For the same reason, filter
 * columns serve only beside a search.
 */
#include "postgres.h"

#include "access/genam.h"
#include "access/xlog.h"
#include "optimizer/cost.h"
#include "optimizer/optimizer.h"
#include "utils/selfuncs.h"
#include "utils/spccache.h"

#include "am/callbacks.h"
#include "am/columns.h"
#include "am/planner/cost.h"
#include "am/planner/index_clauses.h"
#include "am/planner/time_estimates.h"
#include "compat.h"

/* For a path that gives right answers but is not wanted. A disabled plan is still worse. */
#define LAST_RESORT_COST 1e9

/* The descent of a btree is charged about 50 of these for each level. */
#define LOOKUP_OPERATORS 400

typedef struct Estimate
{
	List *clauses;
	Cost reading; /* the two parts of a sequential scan */
	Cost testing;
	Shares shares;
	ScanTimes times;
	Cost penalty;
} Estimate;

/*
 * An index-only scan has to copy out every value, wanted or not. For long ones that takes more
 * time than the visit to the table that it saves.
 */
bool
am_can_return(Relation index, int column)
{
	bool readable = RELKIND_HAS_STORAGE(index->rd_rel->relkind) && !RELATION_IS_OTHER_TEMP(index) &&
	                (RelationIsPermanent(index) || !RecoveryInProgress());

	IndexFacts facts;

	if (RelationGetNumberOfAttributes(index) > 1 && column != columns_searched(index) + 1)
		return true;
	if (!format_of(index)->holds_texts)
		return false;
	if (!readable)
		return true;
	facts = index_facts_read(index);
	return !values_are_toasted(facts) && !facts.is_outdated;
}

bool
index_has_toasted_values(const IndexOptInfo *info)
{
	Relation index;
	IndexFacts facts;

	if (info->hypothetical)
		return false;
	index = index_open(info->indexoid, NoLock);
	facts = index_facts_read(index);
	index_close(index, NoLock);
	return values_are_toasted(facts);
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

	*facts = index_facts_read(index);
	*times = estimate_clause_times(root, index, clauses,
	                               path_is_ranked(path) ? path->indexorderbys : NIL);
	index_close(index, NoLock);
}

static Cost
cost_of_reading(const RelOptInfo *table)
{
	double page_cost;

	get_tablespace_page_costs(table->reltablespace, NULL, &page_cost);
	return table->pages * page_cost + Max(table->tuples, 1) * cpu_tuple_cost;
}

static Cost
cost_of_lookup(const IndexOptInfo *index)
{
	double page_cost;

	get_tablespace_page_costs(index->reltablespace, &page_cost, NULL);
	return page_cost + LOOKUP_OPERATORS * cpu_operator_cost;
}

static Estimate
estimate_path(PlannerInfo *root, const IndexPath *path)
{
	IndexOptInfo *info = path->indexinfo;
	Estimate estimate = {.clauses = get_quals_from_indexclauses(path->indexclauses),
	                     .reading = cost_of_reading(info->rel)};
	List *searches = index_search_conditions(info, path->indexclauses);
	IndexFacts facts = {0};
	ClauseTimes times = {.max_share = 1};

	if (!info->hypothetical)
		study_index(root, path, searches, &facts, &times);
	estimate.testing = Max(info->rel->tuples, 1) * cost_for_a_row(root, searches);
	estimate.shares = estimate_shares(root, info, estimate.clauses, times);
	estimate.times = estimate_scan_times(facts, times, estimate.shares, path);
	if (facts.is_stale || !(times.is_served || path_is_ranked(path) || info->hypothetical) ||
	    path_has_rival_at_equality(path))
		estimate.penalty = LAST_RESORT_COST;
	return estimate;
}

static Cost
time_to_cost(const Estimate *estimate, double time)
{
	return time / estimate->times.sequential * (estimate->reading + estimate->testing);
}

void
am_estimate_cost(PlannerInfo *root, IndexPath *path, double loops UNUSED, Cost *startup,
                 Cost *total, Selectivity *selectivity, double *correlation, double *pages)
{
	Estimate estimate = estimate_path(root, path);
	double ratio = estimate.times.indexed / estimate.times.sequential;
	Cost before = index_other_operands_eval_cost(root, estimate.clauses) + estimate.penalty;

	/* The planner adds the cost of the rows that are fetched, so that is taken off here. */
	Cost search = Max(time_to_cost(&estimate, estimate.times.indexed) -
	                      estimate.shares.matching * estimate.reading,
	                  ratio * estimate.testing / 2);

	search = Max(search, cost_of_lookup(path->indexinfo));
	*startup = before + Min(search, time_to_cost(&estimate, estimate.times.first_row));
	*total = before + search;
	*selectivity = estimate.shares.matching;
	*pages = Min(ratio, 1) * path->indexinfo->pages + 1;

	/* Rows come back in the order in which they were added, which is mostly the table's. */
	*correlation = 1;
}

/*
 * The planner takes a table of huge values to be as small as its own pages, so what it adds to an
 * index's cost for fetching rows can by itself exceed the cost of a sequential scan. This gives a
 * path the cost that the estimated times call for, if that is less.
 */
bool
cost_discount_for_toast(PlannerInfo *root, IndexPath *path)
{
	Estimate estimate;
	Cost cost;

	if (!enable_indexscan || !index_has_toasted_values(path->indexinfo))
		return false;
	estimate = estimate_path(root, path);
	cost = estimate.penalty + time_to_cost(&estimate, estimate.times.indexed);
	if (cost >= path->path.total_cost)
		return false;
	path->path.startup_cost =
		Min(cost, estimate.penalty + time_to_cost(&estimate, estimate.times.first_row));
	path->path.total_cost = cost;
	return true;
}
