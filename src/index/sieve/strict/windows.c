/*
 * windows.c
 *	  Decodes postings into entries, and reads a row's positions back through them.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "index/sieve/sieve.h"
#include "index/sieve/strict/windows.h"

/*
 * With fewer rows for each window than this, noting a word's skip data costs as much as decoding.
 */
#define DENSE_ROWS_PER_WINDOW 2

/* Going over the budget means rechecking every row, so a small work_mem is not taken literally. */
#define MIN_BUDGET ((size_t) 64 << 20)

size_t
windows_budget(void)
{
	return Max((size_t) work_mem * 1024, MIN_BUDGET);
}

static inline Best *
best_in_window(const Windows *windows, uint32 window, uint32 term)
{
	return &windows->bests[(size_t) window * windows->plan->term_count + term];
}

static inline BlockStage
stage_for_entries(const Windows *windows)
{
	return windows->ranks ? BLOCK_HAS_FIRSTS : BLOCK_HAS_COUNTS;
}

/* NULL if the term is not looked for in the posting's fields. */
static inline const Entry *
add_entry(Windows *windows, const TermWord *word, const PostingBlock *block, int index)
{
	uint32 *chain = &windows->chains[block->rows[index] / WINDOW_ROWS];

	if ((spread_fields(block->spreads[index]) & windows->plan->roles[word->term].fields) == 0)
		return NULL;
	*vector_add(&windows->entries) =
		(Entry){.next = *chain,
	            .block_offset = block->offset,
	            .count = block->counts[index],
	            .first = windows->ranks ? Min(block->firsts[index], PG_UINT16_MAX) : 0,
	            .spread = (Spread) block->spreads[index],
	            .term = (uint16) word->term,
	            .tier = (uint8) word->tier,
	            .adds_to_another = word->adds_to_another,
	            .row = block->rows[index] % WINDOW_ROWS,
	            .index = (uint8) index,
	            .block_size = (uint8) block->size};
	*chain = (uint32) windows->entries.count - 1;
	return vector_last(&windows->entries);
}

static inline Best
best_of_any_row(const Windows *windows, uint32 term)
{
	bool has_spreads = segment_has_spreads(windows->segment);

	return plan_best(windows->plan, term, TIER_EXACT,
	                 has_spreads ? ALL_FIELDS : 1U << FIELD_CONTENT,
	                 make_grade(has_spreads ? FIELD_TITLE : FIELD_CONTENT, GRADE_LEVELS - 1));
}

/* Without the row's sizes, other fields may make up all that comes before its first position. */
static inline Best
entry_best(const Windows *windows, const Entry *entry, const uint8 *sizes)
{
	unsigned fields = spread_fields(entry->spread);
	uint32 first = sizes != NULL || !segment_has_spreads(windows->segment) ? entry->first : 0;

	if (entry->adds_to_another)
		return best_of_any_row(windows, entry->term);
	return plan_best(windows->plan, entry->term, entry->tier, fields,
	                 windows->ranks ? posting_grade(entry->spread, entry->count, first, sizes)
	                                : make_grade(best_field(fields), 0));
}

/* Reading each row's sizes would take a page for most postings, so that waits for the window. */
static void
add_sparse_word(Windows *windows, const TermWord *word)
{
	const SkipVector *skips = &word->skips;
	PostingBlock block;

	for (const Skip *skip = skips->items; skip < skips->items + skips->count; skip++)
	{
		if (!skip_overlaps(skip, windows->range))
			continue;
		block_open(&block, windows->segment, skip);
		for (int i = block_search(&block, windows->range.from);
		     i < block.size && block.rows[i] < windows->range.to; i++)
		{
			const Entry *entry;

			block_require(&block, stage_for_entries(windows));
			entry = add_entry(windows, word, &block, i);
			if (entry != NULL)
				best_include(best_in_window(windows, block.rows[i] / WINDOW_ROWS, word->term),
				             entry_best(windows, entry, NULL));
		}
	}
}

/* Takes over the skips. */
static void
add_dense_word(Windows *windows, TermWord *word)
{
	SkipVector *skips = &word->skips;
	uint32 term = word->term;

	for (const Skip *skip = skips->items; skip < skips->items + skips->count; skip++)
	{
		/* Some row has the best field, and any may have a worse one. */
		unsigned fields = ALL_FIELDS << grade_field(skip_grade(skip)) & ALL_FIELDS;
		Best best = word->adds_to_another
		                ? best_of_any_row(windows, term)
		                : plan_best(windows->plan, term, word->tier, fields, skip_grade(skip));

		for (uint32 window = skip->first_row / WINDOW_ROWS; window <= skip->last_row / WINDOW_ROWS;
		     window++)
			best_include(best_in_window(windows, window, term), best);
	}
	*vector_add(&windows->dense) = *word;
	vector_init(skips);
}

