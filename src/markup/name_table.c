/*
 * name_table.c
 *	  Keeps a page's names one after another in a buffer, chained by their hashes.
 */
#include "postgres.h"

#include "common/pg_prng.h"

#include "markup/name_table.h"
#include "text/scanning.h"
#include "kernel/hash.h"

#define FIRST_BUCKET_COUNT 16

StaticAssertDecl(sizeof(((NameTable *) NULL)->secret) >= XXH3_SECRET_SIZE_MIN,
                 "XXH3 needs that much");

typedef struct Entry
{
	uint32 next;
	uint32 number;
	uint32 length;
	char name[FLEXIBLE_ARRAY_MEMBER];
} Entry;

static Entry *
entry_at(const NameTable *table, uint32 offset)
{
	return (Entry *) (table->entries.data + offset);
}

static uint32 *
bucket_of(const NameTable *table, Slice name)
{
	uint64 hash =
		XXH3_64bits_withSecret(name.bytes, name.length, table->secret, sizeof(table->secret));

	return &table->buckets[hash & (table->bucket_count - 1)];
}

/* Returns the offset of the entry after it. */
static uint32
link_entry(NameTable *table, uint32 offset)
{
	Entry *entry = entry_at(table, offset);
	uint32 *bucket = bucket_of(table, (Slice){entry->name, entry->length});

	entry->next = *bucket;
	*bucket = offset;
	return offset + sizeof(Entry) + INTALIGN(entry->length);
}

static void
make_buckets(NameTable *table, uint32 count)
{
	table->bucket_count = count;
	table->buckets = palloc(count * sizeof(uint32));
	for (uint32 i = 0; i < count; i++)
	{
		table->buckets[i] = 0;
		CHECK_FOR_INTERRUPTS();
	}
	for (uint32 offset = sizeof(Entry); offset < (uint32) table->entries.len;)
	{
		offset = link_entry(table, offset);
		CHECK_FOR_INTERRUPTS();
	}
}

void
name_table_init(NameTable *table)
{
	table->count = 0;
	for (size_t i = 0; i < lengthof(table->secret); i++)
		table->secret[i] = pg_prng_uint64(&pg_global_prng_state);
	initStringInfo(&table->entries);
	appendStringInfoSpaces(&table->entries, sizeof(Entry));
	make_buckets(table, FIRST_BUCKET_COUNT);
}

uint32 *
name_table_find(const NameTable *table, Slice name)
{
	for (uint32 offset = *bucket_of(table, name); offset != 0;)
	{
		Entry *entry = entry_at(table, offset);

		if (slice_equals(name, (Slice){entry->name, entry->length}))
			return &entry->number;
		offset = entry->next;
	}
	return NULL;
}

void
name_table_add(NameTable *table, Slice name)
{
	Entry entry = {.length = (uint32) name.length};
	uint32 offset = table->entries.len;

	appendBinaryStringInfo(&table->entries, (char *) &entry, sizeof(entry));
	append_long_slice(&table->entries, name);
	appendStringInfoSpaces(&table->entries, (int) (INTALIGN(name.length) - name.length));
	link_entry(table, offset);
	if (++table->count > table->bucket_count)
	{
		pfree(table->buckets);
		make_buckets(table, 2 * table->bucket_count);
	}
}
