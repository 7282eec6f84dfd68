/*
 * any_value.h
 *	  Reads a polymorphic argument as a document.
 */
#ifndef SIEVE_DOCUMENT_ANY_VALUE_H
#define SIEVE_DOCUMENT_ANY_VALUE_H

#include "document/document.h"

/* Raises an error unless it is a sieve_doc, or has an implicit cast to text or text[]. */
extern Document document_of_argument(FunctionCallInfo fcinfo, int argument);

#endif
