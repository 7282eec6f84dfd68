/*
 * strict_order.c
 *	  Gives a segment's matching rows by the strict hierarchy, with no more work than is asked for.
 *
 * One queue holds windows, rows with a bound, and rows with their rank. Whatever is on top is
 * refined into the next kind, so a ranked row reaches the top only when nothing can beat it.
 *
 * When every term is required, the rows of a tier beat all looser ones and depend on no looser
 * word. Such a query goes in stages, and looks for near spellings only if it comes to that.
 */
#include "postgres.h"

#include <math.h>

#include "lib/pairingheap.h"
#include "utils/memutils.h"

#include "compat.h"
#include "index/sieve/orders.h"
#include "index/sieve/strict/windows.h"
#include "search/query_type.h"

typedef enum TaskKind
{
	TASK_WINDOW,
	TASK_BOUNDED_ROW,
	TASK_RANKED_ROW
} TaskKind;

typedef struct Task
{
	pairingheap_node node;
	double rank;
	uint32 number; /* of the window or row */
	uint32 chain;
	TaskKind kind;
} Task;

typedef struct Cursor
{
	const QueryPlan *plan;
	Vocabulary *vocabulary;
	Wanted wanted;
	RowRange range;
	size_t budget;
	MemoryContext stage_memory;
	Tier strictest; /* the tiers of this stage's rows */
	Tier loosest;
	Tier last_tier; /* the loosest at which any term can match */
	bool started;
	Windows *windows; /* NULL if they did not fit */
	pairingheap queue;
} Cursor;

static int
compare_tasks(const pairingheap_node *first, const pairingheap_node *second, void *unused UNUSED)
{
	const Task *a = (const Task *) first;
	const Task *b = (const Task *) second;

	return a->rank != b->rank ? (a->rank > b->rank ? 1 : -1) : (int) a->kind - (int) b->kind;
}

static void *
prepare(ScanKey order)
{
	return plan_create(DatumGetQuery(order->sk_argument));
}

static void *
open_cursor(void *prepared, Segment *segment, Wanted wanted, Gauge gauge UNUSED, RowRange range,
            size_t budget)
{
	const QueryPlan *plan = prepared;
	Cursor *cursor = palloc0(sizeof(Cursor));

	cursor->plan = plan;
	cursor->vocabulary = vocabulary_open(segment);
	cursor->wanted = wanted;
	cursor->range = range;
	cursor->budget = budget;
	cursor->stage_memory =
		AllocSetContextCreate(CurrentMemoryContext, "sieve stage", ALLOCSET_DEFAULT_SIZES);
	cursor->queue.ph_compare = compare_tasks;
	for (uint32 i = 0; i < plan->term_count; i++)
	{
		const Term *term = program_term(plan->program, i);

		if (!term_is_exact(term))
			cursor->last_tier = Max(cursor->last_tier, (Tier) (TIER_INFIX + term->edits));
	}
	cursor->loosest = plan->is_conjunction ? TIER_EXACT : cursor->last_tier;
	return cursor;
}

/* No row of that tier or a looser one ranks higher. */
static double
tier_ceiling(Tier tier)
{
	return score_rank(score_base(FIELD_TITLE) + SCORE_MAX_BOOST, 1, tier);
}

static void
push(Cursor *cursor, Task task)
{
	if (task.rank == 0)
		return;
	task.rank = fmin(task.rank, tier_ceiling(cursor->strictest));
	pairingheap_add(&cursor->queue, memcpy(palloc(sizeof(Task)), &task, sizeof(Task)));
}

/* Half of the budget is left for the queue, and for the windows that are opened. */
static void
start_stage(Cursor *cursor)
{
	RowSet rows;

	cursor->windows = windows_create(cursor->plan, cursor->vocabulary, cursor->loosest,
	                                 cursor->range, cursor->budget / 2, true);
	for (uint32 window = 0; cursor->windows != NULL && window < cursor->windows->count; window++)
		if (cursor->wanted.bits == NULL ||
		    row_set_load(&rows, cursor->wanted.bits, window, cursor->vocabulary->segment->rows))
			push(cursor, (Task){.rank = windows_bound(cursor->windows, window),
			                    .number = window,
			                    .kind = TASK_WINDOW});
	cursor->started = true;
}

static void
open_window(Cursor *cursor, uint32 window)
{
	Windows *windows = cursor->windows;

	RowSet among;

	row_set_load(&among, cursor->wanted.bits, window, windows->segment->rows);
	windows_open(windows, window, &among);
	for (size_t word = 0; word < lengthof(windows->possible.words); word++)
		for (uint64 bits = windows->possible.words[word]; bits != 0; bits &= bits - 1)
		{
			uint32 within = (uint32) (word * 64 + __builtin_ctzll(bits));
			Task task = {.number = window * WINDOW_ROWS + within,
			             .chain = windows->row_chains[within],
			             .kind = TASK_BOUNDED_ROW};

			if (wanted_passes(&cursor->wanted, task.number))
			{
				task.rank = windows_row_bound(windows, task.number, task.chain);
				push(cursor, task);
			}
		}
}

static void
rank_row(Cursor *cursor, Task task)
{
	Ranking ranking =
		program_rank(cursor->plan->program, windows_row(cursor->windows, task.number, task.chain));

	task.rank = ranking.rank;
	task.kind = TASK_RANKED_ROW;

	/* An earlier stage has given the stricter rows. */
	if (ranking.tier >= cursor->strictest)
		push(cursor, task);
}

static void
refine_top(Cursor *cursor, Step *step)
{
	Task *top = (Task *) pairingheap_remove_first(&cursor->queue);
	Task task = *top;

	pfree(top);
	*step = (Step){rank_to_distance(task.rank), task.kind == TASK_RANKED_ROW, false, task.number};
	if (task.kind == TASK_WINDOW)
		open_window(cursor, task.number);
	else if (task.kind == TASK_BOUNDED_ROW)
		rank_row(cursor, task);
}

/* Between stages there is a step with only a bound, so that other segments can go first. */
static bool
take_step(Cursor *cursor, Step *step)
{
	if (!cursor->started)
		start_stage(cursor);
	if (cursor->windows == NULL)
	{
		*step = (Step){.gives_up = true};
		return true;
	}
	if (!pairingheap_is_empty(&cursor->queue))
	{
		refine_top(cursor, step);
		return true;
	}
	if (cursor->loosest == cursor->last_tier)
		return false;
	MemoryContextReset(cursor->stage_memory);
	cursor->strictest = cursor->loosest + 1;
	cursor->loosest = Max(cursor->strictest, TIER_INFIX);
	cursor->started = false;
	*step = (Step){.distance = rank_to_distance(tier_ceiling(cursor->strictest))};
	return true;
}

static bool
step_cursor(void *cursor, Step *step)
{
	MemoryContext caller = MemoryContextSwitchTo(((Cursor *) cursor)->stage_memory);
	bool more = take_step(cursor, step);

	MemoryContextSwitchTo(caller);
	return more;
}

const RangeOrderMethods strict_order_methods = {
	.prepare = prepare,
	.open = open_cursor,
	.step = step_cursor,
};