/* With the entries of one window. */
static inline size_t
dense_word_bytes(uint32 rows)
{
	return Min(rows, WINDOW_ROWS) * sizeof(Entry) + sizeof(PostingBlock) +
	       rows / POSTINGS_PER_BLOCK * sizeof(Skip);
}

static const MatchingKey *
commonest_spelling(const MatchingKeys *words)
{
	const MatchingKey *best = NULL;

	for (const MatchingKey *word = words->items; word < words->items + words->count; word++)
		if (word->tier == TIER_EXACT && (best == NULL || word->postings.rows > best->postings.rows))
			best = word;
	return best;
}

/* False if the budget runs out. */
static bool
add_term(Windows *windows, uint32 term, const MatchingKeys *words, int64 *budget)
{
	const MatchingKey *commonest = commonest_spelling(words);
	TermWord next = {.term = term};

	vector_init(&next.skips);
	for (const MatchingKey *word = words->items; word < words->items + words->count; word++)
	{
		uint32 rows = word->postings.rows;
		bool dense =
			rows > windows->count * DENSE_ROWS_PER_WINDOW &&
			postings_expected_in(windows->segment, rows, windows->range) > POSTINGS_PER_BLOCK;
		size_t entries = windows->entries.count;

		CHECK_FOR_INTERRUPTS();
		next.tier = word->tier;
		next.adds_to_another = word->tier == TIER_EXACT && word != commonest;
		postings_read_skips(windows->segment, word->postings, PG_UINT32_MAX, &next.skips);
		if (dense)
			add_dense_word(windows, &next);
		else
			add_sparse_word(windows, &next);
		*budget -= (int64) (dense ? dense_word_bytes(rows)
		                          : (windows->entries.count - entries) * sizeof(Entry));
		if (*budget < 0)
			return false;
	}
	pfree(next.skips.items);
	return true;
}

static bool
next_hits(Row *row, uint32 term, uint32 *cursor, Hits *hits)
{
	Windows *windows = (Windows *) row;
	const Entry *entries = windows->entries.items;
	const Entry *entry;

	*cursor = *cursor == 0 ? windows->term_chains[term] : windows->links.items[*cursor].next;
	if (*cursor == 0)
		return false;
	CHECK_FOR_INTERRUPTS();
	entry = &entries[windows->links.items[*cursor].entry];
	block_open_without_rows(&windows->block, windows->segment, entry->block_offset,
	                        entry->block_size);
	block_read_positions(&windows->block, entry->index, row_parts_length(&row->row_parts),
	                     &windows->positions);
	*hits = (Hits){windows->positions.items, (uint32) windows->positions.count, entry->tier};
	return true;
}

static Windows *
allocate(const QueryPlan *plan, Segment *segment, uint32 count)
{
	Windows *windows = palloc0(sizeof(Windows));

	windows->row.next_hits = next_hits;
	windows->plan = plan;
	windows->segment = segment;
	windows->count = count;
	windows->bests = palloc_extended((size_t) count * plan->term_count * sizeof(Best),
	                                 MCXT_ALLOC_HUGE | MCXT_ALLOC_ZERO);
	windows->chains = palloc0(count * sizeof(uint32));
	windows->rows_by_term = palloc(plan->term_count * sizeof(RowSet));
	windows->row_bests = palloc0(plan->term_count * sizeof(Best));
	vector_init(&windows->row.row_parts.parts);
	vector_init(&windows->entries);
	vector_init(&windows->dense);
	windows->term_chains = palloc0(plan->term_count * sizeof(uint32));
	vector_init(&windows->links);
	vector_init(&windows->names);
	vector_init(&windows->positions);
	*vector_add(&windows->entries) = (Entry){0};
	return windows;
}

Windows *
windows_create(const QueryPlan *plan, Vocabulary *vocabulary, Tier loosest, RowRange range,
               size_t budget, bool keeps_entries)
{
	uint32 count = (vocabulary->segment->rows - 1) / WINDOW_ROWS + 1;
	size_t fixed = (size_t) count * plan->term_count * sizeof(Best);
	MatchingKeys words;
	Windows *windows;
	int64 left;

	if (fixed > budget)
		return NULL;
	left = (int64) Min(budget - fixed, (uint64) PG_INT32_MAX * sizeof(Entry));
	windows = allocate(plan, vocabulary->segment, count);
	windows->range = range;
	windows->ranks = keeps_entries;
	windows->only_selects = !keeps_entries && !plan->needs_positions;
	vector_init(&words);
	for (uint32 term = 0; term < plan->term_count; term++)
	{
		if (plan->roles[term].is_optional)
			continue;
		vocabulary_expand(vocabulary, program_term(plan->program, term), loosest, &words);
		if (!add_term(windows, term, &words, &left))
			return NULL;
		if (words.count == 0 && plan->is_conjunction)
			break;
	}
	pfree(words.items);
	windows->lasting_entries = windows->entries.count;
	return windows;
}

