/*
 * indexed_value.c
 *	  Reads a value of whichever type the index is on.
 */
#include "postgres.h"

#include "catalog/pg_type.h"

#include "am/columns.h"
#include "index/sieve/sieve.h"

Document
indexed_document(Relation index, const struct varlena *value)
{
	if (searched_type(index) == TEXTOID)
		return document_of_text(PointerGetDatum(value));
	if (searched_type(index) == TEXTARRAYOID)
		return document_of_array(PointerGetDatum(value));
	return document_of_doc(PointerGetDatum(value));
}
