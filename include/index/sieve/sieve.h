/*
 * sieve.h
 *	  The parts of the format behind the sieve access method.
 */
#ifndef SIEVE_INDEX_SIEVE_SIEVE_H
#define SIEVE_INDEX_SIEVE_SIEVE_H

#include "am/format.h"
#include "document/document.h"
#include "index/sieve/layout.h"
#include "index/sieve/postings/stored_parts.h"

extern const Format sieve_format;
extern const BuildMethods sieve_build_methods;
extern const SearchMethods sieve_search_methods;
extern const InspectMethods sieve_inspect_methods;

/* A value as text, text[] or a sieve_doc, whichever the index is on. */
extern Document indexed_document(Relation index, const struct varlena *value);

#endif
