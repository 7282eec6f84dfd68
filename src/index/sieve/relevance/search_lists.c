/*
 * search_lists.c
 *	  Expands a search's terms, decodes the short lists, and opens cursors on the others.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "index/sieve/relevance/search_lists.h"

/* A list is short if it has one block in the range, or fewer rows than one in this many. */
#define SHORT_SHARE 16384

#define BUCKETS_BITS 8
#define MAX_SOURCES (1U << (32 - INDEX_BITS))

typedef struct Opening
{
	SearchLists *lists;
	Segment *segment;
	RowRange range;
	int64 budget;
	uint64 blocks;
	VECTOR(LongList) long_lists;
	VECTOR(ShortPosting) short_postings;
	MatchingKeys words;
	MatchingKeys echoes;
	SkipVector skips;
	PostingBlock block;
} Opening;

PackedCounts
packed_narrow(uint32 spread, uint32 count, unsigned fields, uint32 at_most)
{
	uint32 counts[FIELD_COUNT];
	uint64 total = 0;

	spread_counts(spread, count, counts);
	for (int field = 0; field < FIELD_COUNT; field++)
		total += counts[field] = fields & 1U << field ? Min(counts[field], at_most) : 0;
	return total > 0 ? make_packed(make_spread(counts), total) : 0;
}

static inline bool
is_short(const Opening *opening, uint32 rows)
{
	return rows <= opening->segment->rows / SHORT_SHARE ||
	       postings_expected_in(opening->segment, rows, opening->range) <= POSTINGS_PER_BLOCK;
}

/* Pays for a list before it is read. False if the budget has run out. */
static bool
spend(Opening *opening, uint32 rows, bool is_decoded)
{
	uint32 blocks = rows / POSTINGS_PER_BLOCK + 1;

	CHECK_FOR_INTERRUPTS();
	opening->blocks += blocks;
	if (!is_decoded)
		opening->budget -= (int64) (sizeof(WordCursor) + sizeof(Skip) * blocks);
	return opening->budget >= 0 && opening->blocks < MAX_SOURCES;
}

/* Its postings are paid for twice, since they are copied when they are sorted. */
static void
add_short_block(Opening *opening, PostingBlock *block, LongList list)
{
	unsigned fields = opening->lists->plan->roles[list.term].fields;
	int start = block_search(block, opening->range.from);
	int end = block_search(block, opening->range.to);
	bool has_sizes = postings_have_sizes(opening->segment);
	size_t count = opening->short_postings.count;
	ShortPosting *postings = vector_reserve(&opening->short_postings, count + end - start);
	uint32 first;

	if (start == end)
		return;
	first = search_lists_add_source(opening->lists, block, &list);
	opening->budget -= (int64) (2 * sizeof(ShortPosting) * (end - start) + sizeof(Source));
	for (int i = start; i < end; i++)
	{
		PackedCounts packed = posting_packed(block, i, fields, &list);

		if (packed != 0)
			postings[count++] = (ShortPosting){block->rows[i], first + i, packed,
			                                   has_sizes ? (uint8) block->sizes[i] : 0};
	}
	opening->short_postings.count = count;
}

static inline GroupLists *
group_of_term(const SearchLists *lists, uint32 term)
{
	return &lists->groups[search_term_uses(query_search(lists->plan->program->query))[term].group];
}

static void
add_long_list(Opening *opening, LongList list)
{
	const RelevancePlan *plan = opening->lists->weighing;
	GroupLists *group = group_of_term(opening->lists, list.term);

	*vector_add(&opening->long_lists) = list;
	group->count++;
	group->long_postings += list.word->rows;
	if (list.tier >= ECHOED)
		group->echo_weight =
			relevance_groups(plan->relevance)[plan->weights[plan->partners[list.term]]->group]
				.weight;
}

