/*
 * words.h
 *	  The parts of the format behind the sieve access method.
 */
#ifndef SIEVE_WORDS_WORDS_H
#define SIEVE_WORDS_WORDS_H

#include "am/format.h"
#include "query/document.h"
#include "query/shape.h"
#include "store/spool.h"
#include "words/layout.h"

extern const Format words_format;
extern const BuildMethods words_build_methods;
extern const SearchMethods words_search_methods;
extern const OrderMethods words_order_methods;
extern const InspectMethods words_inspect_methods;

/* A value as text or as a sieve_doc, whichever the index is on. */
extern Document words_document(Relation index, const struct varlena *value);

/* The spool's two lists become WORDS_SHAPES and WORDS_PARTS. */
enum
{
	LIST_SHAPES,
	LIST_PARTS,
	SHAPE_LISTS
};

extern void shapes_write(Spool *spool, const Shape *shape);
extern void shapes_read(Segment *segment, uint32 row, Shape *shape);

#endif
