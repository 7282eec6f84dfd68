/*
 * cuts.h
 *	  The expansions that an EXPANSION_CUTS stands for: its letters, grouped in other ways.
 *
 * There are too many ways to list, so stage 3 tries those that the index has parts for, and later
 * stages find the ones that it has kept by their keys.
 */
#ifndef SIEVE_SEARCH_CUTS_H
#define SIEVE_SEARCH_CUTS_H

#include "search/term_table.h"

/* A bit for each offset in the letters before which they are cut. */
typedef uint64 CutSet;

#define CUT_BEFORE(offset) (UINT64CONST(1) << (offset))

/* Its word without joiners, though a number keeps its dots. */
extern Slice cuts_letters(const Expansion *cuts);

/* Where the typed word has pieces, or a number its thousands. */
extern CutSet cuts_natural(const Expansion *cuts);

/* False where the first part is a form of the word, as in "cat s", or a dot would be left over. */
extern bool cuts_allow(const SearchOptions *options, const Expansion *cuts, size_t offset);

/* Only with is_open is the last part unfinished. */
extern Expansion cuts_split(const SearchOptions *options, const Expansion *cuts, CutSet set,
                            bool is_open);
extern Expansion cuts_parts(const SearchOptions *options, const Expansion *cuts, size_t offset,
                            bool is_reversed);
extern Expansion cuts_join(const SearchOptions *options, const Expansion *cuts, Slice word);

/* With an underscore at that offset. */
extern Expansion cuts_join_at(const SearchOptions *options, const Expansion *cuts, size_t offset);

/* Adds the likely ones, for when no statistics can say which there are. */
extern void cuts_assume(const SearchOptions *options, const Expansion *cuts, Expansions *to);

/* The keys of a table, by their letters. */
typedef struct CutKeys CutKeys;

extern CutKeys *cut_keys_create(const TermTable *table);

/* Adds those that the table has, in an order that does not depend on the table's. */
extern void cuts_recall(const SearchOptions *options, const Expansion *cuts, const CutKeys *keys,
                        Expansions *to);

#endif