/* These four return false if the budget runs out. */
static bool
add_word(Opening *opening, uint32 term, const MatchingKey *word, bool is_echoed)
{
	LongList list = {.term = (uint16) term,
	                 .tier = (uint8) (word->tier + (is_echoed ? ECHOED : 0))};

	if (!spend(opening, word->postings.rows, is_short(opening, word->postings.rows)))
		return false;
	group_of_term(opening->lists, term)->postings += word->postings.rows;
	if (!is_short(opening, word->postings.rows))
	{
		list.word = word_cursor_create(opening->segment, word->postings, word->tier);
		add_long_list(opening, list);
		return true;
	}
	postings_read_skips(opening->segment, word->postings, PG_UINT32_MAX, &opening->skips);
	for (size_t i = 0; i < opening->skips.count; i++)
		if (skip_overlaps(&opening->skips.items[i], opening->range))
		{
			block_open(&opening->block, opening->segment, &opening->skips.items[i]);
			add_short_block(opening, &opening->block, list);
		}
	return true;
}

/* A beginning that has a partner is added with that. The keys of both are in order. */
static bool
add_words(Opening *opening, uint32 term)
{
	SearchLists *lists = opening->lists;
	const Program *program = lists->plan->program;
	uint32 partner = lists->weighing->partners[term];
	MatchingKeys *words = &opening->words;
	MatchingKeys *echoes = &opening->echoes;
	size_t next = 0;
	bool fits = true;

	if (partner != NO_TERM && (program_term(program, term)->reach & REACH_LETTERS))
		return true;
	lists->lacks_positions |=
		vocabulary_expand_pooled(lists->vocabulary, program_term(program, term), words);
	echoes->count = 0;
	if (partner != NO_TERM)
		vocabulary_expand(lists->vocabulary, program_term(program, partner), TIER_FUZZY2, echoes);
	for (const MatchingKey *word = words->items; word < words->items + words->count && fits; word++)
	{
		bool is_echoed;

		for (; next < echoes->count && echoes->items[next].number < word->number; next++)
			fits = fits && add_word(opening, partner, &echoes->items[next], false);
		is_echoed = next < echoes->count && echoes->items[next].number == word->number &&
		            echoes->items[next].tier ==
		                lists->weighing->weights[term][ECHOED + word->tier].echo_tier;
		next += is_echoed;
		fits = fits && add_word(opening, term, word, is_echoed);
	}
	for (; next < echoes->count && fits; next++)
		fits = add_word(opening, partner, &echoes->items[next], false);
	return fits;
}

static bool
add_cursors(Opening *opening, uint32 term)
{
	MatchingKeys *words = &opening->words;
	TermCursors *cursors = &opening->lists->terms[term];

	vocabulary_expand(opening->lists->vocabulary, program_term(opening->lists->plan->program, term),
	                  TIER_FUZZY2, words);
	cursors->words = palloc_extended(words->count * sizeof(WordCursor *), MCXT_ALLOC_HUGE);
	for (const MatchingKey *word = words->items; word < words->items + words->count; word++)
	{
		if (!spend(opening, word->postings.rows, false))
			return false;
		cursors->rows += word->postings.rows;
		cursors->words[cursors->count++] =
			word_cursor_create(opening->segment, word->postings, word->tier);
	}
	return true;
}

static bool
add_phrase(Opening *opening, const QueryNode *node)
{
	const TermCursors *terms = opening->lists->terms + node->first_term;
	LongList list = {.term = (uint16) node->first_term};
	PhraseCursor *phrase;

	for (uint32 i = 0; i < node->term_count; i++)
		if (terms[i].count == 0)
			return true;
	phrase = phrase_cursor_create(terms, (int) node->term_count, node->slop);
	opening->lists->phrases[list.term] = phrase;
	list.phrase = opening->lists->weighing->weights[list.term]->is_unchecked ? NULL : phrase;
	for (uint32 word = 0; word < terms[phrase->leader].count; word++)
	{
		list.word = terms[phrase->leader].words[word];
		group_of_term(opening->lists, list.term)->postings += list.word->rows;
		if (!is_short(opening, list.word->rows))
		{
			add_long_list(opening, list);
			continue;
		}
		for (size_t i = 0; i < list.word->skips.count; i++)
		{
			word_cursor_decode(list.word, &list.word->skips.items[i]);
			add_short_block(opening, &list.word->block, list);
		}
		if (!spend(opening, list.word->rows, true))
			return false;
	}
	return true;
}

