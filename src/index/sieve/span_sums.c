/*
 * span_sums.c
 *	  Reads postings into a sum for each row, passing over the blocks that cannot make a contender.
 */
#include "postgres.h"

#include "index/sieve/span_sums.h"
#include "match/relevance_rank.h"

void
span_read_sizes(Pass *pass)
{
	Segment *segment = pass->vocabulary->segment;
	Span *span = pass->span;

	for (int field = 0; field < FIELD_COUNT; field++)
	{
		uint64 offset = row_sizes_offset(&pass->vocabulary->header.totals, segment->rows, field);

		if (offset > 0)
			stream_read(&segment->streams[SIEVE_HEADER], offset + span->from, span->to - span->from,
			            span->sizes[field]);
	}
}

/* Of the postings of one word. */
typedef struct Worth
{
	float weight;
	float weight_in_title;
	float share;
} Worth;

static inline Worth
worth_at_tier(const GroupLists *group, const PostingList *list, Tier tier)
{
	bool is_typed = list->use.is_typed && tier == TIER_EXACT;

	return (Worth){group->weight * most_of_score(is_typed, false),
	               group->weight * most_of_score(is_typed, true),
	               (float) occurrence_share(list->use, tier)};
}

/* A group's words are scored one by one here, which can only give more than scoring their sum. */
static inline void
add_posting(Pass *pass, const PostingList *list, Worth worth, uint32 row, uint32 spread,
            uint32 count, uint32 at_most)
{
	Span *span = pass->span;
	uint32 within = row - span->from;
	float frequency = 0;

	if (likely(spread == 0) && (list->fields & 1U << FIELD_CONTENT))
		frequency = (float) Min(count, at_most) *
		            pass->plan->factors[FIELD_CONTENT][span->sizes[FIELD_CONTENT][within]];
	else
	{
		uint32 counts[FIELD_COUNT];

		list_counts(list, spread, count, at_most, counts);
		for (int field = 0; field < FIELD_COUNT; field++)
			frequency += (float) counts[field] *
			             pass->plan->factors[field][size_of_row(pass, field, within)];
		if (counts[FIELD_TITLE] > 0)
			worth.weight = worth.weight_in_title;
	}
	span->partials[within] =
		partial_with(bitmap_has(span->touched, within) ? span->partials[within] : (Partial){0},
	                 worth.weight * saturate(frequency * worth.share));
	bitmap_set(span->touched, within);
}

static void
add_rare(Pass *pass, const GroupLists *group, const PostingList *list, const uint64 *among)
{
	const RarePosting *end = list->rare->rare.items + list->rare->rare.count;

	for (const RarePosting *rare =
	         list->rare->rare.items + term_seek_rare(list->rare, pass->span->from);
	     rare < end && rare->row < pass->span->to; rare++)
		if (among == NULL || bitmap_has(among, rare->row - pass->span->from))
			add_posting(pass, list, worth_at_tier(group, list, rare->tier), rare->row, rare->spread,
			            rare->count, rare->count);
}

static bool
block_may_contend(const Pass *pass, const GroupLists *group, const PostingList *list,
                  const Skip *skip)
{
	float frequency = list_block_frequency(list, &pass->scales, skip);
	bool has_title =
		skip_impact(skip, FIELD_TITLE) > 0 || group->lists_with_title > list->has_title;
	Partial others = {pass->all.sum - group->bound, 0};

	if (group->lists.count > 1)
		frequency += group->frequency * MARGIN - list->frequency;
	return may_contend(
		pass,
		partial_with(others, group->weight * most_of_score(true, has_title) * saturate(frequency)),
		has_title ? pass->title_bonus : 0);
}

static void
add_word(Pass *pass, const GroupLists *group, const PostingList *list, const uint64 *among)
{
	WordCursor *word = list->word;
	const PostingBlock *block = &word->block;
	const Skip *end = word->skips.items + word->skips.count;
	Worth worth = worth_at_tier(group, list, word->tier);
	uint32 from = pass->span->from;
	uint32 to = pass->span->to;

	for (const Skip *skip = skips_reaching(&word->skips, from); skip < end && skip->first_row < to;
	     skip++)
	{
		if (!block_may_contend(pass, group, list, skip))
			continue;
		word_cursor_seek(word, Max(from, skip->first_row));
		for (int i = word->index; i < block->size && block->rows[i] < to; i++)
		{
			uint32 at_most = PG_UINT32_MAX;

			if (among != NULL && !bitmap_has(among, block->rows[i] - from))
				continue;
			if (list->phrase != NULL &&
			    (at_most = phrase_cursor_count(list->phrase, block->rows[i])) == 0)
				continue;
			add_posting(pass, list, worth, block->rows[i], block->spreads[i], block->counts[i],
			            at_most);
		}
	}
}

void
span_add_groups(Pass *pass, bool minor)
{
	const uint64 *among = minor                  ? pass->span->touched
	                      : pass->wanted != NULL ? pass->wanted + pass->span->from / 64
	                                             : NULL;

	for (const Member *member = pass->members; member < pass->members + pass->count; member++)
		for (size_t i = 0;
		     member->is_added && member->is_minor == minor && i < member->group->lists.count; i++)
			if (member->group->lists.items[i].word != NULL)
				add_word(pass, member->group, &member->group->lists.items[i], among);
			else
				add_rare(pass, member->group, &member->group->lists.items[i], among);
}
