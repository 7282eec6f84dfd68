/*
 * callbacks.h
 *	  The index API functions that all of Sieve's access methods share.
 */
#ifndef SIEVE_AM_CALLBACKS_H
#define SIEVE_AM_CALLBACKS_H

#include "nodes/execnodes.h"
#include "nodes/pathnodes.h"

#include "am/format.h"

extern IndexBuildResult *am_build(Relation table, Relation index, IndexInfo *info);
extern void am_build_empty(Relation index);
extern char *am_build_phase_name(int64 phase);
extern bool am_insert(Relation index, Datum *values, bool *nulls, ItemPointer tid, Relation table,
                      IndexUniqueCheck unique, bool unchanged, IndexInfo *info);

extern IndexBulkDeleteResult *am_bulk_delete(IndexVacuumInfo *info, IndexBulkDeleteResult *stats,
                                             IndexBulkDeleteCallback is_dead, void *state);
extern IndexBulkDeleteResult *am_vacuum_cleanup(IndexVacuumInfo *info,
                                                IndexBulkDeleteResult *stats);

extern IndexScanDesc am_begin_scan(Relation index, int key_count, int order_count);
extern void am_rescan(IndexScanDesc scan, ScanKey keys, int key_count, ScanKey orders,
                      int order_count);
extern bool am_get_tuple(IndexScanDesc scan, ScanDirection direction);
extern int64 am_get_bitmap(IndexScanDesc scan, TIDBitmap *bitmap);
extern void am_end_scan(IndexScanDesc scan);

extern bool am_can_return(Relation index, int column);
extern void am_estimate_cost(PlannerInfo *root, IndexPath *path, double loops, Cost *startup,
                             Cost *total, Selectivity *selectivity, double *correlation,
                             double *pages);

#endif