static bool
add_leaf(Opening *opening, const QueryNode *node, bool counts)
{
	if (counts && node->term_count == 1)
		return add_words(opening, node->first_term);
	for (uint32 i = 0; i < node->term_count; i++)
		if (!add_cursors(opening, node->first_term + i))
			return false;
	return !counts || add_phrase(opening, node);
}

static void
sort_long_lists(const Opening *opening, uint32 groups)
{
	LongList *next = palloc_extended(opening->long_lists.count * sizeof(LongList), MCXT_ALLOC_HUGE);

	for (GroupLists *group = opening->lists->groups; group < opening->lists->groups + groups;
	     group++)
	{
		group->lists = next;
		next += group->count;
		group->count = 0;
		opening->lists->postings += group->postings;
	}
	for (size_t i = 0; i < opening->long_lists.count; i++)
	{
		GroupLists *group = group_of_term(opening->lists, opening->long_lists.items[i].term);

		group->lists[group->count++] = opening->long_lists.items[i];
	}
}

static void
sort_short_postings(const Opening *opening)
{
	SearchLists *lists = opening->lists;
	const ShortPosting *unsorted = opening->short_postings.items;
	size_t count = opening->short_postings.count;
	int bits = Min(Max(bit_width(opening->segment->rows) - BUCKETS_BITS, 6), MAX_BUCKET_BITS);
	uint32 buckets = (opening->segment->rows >> bits) + 2;
	uint32 *starts = palloc0(buckets * sizeof(uint32));

	lists->short_postings = palloc_extended(count * sizeof(ShortPosting), MCXT_ALLOC_HUGE);
	lists->bucket_starts = starts;
	lists->bucket_bits = bits;
	for (size_t i = 0; i < count; i++)
		starts[unsorted[i].row >> bits]++;
	for (uint32 i = 1; i < buckets; i++)
		starts[i] += starts[i - 1];
	for (size_t i = count; i-- > 0;)
		lists->short_postings[--starts[unsorted[i].row >> bits]] = unsorted[i];
	pfree(opening->short_postings.items);
}

SearchLists *
search_lists_create(const RelevancePlan *plan, Vocabulary *vocabulary, RowRange range,
                    size_t budget)
{
	const SieveQuery *query = plan->plan->program->query;
	const SearchHeader *search = query_search(query);
	SearchLists *lists = palloc0(sizeof(SearchLists));
	Opening opening;

	lists->weighing = plan;
	lists->plan = plan->plan;
	lists->vocabulary = vocabulary;
	lists->groups = palloc0(search->relevance.group_count * sizeof(GroupLists));
	lists->terms = palloc0(query->term_count * sizeof(TermCursors));
	lists->phrases = palloc(query->term_count * sizeof(PhraseCursor *));
	vector_init(&lists->sources);
	opening.lists = lists;
	opening.segment = vocabulary->segment;
	opening.budget = (int64) Min(budget, (uint64) PG_UINT32_MAX * sizeof(ShortPosting));
	opening.range = range;
	opening.blocks = 0;
	vector_init(&opening.long_lists);
	vector_init(&opening.short_postings);
	vector_init(&opening.words);
	vector_init(&opening.echoes);
	vector_init(&opening.skips);
	for (const QueryNode *node = query->nodes; node < query->nodes + query->node_count; node++)
		if (node->kind == NODE_PHRASE &&
		    !add_leaf(&opening, node, search_term_uses(search)[node->first_term].share > 0))
			return NULL;
	pfree(opening.words.items);
	pfree(opening.echoes.items);
	sort_long_lists(&opening, search->relevance.group_count);
	sort_short_postings(&opening);
	lists->short_sources = lists->sources.count;
	return lists;
}
