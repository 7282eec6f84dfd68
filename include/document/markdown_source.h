/*
 * markdown_source.h
 *	  Mends Markdown of which the parser would lose text.
 */
#ifndef SIEVE_DOCUMENT_MARKDOWN_SOURCE_H
#define SIEVE_DOCUMENT_MARKDOWN_SOURCE_H

#include "slice.h"

/* Drops a byte-order mark, and makes every line end a newline. */
extern Slice markdown_normalize_lines(Slice source);

/*
 * Widens tables to their longest rows, and keeps footnotes from being taken for link targets.
 * Appends the result, since the parser can look one byte past the end.
 */
extern void markdown_mend(Slice source, StringInfo out);

#endif
