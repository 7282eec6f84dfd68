/*
 * lower.h
 *	  What a collation does to LIKE and ILIKE.
 */
#ifndef SIEVE_TEXT_LOWER_H
#define SIEVE_TEXT_LOWER_H

#include "text/charset.h"

/* Whether equal strings have equal bytes. If not, bytes can filter nothing. */
extern bool collation_is_bytewise(Oid collation);

/* The server's lower(), in UTF-8. ILIKE is LIKE on what this gives for both sides. */
extern Slice collation_lower(Oid collation, const text *value);

/* False where an ASCII letter has an unusual lower case, as I has in Turkish. */
extern bool collation_lowers_ascii_plainly(Oid collation);

#endif
