/*
 * build.c
 *	  CREATE INDEX and REINDEX.
 */
#include "postgres.h"

#include "access/tableam.h"

#include "am/assembly.h"
#include "am/callbacks.h"
#include "compat.h"

static void
add_row(Relation index UNUSED, ItemPointer tid, Datum *values, bool *nulls, bool alive UNUSED,
        void *assembly)
{
	assembly_add(assembly, tid, nulls[0] ? NULL : (struct varlena *) DatumGetPointer(values[0]));
}

static void
create_fork(Relation index, ForkNumber fork)
{
	const Format *format = format_of(index);

	directory_create(index, fork, format->kind, format->version,
	                 format->setting != NULL ? format->setting(index) : 0);
}

IndexBuildResult *
am_build(Relation table, Relation index, IndexInfo *info)
{
	IndexBuildResult *result = palloc0(sizeof(IndexBuildResult));
	Assembly *assembly;

	create_fork(index, MAIN_FORKNUM);
	assembly = assembly_begin(index, NIL);

	/* No synchronized scan: rows in the table's order make index scans read it in order. */
	result->heap_tuples =
		table_index_build_scan(table, index, info, false, true, add_row, assembly, NULL);
	result->index_tuples = (double) assembly_finish(assembly);
	return result;
}

void
am_build_empty(Relation index)
{
	create_fork(index, INIT_FORKNUM);
}
