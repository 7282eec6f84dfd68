/*
 * proposal.c
 *	  Adds groups to a proposal, and finds those of some words.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "search/propose/proposal.h"

Expansion *
proposal_add_group(Proposal *proposal, ExpansionKind kind, Group group)
{
	uint32 number = (uint32) proposal->groups.count;
	Expansion *typed = vector_add(&proposal->expansions);

	CHECK_FOR_INTERRUPTS();
	*vector_add(&proposal->groups) = group;
	*typed = (Expansion){kind, .first_group = number, .end_group = number + 1};
	for (const TypedWord *word = group.first; word <= group.last; word++)
	{
		ParsedTerm *term = parsed_term_copy(word->term);

		term->joined &= word > group.first;
		typed->terms = lappend(typed->terms, term);
	}
	return typed;
}

Expansion
proposal_expansion_for(const Proposal *proposal, const TypedWord *first, const TypedWord *last)
{
	const Group *groups = proposal->groups.items;
	uint32 low = 0;
	uint32 end = (uint32) proposal->typed_groups;

	while (low < end)
		if (groups[(low + end) / 2].first < first)
			low = (low + end) / 2 + 1;
		else
			end = (low + end) / 2;
	while (end < proposal->typed_groups && groups[end].last <= last)
		end++;
	return (Expansion){.first_group = low, .end_group = end};
}
