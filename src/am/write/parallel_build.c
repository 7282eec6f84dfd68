/*
 * parallel_build.c
 *	  Parallel builds: each process makes segments of the rows that one shared scan hands it.
 */
#include "postgres.h"

#include "access/genam.h"
#include "access/parallel.h"
#include "access/table.h"
#include "access/tableam.h"
#include "access/xact.h"
#include "catalog/index.h"
#include "commands/progress.h"
#include "executor/instrument.h"
#include "miscadmin.h"
#include "optimizer/optimizer.h"
#include "optimizer/paths.h"
#include "pgstat.h"
#include "tcop/tcopprot.h"
#include "utils/guc.h"
#include "utils/snapmgr.h"

#include "am/write/build_scan.h"
#include "am/write/parallel_build.h"
#include "am/write/segment_builder.h"
#include "compat.h"
#include "store/locks.h"

#define MIN_MEMORY_SHARE (1 << 20)

enum
{
	KEY_SHARED = 1,
	KEY_SCAN,
	KEY_STATEMENT
};

typedef struct WorkerUsage
{
	BufferUsage buffers;
	WalUsage wal;
} WorkerUsage;

typedef struct SharedBuild
{
	Oid table;
	Oid index;
	bool concurrent;
	size_t memory; /* for each member */
	LWLock directory_lock;
	BuildTotals totals;
	pg_atomic_uint32 broken_hot_chains;
	WorkerUsage usages[FLEXIBLE_ARRAY_MEMBER];
} SharedBuild;

extern PGDLLEXPORT void sieve_build_worker(dsm_segment *memory, shm_toc *contents);

static double
toast_blocks(Relation table)
{
	Relation toast;
	BlockNumber blocks;

	if (!OidIsValid(table->rd_rel->reltoastrelid))
		return 0;
	toast = table_open(table->rd_rel->reltoastrelid, AccessShareLock);
	blocks = RelationGetNumberOfBlocks(toast);
	table_close(toast, AccessShareLock);
	return blocks;
}

/* The server's rule, which goes by the table's own pages, is made to count its TOAST pages too. */
static int
plan_workers(Relation table, Relation index)
{
	double own = RelationGetNumberOfBlocks(table);
	int guc_level;
	int workers;

	if (own < 2)
		return 0;
	guc_level = NewGUCNestLevel();
	set_config_option(
		"min_parallel_table_scan_size",
		psprintf("%d", (int) (min_parallel_table_scan_size * own / (own + toast_blocks(table)))),
		PGC_USERSET, PGC_S_SESSION, GUC_ACTION_SAVE, true, 0, false);
	workers = plan_create_index_workers(RelationGetRelid(table), RelationGetRelid(index));
	AtEOXact_GUC(false, guc_level);

	/* A table's parallel_workers overrides the rule, but memory is set aside for every worker. */
	workers = Min(workers, max_parallel_workers);
	return Min(workers, Max((int) (segment_builder_memory() / MIN_MEMORY_SHARE) - 1, 0));
}

static int
lock_tranche(void)
{
	static int tranche;

	if (tranche == 0)
		tranche = LWLockNewTrancheId();
	return tranche;
}

static void
take_part(Relation table, Relation index, shm_toc *contents)
{
	SharedBuild *shared = shm_toc_lookup(contents, KEY_SHARED, false);
	IndexInfo *info = BuildIndexInfo(index);

	info->ii_Concurrent = shared->concurrent;
	LWLockRegisterTranche(shared->directory_lock.tranche, "SieveBuild");
	store_begin_parallel_build(index, &shared->directory_lock);
	PG_TRY();
	{
		build_segments(table, index, info,
		               table_beginscan_parallel(table, shm_toc_lookup(contents, KEY_SCAN, false)),
		               shared->memory, &shared->totals);
	}
	PG_FINALLY();
	{
		store_end_parallel_build();
	}
	PG_END_TRY();
	pg_atomic_fetch_or_u32(&shared->broken_hot_chains, info->ii_BrokenHotChain);
}

/* A worker that fails lets go of its shared memory before it aborts, and the lock lies in there. */
static void
release_locks(dsm_segment *memory UNUSED, Datum unused UNUSED)
{
	LWLockReleaseAll();
}

