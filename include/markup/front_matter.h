/*
 * front_matter.h
 *	  The YAML or TOML settings that a Markdown file can start with.
 */
#ifndef SIEVE_MARKUP_FRONT_MATTER_H
#define SIEVE_MARKUP_FRONT_MATTER_H

#include "slice.h"

/*
 * Returns what follows them, and sets *title to their title or to nothing. The source is UTF-8,
 * and its lines end in newlines.
 */
extern Slice front_matter_skip(Slice source, Slice *title);

#endif
