/*
 * sieve.h
 *	  The parts of the format behind the sieve access method.
 */
#ifndef SIEVE_INDEX_SIEVE_SIEVE_H
#define SIEVE_INDEX_SIEVE_SIEVE_H

#include "am/format.h"
#include "document/document.h"
#include "index/sieve/layout.h"
#include "match/row_parts.h"
#include "store/spool.h"

extern const Format sieve_format;
extern const BuildMethods sieve_build_methods;
extern const SearchMethods sieve_search_methods;
extern const OrderMethods sieve_order_methods;
extern const InspectMethods sieve_inspect_methods;

/* A value as text or as a sieve_doc, whichever the index is on. */
extern Document indexed_document(Relation index, const struct varlena *value);

/* The spool's two lists become SIEVE_ROW_LENGTHS and SIEVE_PARTS. */
enum
{
	LIST_ROW_LENGTHS,
	LIST_PARTS,
	STORED_PARTS_LISTS
};

extern void stored_parts_write(Spool *spool, const RowParts *row_parts);
extern void stored_parts_read(Segment *segment, uint32 row, RowParts *row_parts);

#endif
