/*
 * parallel_build.h
 *	  Builds an index in several processes.
 */
#ifndef SIEVE_AM_WRITE_PARALLEL_BUILD_H
#define SIEVE_AM_WRITE_PARALLEL_BUILD_H

#include "access/genam.h"
#include "nodes/execnodes.h"

/* NULL, with nothing done, if the build can have no workers. */
extern IndexBuildResult *build_in_parallel(Relation table, Relation index, IndexInfo *info);

#endif
