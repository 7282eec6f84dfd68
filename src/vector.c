/*
 * vector.c
 *	  The operations on vectors that are too large to be inline.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "vector.h"

#define ST_SORT sort_uint32s
#define ST_ELEMENT_TYPE uint32
#define ST_COMPARE(a, b) ((*(a) > *(b)) - (*(a) < *(b)))
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

void
uint32s_sort_unique(Uint32Vector *vector)
{
	size_t kept = 0;

	sort_uint32s(vector->items, vector->count);
	for (size_t i = 0; i < vector->count; i++)
		if (kept == 0 || vector->items[kept - 1] != vector->items[i])
			vector->items[kept++] = vector->items[i];
	vector->count = kept;
}
