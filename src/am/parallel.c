/*
 * parallel.c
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

#include "am/assembly.h"
#include "am/build.h"
#include "compat.h"
#include "store/locks.h"

#define MIN_MEMORY_SHARE (1 << 20)

enum
{
	KEY_TEAM = 1,
	KEY_SCAN,
	KEY_STATEMENT
};

typedef struct WorkerUsage
{
	BufferUsage buffers;
	WalUsage wal;
} WorkerUsage;

typedef struct Team
{
	Oid table;
	Oid index;
	bool concurrent;
	size_t memory; /* for each member */
	LWLock directory_lock;
	BuildTotals totals;
	pg_atomic_uint32 broken_hot_chains;
	WorkerUsage usages[FLEXIBLE_ARRAY_MEMBER];
} Team;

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
	return Min(workers, Max((int) (assembly_memory() / MIN_MEMORY_SHARE) - 1, 0));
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
	Team *team = shm_toc_lookup(contents, KEY_TEAM, false);
	IndexInfo *info = BuildIndexInfo(index);

	info->ii_Concurrent = team->concurrent;
	LWLockRegisterTranche(team->directory_lock.tranche, "SieveBuild");
	store_join_team(index, &team->directory_lock);
	PG_TRY();
	{
		build_segments(table, index, info,
		               table_beginscan_parallel(table, shm_toc_lookup(contents, KEY_SCAN, false)),
		               team->memory, &team->totals);
	}
	PG_FINALLY();
	{
		store_leave_team();
	}
	PG_END_TRY();
	pg_atomic_fetch_or_u32(&team->broken_hot_chains, info->ii_BrokenHotChain);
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
	Team *team = shm_toc_lookup(contents, KEY_TEAM, false);
	WorkerUsage *usage = &team->usages[ParallelWorkerNumber];
	LOCKMODE table_lock = team->concurrent ? ShareUpdateExclusiveLock : ShareLock;
	LOCKMODE index_lock = team->concurrent ? RowExclusiveLock : AccessExclusiveLock;
	Relation table = table_open(team->table, table_lock);
	Relation index = index_open(team->index, index_lock);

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

static Team *
form_team(ParallelContext *context, Relation table, Relation index, Snapshot snapshot)
{
	const char *statement = debug_query_string != NULL ? debug_query_string : "";
	size_t team_bytes = offsetof(Team, usages) + context->nworkers * sizeof(WorkerUsage);
	size_t scan_bytes = table_parallelscan_estimate(table, snapshot);
	ParallelTableScanDesc scan;
	Team *team;

	shm_toc_estimate_chunk(&context->estimator, team_bytes);
	shm_toc_estimate_chunk(&context->estimator, scan_bytes);
	shm_toc_estimate_chunk(&context->estimator, strlen(statement) + 1);
	shm_toc_estimate_keys(&context->estimator, KEY_STATEMENT);
	InitializeParallelDSM(context);

	memcpy(share(context, KEY_STATEMENT, strlen(statement) + 1), statement, strlen(statement));
	scan = share(context, KEY_SCAN, scan_bytes);
	table_parallelscan_initialize(table, scan, snapshot);
	scan->phs_syncscan = false;
	team = share(context, KEY_TEAM, team_bytes);
	team->table = RelationGetRelid(table);
	team->index = RelationGetRelid(index);
	team->concurrent = snapshot != SnapshotAny;
	team->memory = assembly_memory() / Max(context->nworkers + parallel_leader_participation, 1);
	LWLockInitialize(&team->directory_lock, lock_tranche());
	build_totals_init(&team->totals);
	pg_atomic_init_u32(&team->broken_hot_chains, 0);
	return team;
}

static IndexBuildResult *
lead(ParallelContext *context, Team *team, Relation table, Relation index, IndexInfo *info)
{
	ereport(DEBUG1, errmsg_internal("building index \"%s\" with %d parallel workers",
	                                RelationGetRelationName(index), context->nworkers_launched));
	if (parallel_leader_participation)
		take_part(table, index, context->toc);
	pgstat_progress_update_param(PROGRESS_CREATEIDX_SUBPHASE, BUILD_WAITING);
	WaitForParallelWorkersToFinish(context);
	for (int i = 0; i < context->nworkers_launched; i++)
		InstrAccumParallelQuery(&team->usages[i].buffers, &team->usages[i].wal);
	info->ii_BrokenHotChain |= pg_atomic_read_u32(&team->broken_hot_chains) != 0;
	return build_result(&team->totals);
}

IndexBuildResult *
build_in_parallel(Relation table, Relation index, IndexInfo *info)
{
	int workers = IsInParallelMode() ? 0 : plan_workers(table, index);
	IndexBuildResult *result = NULL;
	ParallelContext *context;
	Snapshot snapshot;
	Team *team;

	if (workers == 0)
		return NULL;
	snapshot = info->ii_Concurrent ? RegisterSnapshot(GetTransactionSnapshot()) : SnapshotAny;
	EnterParallelMode();
	context = CreateParallelContext("sieve", "sieve_build_worker", workers);
	team = form_team(context, table, index, snapshot);
	LaunchParallelWorkers(context);
	if (context->nworkers_launched > 0)
		result = lead(context, team, table, index, info);
	DestroyParallelContext(context);
	ExitParallelMode();
	if (info->ii_Concurrent)
		UnregisterSnapshot(snapshot);
	return result;
}
