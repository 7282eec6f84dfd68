/*
 * table_values.h
 *	  Reads from the table what an index searches in a row, where no format can give its distance.
 *
 * The executor could sort such rows itself, but it would hold all of them in memory, and some
 * versions of it lose their ctids.
 */
#ifndef SIEVE_AM_SCAN_TABLE_VALUES_H
#define SIEVE_AM_SCAN_TABLE_VALUES_H

#include "am/scan/request.h"
#include "store/view.h"

typedef struct TableValues TableValues;

extern TableValues *table_values_begin(const ScanRequest *request, View *view);
extern void table_values_end(TableValues *values);

/* It lasts until the next call, and may be toasted. NULL also if the scan cannot see the row. */
extern const struct varlena *table_value(TableValues *values, ItemPointerData tid);

#endif
