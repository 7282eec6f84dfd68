/*
 * search.c
 *	  Finds the rows whose likeness to a query reaches pg_trgm's threshold.
 */
#include "postgres.h"

#include "utils/guc_tables.h"

#include "compat.h"
#include "index/trigram/overlap.h"

/* Nanoseconds for each indexed byte, and each byte of the query. */
#define TIME_PER_BYTE 0.005
#define USUAL_QUERY_BYTES 16

static const char *const threshold_names[LIKENESS_COUNT] = {
	[LIKENESS_WHOLE] = "pg_trgm.similarity_threshold",
	[LIKENESS_WORD] = "pg_trgm.word_similarity_threshold",
	[LIKENESS_STRICT_WORD] = "pg_trgm.strict_word_similarity_threshold",
};

typedef struct Condition
{
	LikenessQuery query;
	double threshold;
} Condition;

typedef VECTOR(Condition) Search;

typedef struct Cursor
{
	uint64 *rows;
	uint32 next;
	uint32 limit;
} Cursor;

static const struct config_generic *
find_setting(const char *name)
{
#if PG_VERSION_NUM >= 160000
	return find_option(name, false, true, ERROR);
#else
	for (int i = 0; i < GetNumConfigOptions(); i++)
		if (strcmp(get_guc_variables()[i]->name, name) == 0)
			return get_guc_variables()[i];
	return NULL;
#endif
}

/* As text, a setting has only six digits. Once pg_trgm is loaded, its variables never move. */
static double
threshold_of(Likeness measure)
{
	static const double *variables[LIKENESS_COUNT];

	if (variables[measure] == NULL)
	{
		const struct config_generic *setting = find_setting(threshold_names[measure]);

		if (setting == NULL || setting->vartype != PGC_REAL)
			ereport(ERROR, errcode(ERRCODE_UNDEFINED_OBJECT),
			        errmsg("pg_trgm has no setting \"%s\"", threshold_names[measure]));
		variables[measure] = ((const struct config_real *) setting)->variable;
	}
	return *variables[measure];
}

static void *
prepare(Relation index, ScanKey keys, int count)
{
	Search *conditions = palloc(sizeof(Search));

	vector_init(conditions);
	for (int i = 0; i < count; i++)
	{
		LikenessQuery query = likeness_query(index, &keys[i]);

		*vector_add(conditions) = (Condition){query, threshold_of(query.measure)};
	}
	return conditions;
}

/* Even a value with no trigram reaches a threshold of 0. */
static void
clear_nulls(Segment *segment, uint64 *rows)
{
	for (uint32 row = 0; row < segment->rows; row++)
		if (segment_row_is_null(segment, row))
			bitmap_clear(rows, row);
}

static void
clear_unlike(const Condition *condition, Segment *segment, uint64 *rows)
{
	Overlap overlap = overlap_open(&condition->query, segment);

	overlap_find(&overlap, condition->threshold, rows);
	memset(rows, 0, bitmap_bytes(segment->rows));
	for (size_t i = 0; i < overlap.rows.count; i++)
		if (overlap_likeness(&overlap, i) >= condition->threshold)
			bitmap_set(rows, overlap.rows.items[i]);
}

static void
select_rows(void *search, Segment *segment, uint64 *rows, bool *is_lossy)
{
	const Search *conditions = search;

	for (size_t i = 0; i < conditions->count; i++)
	{
		const Condition *condition = &conditions->items[i];

		if (condition->threshold <= 0)
			clear_nulls(segment, rows);
		else
		{
			clear_unlike(condition, segment, rows);
			*is_lossy |= !likeness_is_exact(&condition->query);
		}
	}
}

static void *
open_cursor(void *search, Segment *segment, bool *is_lossy)
{
	Cursor *cursor = palloc(sizeof(Cursor));

	*cursor = (Cursor){palloc(bitmap_bytes(segment->rows)), 0, segment->rows};
	bitmap_fill(cursor->rows, segment->rows);
	select_rows(search, segment, cursor->rows, is_lossy);
	return cursor;
}

static bool
next(void *state, uint32 *row)
{
	Cursor *cursor = state;

	*row = bitmap_next(cursor->rows, cursor->next, cursor->limit);
	cursor->next = *row + 1;
	return *row < cursor->limit;
}

static double
time_per_byte(Relation index UNUSED, Strategy strategy UNUSED, Oid collation UNUSED,
              const struct varlena *argument)
{
	return TIME_PER_BYTE * (argument != NULL ? VARSIZE_ANY(argument) : USUAL_QUERY_BYTES);
}

const SearchMethods trigram_search_methods = {
	.prepare = prepare,
	.open = open_cursor,
	.next = next,
	.select = select_rows,
	.time_per_byte = time_per_byte,
};
