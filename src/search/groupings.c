/*
 * groupings.c
 *	  Keeps the cheapest paths to each offset of a word, through the parts that are words.
 *
 * Few and common parts are likelier. A large index has every short number, so for those it is
 * groups of one length that count.
 */
#include "postgres.h"

#include "port/pg_bitutils.h"

#include "search/groupings.h"
#include "text/joiners.h"

#define GROUPINGS_OF_WORD 3
#define MIN_DIGITS 7
#define MIN_LETTERS 3

/* In the units of a logarithm of rows. */
#define COST_OF_PART 16.0F
#define COST_OF_UNEVEN_NUMBER 12.0F

typedef struct Path
{
	CutSet set;
	float cost;
	size_t last_length;
} Path;

typedef struct Paths
{
	int count;
	Path items[MAX_GROUPINGS]; /* the cheapest first */
} Paths;

static void
offer(Paths *paths, Path path, int most)
{
	int place = paths->count;

	for (; place > 0 && paths->items[place - 1].cost > path.cost; place--)
		if (place < most)
			paths->items[place] = paths->items[place - 1];
	if (place < most)
		paths->items[place] = path;
	paths->count = Min(paths->count + 1, most);
}

static Path
extend(Path path, size_t start, Slice part, uint32 rows)
{
	path.set |= start > 0 ? CUT_BEFORE(start) : 0;
	path.cost += COST_OF_PART;
	if (!word_is_number(part))
		path.cost -= (float) Min(pg_leftmost_one_pos32(rows), COST_OF_PART / 2);
	else if (start > 0 && part.length != path.last_length)
		path.cost += COST_OF_UNEVEN_NUMBER;
	path.last_length = part.length;
	return path;
}

Groupings
groupings_find(Slice letters, const WordParts *parts)
{
	bool is_number = letters.length >= MIN_DIGITS &&
	                 word_is_number(slice_from(letters, letters.length - MIN_DIGITS));
	int most = is_number ? MAX_GROUPINGS : GROUPINGS_OF_WORD;
	Groupings groupings = {0};
	Paths *paths;

	if (letters.length < MIN_LETTERS || (!is_number && word_is_number(letters)))
		return groupings;
	paths = palloc0((letters.length + 1) * sizeof(Paths));
	paths[0].count = 1;
	for (size_t start = 0; start < letters.length; start++)
		for (size_t end = start + 1; end <= letters.length && paths[start].count > 0; end++)
		{
			uint32 rows = *word_parts_rows(parts, start, end);

			for (int i = 0; i < paths[start].count && rows > 0; i++)
				if (end < letters.length || paths[start].items[i].set != 0)
					offer(&paths[end],
					      extend(paths[start].items[i], start,
					             (Slice){letters.bytes + start, end - start}, rows),
					      most);
		}
	for (; groupings.count < paths[letters.length].count; groupings.count++)
		groupings.sets[groupings.count] = paths[letters.length].items[groupings.count].set;
	pfree(paths);
	return groupings;
}
