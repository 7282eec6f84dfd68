/*
 * request.h
 *	  What a scan is asked for: its keys, and the order of its rows.
 */
#ifndef SIEVE_AM_SCAN_REQUEST_H
#define SIEVE_AM_SCAN_REQUEST_H

#include "access/skey.h"
#include "utils/relcache.h"
#include "utils/snapshot.h"

typedef enum OrderKind
{
	ORDER_NONE,
	ORDER_BY_DISTANCE,
	ORDER_BY_COLUMN,
	ORDER_BY_BOOSTED_RANK /* the rank times the column, descending. Its query is also a key */
} OrderKind;

typedef struct ScanOrder
{
	OrderKind kind;
	ScanKeyData distance; /* one of DISTANCE_STRATEGIES, with its query */
	int column;           /* a filter, numbered among the index's columns */
	bool descends;
	bool nulls_first;
} ScanOrder;

typedef struct ScanRequest
{
	Relation table; /* NULL in a bitmap scan */
	Snapshot snapshot;
	const ScanKeyData *keys;
	int key_count;
	ScanOrder order;
} ScanRequest;

#endif
