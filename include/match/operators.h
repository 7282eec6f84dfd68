/*
 * operators.h
 *	  Recognizes the SQL functions that match and rank one value.
 */
#ifndef SIEVE_MATCH_OPERATORS_H
#define SIEVE_MATCH_OPERATORS_H

/* Whether it is sieve_rank() of text, text[] or a sieve_doc, in whatever schema. */
extern bool function_is_rank(Oid function);

/* The same for the functions of <=> and <<=>. */
extern bool function_is_distance(Oid function);

#endif
