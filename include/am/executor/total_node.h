/*
 * total_node.h
 *	  The plan node "Sieve Total", which gives count(*) OVER () without reading all the rows.
 *
 * It passes on the rows of its first child. Any further columns of its scan tuple get the sum of
 * the counts that a second child gives.
 */
#ifndef SIEVE_AM_EXECUTOR_TOTAL_NODE_H
#define SIEVE_AM_EXECUTOR_TOTAL_NODE_H

#include "nodes/extensible.h"

extern const CustomScanMethods total_plan_methods;

#endif