static void
add_dense_entries(Windows *windows, TermWord *word, uint32 window, const RowSet *rows)
{
	const Skip *end = word->skips.items + word->skips.count;
	unsigned fields = windows->plan->roles[word->term].fields;
	uint64 *set = windows->rows_by_term[word->term].words;
	uint32 first = window * WINDOW_ROWS;

	for (const Skip *skip = skips_reaching(&word->skips, window * WINDOW_ROWS);
	     skip < end && skip->first_row / WINDOW_ROWS <= window; skip++)
	{
		PostingBlock *block = word->block;
		int i = word->index;

		if (block == NULL)
			block = word->block = palloc(sizeof(PostingBlock));
		if (word->decoded != skip)
			block_open(block, windows->segment, skip);
		if (fields != ALL_FIELDS)
			block_require(block, BLOCK_HAS_COUNTS);
		if (word->decoded != skip || (i > 0 && block->rows[i - 1] >= first))
			i = 0;
		word->decoded = skip;
		while (i < block->size && block->rows[i] < first)
			i++;
		for (; i < block->size && block->rows[i] - first < WINDOW_ROWS; i++)
			if (windows->only_selects)
				set[(block->rows[i] - first) / 64] |=
					(uint64) (fields == ALL_FIELDS ||
				              (spread_fields(block->spreads[i]) & fields) != 0)
					<< block->rows[i] % 64;
			else if (bitmap_has(rows->words, block->rows[i] - first))
			{
				block_require(block, stage_for_entries(windows));
				add_entry(windows, word, block, i);
			}
		word->index = i;
	}
}

/* Moves the entries of a window's chain to those of their rows. */
static void
distribute_entries(Windows *windows, uint32 window)
{
	while (windows->chains[window] != 0)
	{
		uint32 number = windows->chains[window];
		Entry *entry = &windows->entries.items[number];

		windows->chains[window] = entry->next;
		entry->next = windows->row_chains[entry->row];
		windows->row_chains[entry->row] = number;
		bitmap_set(windows->rows_by_term[entry->term].words, entry->row);
	}
}

/* The rows that are not ruled out by lacking a required term whose words are all sparse. */
static RowSet
rows_in_play(const Windows *windows, RowSet rows)
{
	const TermWord *dense = windows->dense.items;
	const TermWord *end = dense + windows->dense.count;

	for (uint32 term = 0; windows->plan->is_conjunction && term < windows->plan->term_count; term++)
	{
		while (dense < end && dense->term < term)
			dense++;
		for (size_t i = 0; (dense == end || dense->term > term) && i < lengthof(rows.words); i++)
			rows.words[i] &= windows->rows_by_term[term].words[i];
	}
	return rows;
}

void
windows_open(Windows *windows, uint32 window, const RowSet *among)
{
	RowSet in_play;

	CHECK_FOR_INTERRUPTS();
	memset(windows->rows_by_term, 0, windows->plan->term_count * sizeof(RowSet));
	if (!windows->only_selects)
		memset(windows->row_chains, 0, sizeof(windows->row_chains));
	distribute_entries(windows, window);
	in_play = rows_in_play(windows, *among);
	for (size_t i = 0; i < windows->dense.count; i++)
		add_dense_entries(windows, &windows->dense.items[i], window, &in_play);
	distribute_entries(windows, window);

	plan_select(windows->plan, windows->rows_by_term, &windows->possible, &windows->sure);
	for (size_t i = 0; i < lengthof(among->words); i++)
		windows->possible.words[i] &= among->words[i];
}

void
windows_forget(Windows *windows)
{
	windows->entries.count = windows->lasting_entries;
}

double
windows_row_bound(Windows *windows, uint32 row, uint32 chain)
{
	const Entry *entries = windows->entries.items;
	uint8 sizes[FIELD_COUNT];
	double bound;

	for (int field = 0; field < FIELD_COUNT; field++)
		sizes[field] = segment_row_size(windows->segment, row, field);
	for (uint32 number = chain; number != 0; number = entries[number].next)
		best_include(&windows->row_bests[entries[number].term],
		             entry_best(windows, &entries[number], sizes));
	bound = plan_bound(windows->plan, windows->row_bests);
	for (uint32 number = chain; number != 0; number = entries[number].next)
		windows->row_bests[entries[number].term] = (Best){0};
	return bound;
}

Row *
windows_row(Windows *windows, uint32 row, uint32 chain)
{
	stored_parts_read(windows->segment, row, &windows->row.row_parts, &windows->names);
	for (size_t i = 1; i < windows->links.count; i++)
		windows->term_chains[windows->links.items[i].term] = 0;
	windows->links.count = 1;
	for (uint32 number = chain; number != 0; number = windows->entries.items[number].next)
	{
		uint16 term = windows->entries.items[number].term;

		*vector_add(&windows->links) = (TermLink){number, windows->term_chains[term], term};
		windows->term_chains[term] = (uint32) windows->links.count - 1;
	}
	return &windows->row;
}
