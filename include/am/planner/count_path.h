/*
 * count_path.h
 *	  Scans that give counts of a table's rows in place of the rows.
 */
#ifndef SIEVE_AM_PLANNER_COUNT_PATH_H
#define SIEVE_AM_PLANNER_COUNT_PATH_H

#include "nodes/pathnodes.h"

/* Whether it is count(*), or the count of something that is never NULL in that table. */
extern bool counts_every_row(PlannerInfo *root, const RelOptInfo *table, Oid aggregate,
                             List *arguments);

/*
 * The target has expressions to count by, and partial aggregates for the counts. Rows with the same
 * values can come in several counts. NULL unless the table, or each partition, has an index for it.
 */
extern Path *count_path_create(PlannerInfo *root, RelOptInfo *table, PathTarget *target,
                               double groups);

#endif
