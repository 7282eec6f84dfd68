/*
 * piece_run.h
 *	  Finds the pieces of a typed word, such as maxRetry, side by side in another: max_retry_count.
 */
#ifndef SIEVE_MATCH_PIECE_RUN_H
#define SIEVE_MATCH_PIECE_RUN_H

#include "text/pieces.h"

#define MAX_RUN_PIECES 16

/* An unfinished piece needs this many bytes for an index to go by it. */
#define RUN_LEAST_START 3

typedef struct PieceRun
{
	int count; /* 0 if nothing matches */
	Slice pieces[MAX_RUN_PIECES];
	bool is_unfinished;
	int whole_pairs; /* the first so many neighbours are known well enough to be looked up */

	/* Parts of the typed word that every match has. One is long enough for an index to go by. */
	int literal_count;
	Slice literals[MAX_RUN_PIECES];
} PieceRun;

/* NULL if the word is one piece. It points into the word. */
extern PieceRun *piece_run_create(WordKey typed, bool is_unfinished);
extern bool piece_run_is_in(const PieceRun *run, WordKey word);

/* The longest string within a part of the typed word that every match has. The run can be NULL. */
extern Slice piece_run_literal(const PieceRun *run, Slice within);

#endif
