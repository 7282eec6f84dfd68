/*
 * group_lists.c
 *	  Sorts a search's postings by group, and bounds them from their skip data.
 */
#include "postgres.h"

#include "index/sieve/group_lists.h"
#include "match/relevance_rank.h"

/* A word with a block for every so many rows is not worth looking ahead in. */
#define DENSE_BLOCK_ROWS 65536

static void
add_list(GroupLists *group, PostingList list)
{
	*vector_add(&group->lists) = list;
	group->postings += list.word != NULL ? list.word->rows : list.rare->rare.count;
}

/* The terms of a search's phrase are exact. */
static void
add_phrase(GroupLists *group, PostingList list, const TermPostings *terms, uint32 count)
{
	WordCursor **words = palloc(count * sizeof(WordCursor *));

	for (uint32 i = 0; i < count; i++)
	{
		if (terms[i].word_count == 0)
			return;
		words[i] = terms[i].words[0];
	}
	list.phrase = phrase_cursor_create(words, (int) count);
	list.word = list.phrase->rarest;
	add_list(group, list);
}

static void
add_term(GroupLists *group, PostingList list, TermPostings *term)
{
	for (int i = 0; i < term->word_count; i++)
	{
		list.word = term->words[i];
		add_list(group, list);
	}
	list.word = NULL;
	list.rare = term;
	if (term->rare.count > 0)
		add_list(group, list);
}

GroupLists *
group_lists_create(const QueryPlan *plan, SearchPostings *postings)
{
	const SieveQuery *query = plan->program->query;
	const SearchHeader *search = query_search(query);
	GroupLists *groups = palloc0(search->relevance.group_count * sizeof(GroupLists));

	for (uint32 i = 0; i < search->relevance.group_count; i++)
	{
		vector_init(&groups[i].lists);
		groups[i].weight = relevance_groups(&search->relevance)[i].weight;
		groups[i].finds = relevance_groups(&search->relevance)[i].finds;
	}
	for (const QueryNode *node = query->nodes; node < query->nodes + query->node_count; node++)
	{
		PostingList list = {.use = search_term_uses(search)[node->first_term],
		                    .fields = plan->roles[node->first_term].fields};

		if (node->kind != NODE_PHRASE || list.use.share == 0)
			continue;
		if (node->term_count > 1)
			add_phrase(&groups[list.use.group], list, &postings->terms[node->first_term],
			           node->term_count);
		else
			add_term(&groups[list.use.group], list, &postings->terms[node->first_term]);
	}
	return groups;
}

Scales
scales_for_segment(const Relevance *relevance, const FieldTotals *totals)
{
	Scales scales;

	for (int field = 0; field < FIELD_COUNT; field++)
	{
		float ratio = relevance->mean_lengths[field] / field_totals_mean(totals, field);

		scales.by_count[field] = totals->rows[field] > 0 ? field_factor(relevance, field, 1) : 0;
		scales.by_impact[field] = totals->rows[field] > 0 ? relevance->field_weights[field] /
		                                                        SHARE_ONE * sqrtf(Max(ratio, 1))
		                                                  : 0;
	}
	return scales;
}

float
list_block_frequency(const PostingList *list, const Scales *scales, const Skip *skip)
{
	float frequency = 0;

	for (int field = 0; field < FIELD_COUNT; field++)
		if (list->fields & 1U << field)
			frequency += impact_value(skip_impact(skip, field)) * scales->by_impact[field];
	return frequency * (float) occurrence_share(list->use, list->word->tier);
}

/* With the rows' sizes unread, each is taken for the shortest. */
static float
bound_posting(PostingList *list, const Scales *scales, uint32 spread, uint32 count, Tier tier)
{
	uint32 counts[FIELD_COUNT];
	float frequency = 0;

	list_counts(list, spread, count, count, counts);
	for (int field = 0; field < FIELD_COUNT; field++)
		frequency += (float) counts[field] * scales->by_count[field];
	list->has_title |= counts[FIELD_TITLE] > 0;
	return frequency * (float) occurrence_share(list->use, tier);
}

static void
bound_rare(PostingList *list, const Scales *scales, uint32 from, uint32 to)
{
	const RarePosting *end = list->rare->rare.items + list->rare->rare.count;
	const RarePosting *first = list->rare->rare.items + term_seek_rare(list->rare, from);
	float in_row = 0;

	for (const RarePosting *rare = first; rare < end && rare->row < to; rare++)
	{
		in_row = (rare > first && rare[-1].row == rare->row ? in_row : 0) +
		         bound_posting(list, scales, rare->spread, rare->count, rare->tier);
		list->frequency = Max(list->frequency, in_row);
	}
}

