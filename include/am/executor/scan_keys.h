/*
 * scan_keys.h
 *	  The scan keys and the order of a Sieve Scan, whose arguments are computed before each scan.
 */
#ifndef SIEVE_AM_EXECUTOR_SCAN_KEYS_H
#define SIEVE_AM_EXECUTOR_SCAN_KEYS_H

#include "am/executor/scan_plan.h"

typedef struct ScanKeys
{
	ScanKey keys;
	int count;
	ScanOrder order;

	ExprState **arguments; /* for each key, and then the order; NULL if it has none */
	ExprContext *context;  /* which holds their values */
} ScanKeys;

extern ScanKeys scan_keys_create(const ScanPlan *plan, Relation index, PlanState *node);
extern void scan_keys_compute(ScanKeys *keys);

#endif
