/*
 * search.c
 *	  Takes a typed text through the five stages that make a search of it.
 */
#include "postgres.h"

#include "search/make_query.h"
#include "search/propose/expansions.h"
#include "search/search.h"
#include "search/statistics.h"
#include "search/text_form.h"

static SieveQuery *
finish(const Proposal *proposal, const Statistics *statistics)
{
	Selection selection = selection_make(proposal, statistics);

	return make_query(proposal, &selection,
	                  text_form_print(proposal, statistics->collection, &selection.terms));
}

SieveQuery *
search_make(const SearchOptions *options, StatisticsSource *source)
{
	TypedText text = typed_text_read(options);
	Proposal proposal = expansions_propose(options, &text);
	Statistics statistics = statistics_gather(&proposal, source);

	return finish(&proposal, &statistics);
}

SieveQuery *
search_read_back(const TextForm *form)
{
	TypedText text = typed_text_read(&form->options);
	Proposal proposal = expansions_propose(&form->options, &text);
	Statistics statistics = statistics_recall(form->collection, form->terms);

	return finish(&proposal, &statistics);
}

void
search_recall_options(const SieveQuery *query, SearchOptions *options)
{
	const char *printed = query_print(query);
	TextForm form;

	if (query_search(query) == NULL || !text_form_parse((Slice){printed, strlen(printed)}, &form))
	{
		options->text = (Slice){printed, strlen(printed)};
		options->syntax = SYNTAX_WEB;
		options->requires_all = true;
		options->allows_typos = false;
		return;
	}
	*options = form.options;
	options->allows_typos = false;
	for (size_t i = 0; i < form.terms.entries.count; i++)
		options->allows_typos |= form.terms.entries.items[i].statistics.edits > 0;
}

SieveQuery *
query_read(Slice source)
{
	TextForm form;

	return text_form_parse(source, &form) ? search_read_back(&form) : query_parse(source);
}
