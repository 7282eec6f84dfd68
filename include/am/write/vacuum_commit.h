/*
 * vacuum_commit.h
 *	  Work that VACUUM leaves until it commits.
 */
#ifndef SIEVE_AM_WRITE_VACUUM_COMMIT_H
#define SIEVE_AM_WRITE_VACUUM_COMMIT_H

#include "utils/relcache.h"

typedef void (*IndexWork)(Relation index);

extern void vacuum_at_commit(Relation index, IndexWork work);

#endif