/* It takes the locks that the leader holds. */
void
sieve_build_worker(dsm_segment *memory, shm_toc *contents)
{
	SharedBuild *shared = shm_toc_lookup(contents, KEY_SHARED, false);
	WorkerUsage *usage = &shared->usages[ParallelWorkerNumber];
	LOCKMODE table_lock = shared->concurrent ? ShareUpdateExclusiveLock : ShareLock;
	LOCKMODE index_lock = shared->concurrent ? RowExclusiveLock : AccessExclusiveLock;
	Relation table = table_open(shared->table, table_lock);
	Relation index = index_open(shared->index, index_lock);

	on_dsm_detach(memory, release_locks, 0);
	debug_query_string = shm_toc_lookup(contents, KEY_STATEMENT, false);
	pgstat_report_activity(STATE_RUNNING, debug_query_string);
	InstrStartParallelQuery();
	take_part(table, index, contents);
	InstrEndParallelQuery(&usage->buffers, &usage->wal);
	index_close(index, index_lock);
	table_close(table, table_lock);
}

static void *
share(ParallelContext *context, uint64 key, size_t bytes)
{
	void *place = memset(shm_toc_allocate(context->toc, bytes), 0, bytes);

	shm_toc_insert(context->toc, key, place);
	return place;
}

static SharedBuild *
set_up_shared_build(ParallelContext *context, Relation table, Relation index, Snapshot snapshot)
{
	const char *statement = debug_query_string != NULL ? debug_query_string : "";
	size_t shared_bytes = offsetof(SharedBuild, usages) + context->nworkers * sizeof(WorkerUsage);
	size_t scan_bytes = table_parallelscan_estimate(table, snapshot);
	ParallelTableScanDesc scan;
	SharedBuild *shared;

	shm_toc_estimate_chunk(&context->estimator, shared_bytes);
	shm_toc_estimate_chunk(&context->estimator, scan_bytes);
	shm_toc_estimate_chunk(&context->estimator, strlen(statement) + 1);
	shm_toc_estimate_keys(&context->estimator, KEY_STATEMENT);
	InitializeParallelDSM(context);

	memcpy(share(context, KEY_STATEMENT, strlen(statement) + 1), statement, strlen(statement));
	scan = share(context, KEY_SCAN, scan_bytes);
	table_parallelscan_initialize(table, scan, snapshot);
	scan->phs_syncscan = false;
	shared = share(context, KEY_SHARED, shared_bytes);
	shared->table = RelationGetRelid(table);
	shared->index = RelationGetRelid(index);
	shared->concurrent = snapshot != SnapshotAny;
	shared->memory =
		segment_builder_memory() / Max(context->nworkers + parallel_leader_participation, 1);
	LWLockInitialize(&shared->directory_lock, lock_tranche());
	build_totals_init(&shared->totals);
	pg_atomic_init_u32(&shared->broken_hot_chains, 0);
	return shared;
}

static IndexBuildResult *
lead(ParallelContext *context, SharedBuild *shared, Relation table, Relation index, IndexInfo *info)
{
	ereport(DEBUG1, errmsg_internal("building index \"%s\" with %d parallel workers",
	                                RelationGetRelationName(index), context->nworkers_launched));
	if (parallel_leader_participation)
		take_part(table, index, context->toc);
	pgstat_progress_update_param(PROGRESS_CREATEIDX_SUBPHASE, BUILD_WAITING);
	WaitForParallelWorkersToFinish(context);
	for (int i = 0; i < context->nworkers_launched; i++)
		InstrAccumParallelQuery(&shared->usages[i].buffers, &shared->usages[i].wal);
	info->ii_BrokenHotChain |= pg_atomic_read_u32(&shared->broken_hot_chains) != 0;
	return build_result(&shared->totals);
}

IndexBuildResult *
build_in_parallel(Relation table, Relation index, IndexInfo *info)
{
	int workers = IsInParallelMode() ? 0 : plan_workers(table, index);
	IndexBuildResult *result = NULL;
	ParallelContext *context;
	Snapshot snapshot;
	SharedBuild *shared;

	if (workers == 0)
		return NULL;
	snapshot = info->ii_Concurrent ? RegisterSnapshot(GetTransactionSnapshot()) : SnapshotAny;
	EnterParallelMode();
	context = CreateParallelContext("sieve", "sieve_build_worker", workers);
	shared = set_up_shared_build(context, table, index, snapshot);
	LaunchParallelWorkers(context);
	if (context->nworkers_launched > 0)
		result = lead(context, shared, table, index, info);
	DestroyParallelContext(context);
	ExitParallelMode();
	if (info->ii_Concurrent)
		UnregisterSnapshot(snapshot);
	return result;
}
