/*
 * relevance.c
 *	  Adds up a row's groups, pairs and title.
 */
#include "kernel/relevance.h"

static inline float
lesser(float a, float b)
{
	return a < b ? a : b;
}

float
relevance_total(const Relevance *relevance, const GroupScore *scores, uint8_t title_size)
{
	const RelevanceGroup *groups = relevance_groups(relevance);
	bool is_title = title_size == size_of_length(relevance->typed_words);
	float total = 0;

	for (uint32_t i = 0; i < relevance->group_count; i++)
	{
		uint32_t other = groups[i].neighbour;
		float weaker = lesser(scores[i].score, scores[other].score);

		total += groups[i].weight * scores[i].score;
		if (other != i && weaker > 0)
			total += lesser(groups[i].weight, groups[other].weight) *
			         (relevance->adjacent_bonus * lesser(scores[i].adjacent, weaker) +
			          relevance->close_bonus * lesser(scores[i].close, weaker));
		is_title &= scores[i].typed_in_title || groups[i].role == GROUP_RANKS;
	}
	if (is_title)
		total += relevance->title_bonus;
	return total > LEAST_RELEVANCE ? total : LEAST_RELEVANCE;
}
