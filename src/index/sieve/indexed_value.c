/*
 * indexed_value.c
 *	  Reads a value of whichever type the index is on.
 */
#include "postgres.h"

#include "catalog/pg_type.h"

#include "index/sieve/sieve.h"

Document
indexed_document(Relation index, const struct varlena *value)
{
	if (index->rd_opcintype[0] == TEXTOID)
		return document_of_text(PointerGetDatum(value));
	if (index->rd_opcintype[0] == TEXTARRAYOID)
		return document_of_array(PointerGetDatum(value));
	return document_of_doc(PointerGetDatum(value));
}
