/*
 * rewrite.h
 *	  What flushes and merges share: claiming runs, and replacing them with new ones.
 *
 * An attempt is noted in the directory before it starts, since a cancel or a crash leaves no time
 * to note it afterwards. No insert repeats work that has failed. A VACUUM leaves what an unfinished
 * VACUUM attempted, so that it can finish, and the one after that tries again.
 */
#ifndef SIEVE_AM_WRITE_REWRITE_H
#define SIEVE_AM_WRITE_REWRITE_H

#include "store/merge_policy.h"
#include "store/view.h"

typedef struct Rewrite
{
	Maintainer maintainer;
	bool waits;       /* for runs that someone else has claimed */
	bool needs_all;   /* if it cannot claim every run, it does nothing */
	bool is_optional; /* a lack of memory or disk space is reported, and is no error */

	/* Publishes the replacement of a List of Runs. */
	void (*write)(View *view, List *runs, void *state);
	void *state;
} Rewrite;

/* Takes Runs of any copy of the directory, and returns how many of them it replaced. */
extern int rewrite_runs(Relation index, List *runs, const Rewrite *rewrite);

/* Whether this maintainer has to leave the run alone. */
extern bool rewrite_was_attempted(const Run *run, Maintainer maintainer);

/*
 * Lets later VACUUMs try the index's runs again. Any sooner than this one's commit, and two indexes
 * could take turns at cutting VACUUM short.
 */
extern void rewrite_forget_vacuum_attempts(Relation index);

#endif
