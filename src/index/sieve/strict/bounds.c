/*
 * bounds.c
 *	  Evaluates a query on summaries of rows, erring only towards a match and a higher rank.
 */
#include "postgres.h"

#include "index/sieve/strict/bounds.h"

static void
study_node(QueryPlan *plan, const QueryNode *node, TermRole role)
{
	role.is_optional |= node->kind == NODE_OPTIONAL;
	if (node->kind == NODE_SCOPE)
	{
		unsigned fields = scope_fields(plan->program->query, node);

		role.is_named |= fields == 0;
		role.fields &= fields != 0 ? fields : ALL_FIELDS;
	}
	plan->is_conjunction &=
		node->kind != NODE_OR && node->kind != NODE_NOT && node->kind != NODE_OPTIONAL;
	foreach_child (child, node)
		study_node(plan, child, role);
	for (uint32 i = 0; node->kind == NODE_PHRASE && i < node->term_count; i++)
	{
		role.pools_words = node->term_count > 1 &&
		                   !term_is_exact(program_term(plan->program, node->first_term + i));
		plan->roles[node->first_term + i] = role;
		plan->needs_positions |= !role.is_optional && (role.is_named || node->term_count > 1);
	}
}

typedef struct Sum
{
	uint64 score;
	bool has_previous; /* the last positive word may be there */
} Sum;

static void
add_phrase(const QueryNode *node, Best last, int strength, Sum *sum)
{
	if (strength > 0)
		sum->score +=
			score_in_row(grade_score(last.grade), grade_field(last.grade), TIER_NONE - strength,
		                 sum->has_previous && node->term_count == 1) *
			node->term_count;
	sum->has_previous = strength > 0;
}

/* The strength at which the node can match, or 0. Adds the best scores of its positive words. */
static int
bound_node(const QueryNode *node, const Best *terms, bool negated, Sum *sum)
{
	int weakest = TIER_NONE;
	int strongest = 0;

	if (node->kind == NODE_PHRASE)
	{
		const Best *last = &terms[node->first_term + node->term_count - 1];

		for (const Best *term = &terms[node->first_term]; term <= last; term++)
			weakest = Min(weakest, term->strength);
		if (!negated)
			add_phrase(node, *last, weakest, sum);
		return weakest;
	}
	if (node->kind == NODE_OPTIONAL)
		return TIER_NONE;
	foreach_child (child, node)
	{
		int strength = bound_node(child, terms, negated != (node->kind == NODE_NOT), sum);

		weakest = Min(weakest, strength);
		strongest = Max(strongest, strength);
	}
	return node->kind == NODE_NOT ? TIER_NONE : node->kind == NODE_OR ? strongest : weakest;
}

QueryPlan *
plan_create(const SieveQuery *query)
{
	QueryPlan *plan = palloc0(sizeof(QueryPlan));
	Sum sum = {0};

	plan->program = program_create(query, NULL);
	plan->term_count = query->term_count;
	plan->roles = palloc(query->term_count * sizeof(TermRole));
	plan->is_conjunction = true;
	if (query->node_count > 0)
	{
		study_node(plan, query->nodes, (TermRole){.fields = ALL_FIELDS});
		plan->matches_no_words =
			bound_node(query->nodes, palloc0(query->term_count * sizeof(Best)), false, &sum) > 0;
	}
	return plan;
}

double
plan_bound(const QueryPlan *plan, const Best *terms)
{
	Sum sum = {0};
	int strength =
		plan->program->root != NULL ? bound_node(plan->program->root, terms, false, &sum) : 0;
	double rank = strength > 0 && sum.score > 0
	                  ? score_rank(sum.score, plan->program->positive_words, TIER_NONE - strength)
	                  : 0;

	return plan->matches_no_words ? Max(rank, 1) : rank;
}

/* One word of the sets at a time. */
static void
select_node(const QueryPlan *plan, const QueryNode *node, const RowSet *terms, int word,
            uint64 *possible, uint64 *sure)
{
	*possible = *sure = node->kind == NODE_OR ? 0 : PG_UINT64_MAX;
	if (node->kind == NODE_OPTIONAL)
		return;
	if (node->kind == NODE_PHRASE)
	{
		for (uint32 i = 0; i < node->term_count; i++)
			*possible &= terms[node->first_term + i].words[word];
		*sure = node->term_count == 1 && !plan->roles[node->first_term].is_named ? *possible : 0;
	}
	foreach_child (child, node)
	{
		uint64 child_possible;
		uint64 child_sure;

		select_node(plan, child, terms, word, &child_possible, &child_sure);
		*possible = node->kind == NODE_NOT  ? ~child_sure
		            : node->kind == NODE_OR ? *possible | child_possible
		                                    : *possible & child_possible;
		*sure = node->kind == NODE_NOT  ? ~child_possible
		        : node->kind == NODE_OR ? *sure | child_sure
		                                : *sure & child_sure;
	}
}

void
plan_select(const QueryPlan *plan, const RowSet *terms, RowSet *possible, RowSet *sure)
{
	for (size_t word = 0; word < lengthof(possible->words); word++)
		select_node(plan, plan->program->root, terms, (int) word, &possible->words[word],
		            &sure->words[word]);
}

/* The stored level is for the word in its best field, as a query by itself. */
Best
plan_best(const QueryPlan *plan, uint32 term, Tier tier, unsigned fields, Grade grade)
{
	TermRole role = plan->roles[term];

	if ((fields & role.fields) == 0)
		return (Best){0};
	if (role.pools_words || best_field(fields & role.fields) != grade_field(grade))
		grade = make_grade(best_field(fields & role.fields), GRADE_LEVELS - 1);
	else if (grade_field(grade) == FIELD_TITLE && plan->program->positive_words > 1)
		grade =
			make_grade(FIELD_TITLE, Min(grade % GRADE_LEVELS + SCORE_WHOLE_TITLE / LEVEL_STEP + 1,
		                                GRADE_LEVELS - 1));
	return (Best){grade, (uint8) (TIER_NONE - tier)};
}
