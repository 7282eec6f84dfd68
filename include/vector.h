/*
 * vector.h
 *	  Growable arrays of any element type, not bound by MaxAllocSize.
 *
 * A vector stays in the memory context that was current at vector_init().
 */
#ifndef SIEVE_VECTOR_H
#define SIEVE_VECTOR_H

#define VECTOR(type) \
	struct \
	{ \
		type *items; \
		size_t count; \
		size_t capacity; \
	}

#define VECTOR_INITIAL_CAPACITY 8

#define vector_init(vector) \
	((vector)->items = palloc(VECTOR_INITIAL_CAPACITY * sizeof(*(vector)->items)), \
	 (vector)->count = 0, (vector)->capacity = VECTOR_INITIAL_CAPACITY)

/* Makes room for that many items in all. */
#define vector_reserve(vector, wanted) \
	((vector)->items = \
	     vector_make_room((vector)->items, &(vector)->capacity, wanted, sizeof(*(vector)->items)))

/* Adds an item and gives its address. */
#define vector_add(vector) \
	(vector_reserve(vector, (vector)->count + 1), &(vector)->items[(vector)->count++])

#define vector_last(vector) (&(vector)->items[(vector)->count - 1])

static inline void *
vector_make_room(void *items, size_t *capacity, size_t wanted, size_t item_size)
{
	if (unlikely(wanted > *capacity))
	{
		size_t larger = Max(wanted, *capacity * 2);

		items = repalloc_huge(items, larger * item_size);
		*capacity = larger;
	}
	return items;
}

typedef VECTOR(uint8) ByteVector;
typedef VECTOR(uint32) Uint32Vector;

static inline void
bytes_append(ByteVector *vector, const void *bytes, size_t length)
{
	memcpy(vector_reserve(vector, vector->count + length) + vector->count, bytes, length);
	vector->count += length;
}

extern void uint32s_sort_unique(Uint32Vector *vector);

#endif
