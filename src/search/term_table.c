/*
 * term_table.c
 *	  Keeps one set of statistics for each term of a search, however often it was proposed.
 */
#include "postgres.h"

#include "search/term_table.h"

TermTable
term_table_create(void)
{
	TermTable table = {.numbers = word_table_create(CurrentMemoryContext, 32, NULL)};

	vector_init(&table.entries);
	return table;
}

TermStatistics
term_table_add(TermTable *table, Slice key, TermStatistics statistics)
{
	bool found;
	TableWord *entry = word_table_insert(table->numbers, key, &found);

	if (!found)
	{
		entry->number = (uint32) table->entries.count;
		*vector_add(&table->entries) = (TermEntry){key, statistics};
	}
	return table->entries.items[entry->number].statistics;
}

void
term_table_put(TermTable *table, Slice key, TermStatistics statistics)
{
	term_table_add(table, key, statistics);
	table->entries.items[word_table_lookup(table->numbers, key)->number].statistics = statistics;
}

TermStatistics
term_table_find(const TermTable *table, Slice key)
{
	const TableWord *entry = word_table_lookup(table->numbers, key);

	return entry != NULL ? table->entries.items[entry->number].statistics : (TermStatistics){0};
}

Slice
expansion_key(const Expansion *expansion)
{
	ByteVector key;

	vector_init(&key);
	if (expansion->kind != EXPANSION_WORD)
		*vector_add(&key) = expansion->kind == EXPANSION_COMPOUNDS ? '+'
		                    : expansion->kind == EXPANSION_PARTS   ? '&'
		                                                           : '=';
	words_spell(expansion->counted != NIL ? expansion->counted : expansion->terms,
	            expansion_term(expansion)->reach & REACH_SPELLING, &key);
	if (expansion->is_prefix)
		*vector_add(&key) = '*';
	return bytes_slice(&key);
}