/* It has no skip data. */
static void
bound_lone_block(PostingList *list, const Scales *scales, uint32 from, uint32 to)
{
	const PostingBlock *block = &list->word->block;

	word_cursor_seek(list->word, from);
	for (int i = list->word->index; i < block->size && block->rows[i] < to; i++)
	{
		float frequency =
			bound_posting(list, scales, block->spreads[i], block->counts[i], list->word->tier);

		list->frequency = Max(list->frequency, frequency);
	}
}

static void
bound_blocks(PostingList *list, const Scales *scales, uint32 from, uint32 to)
{
	const SkipVector *skips = &list->word->skips;
	uint32 masked[FIELD_COUNT] = {0};
	Skip most = {0};

	for (const Skip *skip = skips_reaching(skips, from);
	     skip < skips->items + skips->count && skip->first_row < to; skip++)
		for (int field = 0; field < FIELD_COUNT; field++)
			masked[field] = Max(masked[field], skip->bounds & IMPACT_MASK(field));
	for (int field = 0; field < FIELD_COUNT; field++)
		most.bounds |= masked[field];
	list->frequency = list_block_frequency(list, scales, &most);
	list->has_title = masked[FIELD_TITLE] > 0;
}

void
group_lists_bound(GroupLists *group, const Scales *scales, uint32 from, uint32 to)
{
	group->frequency = 0;
	group->lists_with_title = 0;
	for (PostingList *list = group->lists.items; list < group->lists.items + group->lists.count;
	     list++)
	{
		list->frequency = 0;
		list->has_title = false;
		if (list->word == NULL)
			bound_rare(list, scales, from, to);
		else if (list->word->skips.count == 1)
			bound_lone_block(list, scales, from, to);
		else
			bound_blocks(list, scales, from, to);
		group->frequency += list->frequency;
		group->lists_with_title += list->has_title;
	}
	group->bound = group->weight * most_of_score(true, group->lists_with_title > 0) *
	               saturate(group->frequency);
}

uint32
group_lists_next_row(GroupLists *group, uint32 from)
{
	uint32 next = NO_ROW;

	for (PostingList *list = group->lists.items;
	     list < group->lists.items + group->lists.count && next > from; list++)
	{
		uint32 row = from;

		if (list->word == NULL)
		{
			size_t at = term_seek_rare(list->rare, from);

			row = at < list->rare->rare.count ? list->rare->rare.items[at].row : NO_ROW;
		}
		else if (list->word->skips.count == 1 ||
		         list->word->skips.count < list->word->segment->rows / DENSE_BLOCK_ROWS)
			row = word_cursor_seek(list->word, from);
		next = Min(next, row);
	}
	return next;
}

typedef struct GroupCounts
{
	Counts all;
	Counts typed;
	bool has_any;
} GroupCounts;

static inline void
count_posting(GroupCounts *totals, const PostingList *list, uint32 spread, uint32 count,
              uint32 at_most, Tier tier)
{
	uint64 share = occurrence_share(list->use, tier);
	uint32 counts[FIELD_COUNT];

	list_counts(list, spread, count, at_most, counts);
	for (int field = 0; field < FIELD_COUNT; field++)
	{
		totals->all.fields[field] += counts[field] * share;
		totals->typed.fields[field] +=
			list->use.is_typed && tier == TIER_EXACT ? counts[field] * share : 0;
	}
	totals->has_any = true;
}

GroupScore
group_lists_score(GroupLists *group, uint32 row, const float factors[FIELD_COUNT])
{
	GroupCounts totals = {0};

	for (PostingList *list = group->lists.items; list < group->lists.items + group->lists.count;
	     list++)
	{
		WordCursor *word = list->word;
		uint32 at_most;

		if (list->frequency == 0 && !list->has_title)
			continue;
		if (word == NULL)
		{
			const RarePosting *end = list->rare->rare.items + list->rare->rare.count;

			for (const RarePosting *rare = list->rare->rare.items + term_seek_rare(list->rare, row);
			     rare < end && rare->row == row; rare++)
				count_posting(&totals, list, rare->spread, rare->count, rare->count, rare->tier);
			continue;
		}
		at_most = list->phrase != NULL                 ? phrase_cursor_count(list->phrase, row)
		          : word_cursor_seek(word, row) == row ? PG_UINT32_MAX
		                                               : 0;
		if (at_most > 0)
			count_posting(&totals, list, word->block.spreads[word->index],
			              word->block.counts[word->index], at_most, word->tier);
	}
	return totals.has_any ? score_group(&totals.all, &totals.typed, factors) : (GroupScore){0};
}
