/*
 * make_query.c
 *	  Says in a query's tree what a row needs in order to match a search.
 */
#include "postgres.h"

#include "search/make_query.h"

/* What is gathered for one clause. */
typedef struct ClauseTrees
{
	List *all;
	List *any;
	bool insists;          /* on a phrase, so that its other words only rank */
	bool has_loose_choice; /* it is a choice, of which not each one insists */
} ClauseTrees;

typedef struct Maker
{
	const Proposal *proposal;
	const Selection *selection;
	ClauseTrees *clauses;
	List *optional;
} Maker;

static QueryTree *
make_phrase(List *terms, uint32 slop, Slice scope)
{
	QueryTree *tree = query_tree_phrase(terms, slop);

	return scope.length > 0 ? query_tree_scope(scope, tree) : tree;
}

/* A tree for each of a group's expansions. A group counts in only one place. */
static List *
make_alternatives(const Maker *maker, size_t group, bool counts)
{
	List *trees = NIL;
	ListCell *cell;

	foreach (cell, maker->selection->groups[group].expansions)
	{
		const Expansion *expansion = lfirst(cell);
		List *terms = expansion_query_terms(expansion);

		if (counts)
			((ParsedTerm *) linitial(terms))->use =
				(TermUse){(uint16) group, expansion_share(expansion), trees == NIL};
		trees = lappend(trees, make_phrase(terms, expansion_slop(expansion),
		                                   maker->proposal->groups.items[group].first->scope));
	}
	return trees;
}

static void
add_condition(Maker *maker, const TypedCondition *condition)
{
	ClauseTrees *clause = &maker->clauses[condition->clause];
	QueryTree *tree = make_phrase(condition->terms, 0, condition->scope);

	clause->all = lappend(clause->all, condition->excludes ? query_tree_not(tree) : tree);
	clause->insists |= !condition->excludes;
}

static void
add_group(Maker *maker, size_t number)
{
	const Group *group = &maker->proposal->groups.items[number];
	ClauseTrees *clause = &maker->clauses[group->first->clause];
	List *alternatives = make_alternatives(maker, number, true);
	bool requires_all = maker->proposal->options->requires_all && maker->proposal->typed_groups > 0;

	if (requires_all && group->need == NEED_THIS_OR_NEXT)
		clause->all = lappend(
			clause->all,
			query_tree_group(NODE_OR, list_concat(make_alternatives(maker, number, false),
		                                          make_alternatives(maker, number + 1, false))));
	if (group->first->is_quoted || group->need == NEED_NEVER ||
	    (requires_all && group->need != NEED_THIS))
		maker->optional = list_concat(maker->optional, alternatives);
	else if (requires_all)
		clause->all = lappend(clause->all, query_tree_group(NODE_OR, alternatives));
	else
		clause->any = list_concat(clause->any, alternatives);
}

/* Its own clauses have been added to it. */
static QueryTree *
finish_clause(Maker *maker, ClauseTrees *clause, bool is_choice)
{
	if (is_choice)
	{
		clause->insists = !clause->has_loose_choice;
		return query_tree_group(NODE_OR, clause->any);
	}
	if (clause->insists)
		maker->optional = list_concat(maker->optional, clause->any);
	else
		clause->all = lappend(clause->all, query_tree_group(NODE_OR, clause->any));
	return query_tree_group(NODE_AND, clause->all);
}

static void
add_to_parent(Maker *maker, size_t number)
{
	const Clause *clauses = maker->proposal->text->clauses.items;
	ClauseTrees *own = &maker->clauses[number];
	ClauseTrees *parent = &maker->clauses[clauses[number].parent];
	QueryTree *tree = finish_clause(maker, own, clauses[number].is_choice);

	if (tree == NULL)
		return;
	if (clauses[number].is_choice && (own->insists || maker->proposal->options->requires_all))
	{
		parent->all = lappend(parent->all, tree);
		parent->insists |= own->insists;
	}
	else
		parent->any = lappend(parent->any, tree);
	parent->has_loose_choice |= !own->insists;
}

static QueryTree *
make_tree(const Proposal *proposal, const Selection *selection)
{
	const TypedText *text = proposal->text;
	Maker maker = {proposal, selection, palloc0(text->clauses.count * sizeof(ClauseTrees)), NIL};
	QueryTree *root;

	for (size_t i = 0; i < text->conditions.count; i++)
		add_condition(&maker, &text->conditions.items[i]);
	for (size_t i = 0; i < proposal->groups.count; i++)
		add_group(&maker, i);
	for (size_t i = text->clauses.count; i-- > 1;)
		add_to_parent(&maker, i);
	root = finish_clause(&maker, maker.clauses, false);
	return query_tree_group(NODE_AND, list_make2(root, query_tree_optional(maker.optional)));
}

SieveQuery *
make_query(const Proposal *proposal, const Selection *selection, Slice text_form)
{
	const SearchOptions *options = proposal->options;
	const char *language =
		options->language != NULL ? language_rules_of(options->language)->name : "";
	SearchHeader header = {.share_found = selection->share_found,
	                       .has_conditions = proposal->text->conditions.count > 0 ||
	                                         (options->requires_all && proposal->typed_groups > 1),
	                       .relevance = selection->relevance};

	return query_tree_flatten_search(make_tree(proposal, selection), header, selection->weights,
	                                 (Slice){language, strlen(language)}, text_form);
}
