/*
 * search.c
 *	  Takes a typed text through the five stages that make a search of it.
 */
#include "postgres.h"

#include "search/make_query.h"
#include "search/search.h"
#include "search/statistics.h"
#include "search/text_form.h"

static SieveQuery *
finish(const Proposal *proposal, const Statistics *statistics)
{
	Selection selection = selection_make(proposal, statistics);

	return make_query(proposal, &selection, text_form_print(proposal, statistics));
}

SieveQuery *
search_make(const SearchOptions *options, StatisticsSource *source)
{
	TypedText text = typed_text_read(options);
	Proposal proposal = expansions_propose(options, &text);
	Statistics statistics = statistics_gather(&proposal, source);

	return finish(&proposal, &statistics);
}

static SieveQuery *
search_read_back(const TextForm *form)
{
	TypedText text = typed_text_read(&form->options);
	Proposal proposal = expansions_propose(&form->options, &text);
	Statistics statistics = statistics_recall(&proposal, form->collection, &form->terms);

	return finish(&proposal, &statistics);
}

SieveQuery *
query_read(Slice source)
{
	TextForm form;

	return text_form_parse(source, &form) ? search_read_back(&form) : query_parse(source);
}
