/*
 * time_estimates.h
 *	  The model of time behind an index's costs. Times are rough nanoseconds.
 */
#ifndef SIEVE_AM_PLANNER_TIME_ESTIMATES_H
#define SIEVE_AM_PLANNER_TIME_ESTIMATES_H

#include "access/heaptoast.h"
#include "nodes/pathnodes.h"
#include "utils/rel.h"

typedef struct IndexFacts
{
	double segments;
	double rows;
	double bytes; /* of the values in segments */
	double pending_bytes;
	bool is_stale; /* it needs a REINDEX */
	bool is_outdated;
	bool only_filters;
	bool is_lazy;
} IndexFacts;

/* For each byte that is indexed. */
typedef struct ClauseTimes
{
	double in_table;
	double in_index;  /* negative if the index cannot help */
	double max_share; /* of the rows that can match */
	bool reads_positions;
	bool has_array;
	bool is_served; /* there is a clause, and the format has its operator */
} ClauseTimes;

/* Of the table's rows. */
typedef struct Shares
{
	double matching;
	double tested; /* by a sequential scan, which applies cheaper conditions first */
} Shares;

typedef struct ScanTimes
{
	double sequential;
	double indexed;
	double first_row; /* the part of that which comes before any row */
} ScanTimes;

static inline bool
values_are_toasted(IndexFacts facts)
{
	return facts.bytes > facts.rows * TOAST_TUPLE_THRESHOLD;
}

extern IndexFacts index_facts_read(Relation index);

/* Whether it is ordered by a distance. */
extern bool path_is_ranked(const IndexPath *path);

/* Takes a list of RestrictInfos on the searched column, and the distances that it sorts by. */
extern ClauseTimes estimate_clause_times(PlannerInfo *root, Relation index, List *clauses,
                                         List *orders);
extern ScanTimes estimate_scan_times(IndexFacts facts, ClauseTimes times, Shares shares,
                                     const IndexPath *path);

#endif
