/*
 * make_query.c
 *	  Says in a query's tree what a row needs in order to match a search.
 */
#include "postgres.h"

#include "search/make_query.h"

static QueryTree *
make_phrase(List *terms, Slice scope, TermUse use)
{
	List *copies = NIL;
	QueryTree *tree;
	ListCell *cell;

	foreach (cell, terms)
	{
		ParsedTerm *copy = parsed_term_copy(lfirst(cell));

		copy->use = copies == NIL ? use : (TermUse){0};
		copy->joined &= copies != NIL;
		copies = lappend(copies, copy);
	}
	tree = query_tree_phrase(copies, 0);
	return scope.length > 0 ? query_tree_scope(scope, tree) : tree;
}

/* A tree for each of a group's expansions. */
static List *
make_alternatives(const Proposal *proposal, const Selection *selection, size_t group)
{
	List *trees = NIL;
	ListCell *cell;

	foreach (cell, selection->groups[group].expansions)
	{
		const Expansion *expansion = lfirst(cell);
		List *terms = expansion->terms;

		if (expansion->kind == EXPANSION_WORD || expansion->is_prefix)
		{
			terms = list_make1(parsed_term_copy(expansion_term(expansion)));
			parsed_term_loosen(linitial(terms), expansion->is_prefix ? TIER_PREFIX : TIER_EXACT,
			                   expansion->kind == EXPANSION_WORD ? expansion->statistics.edits : 0);
		}
		trees = lappend(trees, make_phrase(terms, proposal->groups.items[group].first->scope,
		                                   (TermUse){(uint16) group, expansion_share(expansion),
		                                             trees == NIL}));
	}
	return trees;
}

static List *
make_conditions(const TypedText *text)
{
	List *trees = NIL;

	for (size_t i = 0; i < text->conditions.count; i++)
	{
		const TypedCondition *condition = &text->conditions.items[i];
		QueryTree *tree = make_phrase(condition->terms, condition->scope, (TermUse){0});

		trees = lappend(trees, condition->excludes ? query_tree_not(tree) : tree);
	}
	return trees;
}

static QueryTree *
make_tree(const Proposal *proposal, const Selection *selection)
{
	bool requires_all = proposal->options->requires_all;
	List *all = make_conditions(proposal->text);
	List *any = NIL;
	List *optional = NIL;

	for (size_t i = 0; i < proposal->groups.count; i++)
	{
		const Group *group = &proposal->groups.items[i];
		List *alternatives = make_alternatives(proposal, selection, i);

		if (group->finds && requires_all && !group->first->is_quoted)
			all = lappend(all, query_tree_group(NODE_OR, alternatives));
		else if (group->finds && !requires_all && !proposal->text->has_phrase)
			any = list_concat(any, alternatives);
		else
			optional = list_concat(optional, alternatives);
	}
	all = lappend(all, query_tree_group(NODE_OR, any));
	return query_tree_group(NODE_AND, lappend(all, query_tree_optional(optional)));
}

SieveQuery *
make_query(const Proposal *proposal, const Selection *selection, Slice text_form)
{
	const SearchOptions *options = proposal->options;
	const char *language = options->language != NULL ? language_name(options->language) : "";
	SearchHeader header = {.share_found = selection->share_found,
	                       .has_conditions = proposal->text->conditions.count > 0 ||
	                                         (options->requires_all && proposal->typed_groups > 1),
	                       .relevance = selection->relevance};

	return query_tree_flatten_search(make_tree(proposal, selection), header, selection->weights,
	                                 (Slice){language, strlen(language)}, text_form);
}
