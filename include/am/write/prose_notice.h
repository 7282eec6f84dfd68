/*
 * prose_notice.h
 *	  Tells whoever creates an index that a column of prose will only be a filter.
 */
#ifndef SIEVE_AM_WRITE_PROSE_NOTICE_H
#define SIEVE_AM_WRITE_PROSE_NOTICE_H

#include "nodes/execnodes.h"

/* Does nothing outside CREATE INDEX. */
extern void notice_prose_filter(Relation table, Relation index, IndexInfo *info);

#endif
