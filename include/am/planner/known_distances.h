/*
 * known_distances.h
 *	  Spares the executor from ranking again what an ordered scan has ranked.
 */
#ifndef SIEVE_AM_PLANNER_KNOWN_DISTANCES_H
#define SIEVE_AM_PLANNER_KNOWN_DISTANCES_H

#include "nodes/plannodes.h"

/* For a finished plan, whose results it does not change. Returns whether it has such a scan. */
extern bool known_distances_use(PlannedStmt *statement);

#endif
