/*
 * search_builder.c
 *	  Gives each group its weight and its neighbour, and makes a tree of their variants.
 */
#include "postgres.h"

#include "query/figures.h"
#include "query/search_builder.h"
#include "query/search_groups.h"

/* The bonuses are shares of the words' weights; see kernel/relevance.h. */
#define ADJACENT_BONUS 0.15F
#define CLOSE_BONUS 0.25F
#define TITLE_BONUS 0.75F

/* The group before it that finds rows. A stop word that has none takes the one after. */
static size_t
neighbour_of(const SearchBuilder *builder, size_t number)
{
	const Group *groups = builder->groups.items;

	if (number >= builder->typed_groups)
		return number;
	for (size_t other = number; other-- > 0;)
		if (groups[other].finds)
			return other;
	for (size_t other = number; other < builder->typed_groups; other++)
		if (groups[other].finds)
			return other;
	return number;
}

static GroupRole
role_of(const SearchBuilder *builder, const Group *group)
{
	if (!group->finds)
		return GROUP_RANKS;
	return builder->recipe->requires_all || group->first->is_quoted ? GROUP_REQUIRED : GROUP_FINDS;
}

static RelevanceGroup *
weigh_groups(const SearchBuilder *builder, Relevance *relevance)
{
	const Group *groups = builder->groups.items;
	RelevanceGroup *weighed = palloc0(builder->groups.count * sizeof(RelevanceGroup));
	float sum = 0;

	for (size_t i = 0; i < builder->groups.count; i++)
	{
		size_t neighbour = neighbour_of(builder, i);
		int offset = (int) groups[i].last->place - (int) groups[neighbour].last->place;

		weighed[i] =
			(RelevanceGroup){groups[i].importance * figure_rarity(builder->recipe, groups[i].rows),
		                     (uint16) neighbour, (int8) Min(offset, CLOSE_WORDS),
		                     (uint8) role_of(builder, &groups[i])};
		sum += weighed[i].weight;
	}
	*relevance = (Relevance){.typed_words = builder->text.places,
	                         .group_count = (uint32) builder->groups.count};
	memcpy(relevance->field_weights, builder->recipe->field_weights,
	       sizeof(relevance->field_weights));
	memcpy(relevance->mean_lengths, builder->recipe->mean_lengths, sizeof(relevance->mean_lengths));
	if (uses_signal(builder, SIGNAL_NEARNESS))
	{
		relevance->adjacent_bonus = ADJACENT_BONUS;
		relevance->close_bonus = CLOSE_BONUS;
	}

	/* Whoever makes the title count for no more than the content wants no bonus for it either. */
	if (uses_signal(builder, SIGNAL_TITLE) &&
	    relevance->field_weights[FIELD_TITLE] > relevance->field_weights[FIELD_CONTENT])
		relevance->title_bonus = TITLE_BONUS * sum;
	return weighed;
}

/* For the planner. Words that are typed together occur together more often than by chance. */
static float
estimate_share(const SearchBuilder *builder)
{
	const Recipe *recipe = builder->recipe;
	double without_any = 1;
	double product = 1;
	double least = 1;

	if (recipe->rows == 0 || builder->typed_groups == 0)
		return 0;
	for (const Group *group = builder->groups.items;
	     group < builder->groups.items + builder->typed_groups; group++)
	{
		double share = Min(Max(group->rows, 1) / recipe->rows, 1);

		without_any *= group->finds ? 1 - share : 1;
		if (role_of(builder, group) == GROUP_REQUIRED)
		{
			product *= share;
			least = Min(least, share);
		}
	}
	return (float) (recipe->requires_all || builder->text.has_phrase
	                    ? Max(sqrt(product * least), 1 / recipe->rows)
	                    : 1 - without_any);
}

static QueryTree *
make_tree(const SearchBuilder *builder)
{
	bool requires_all = builder->recipe->requires_all;
	List *all = list_copy(builder->text.conditions);
	List *any = NIL;
	List *optional = NIL;

	for (const Group *group = builder->groups.items;
	     group < builder->groups.items + builder->groups.count; group++)
		if (requires_all && group->is_needed)
			all = lappend(all, query_tree_group(NODE_OR, group->variants));
		else if (group->finds && !requires_all && !builder->text.has_phrase)
			any = list_concat(any, group->variants);
		else
			optional = list_concat(optional, group->variants);
	all = lappend(all, query_tree_group(NODE_OR, any));
	return query_tree_group(NODE_AND, lappend(all, query_tree_optional(optional)));
}

SieveQuery *
search_build(Recipe *recipe)
{
	SearchBuilder builder = {.recipe = recipe, .text = typed_text_read(recipe)};
	const char *language = recipe->language != NULL ? language_name(recipe->language) : "";
	SearchHeader header = {0};
	const RelevanceGroup *groups;

	search_make_groups(&builder);
	groups = weigh_groups(&builder, &header.relevance);
	header.share_found = estimate_share(&builder);
	header.has_conditions =
		builder.text.conditions != NIL || (recipe->requires_all && builder.typed_groups > 1);
	return query_tree_flatten_search(make_tree(&builder), header, groups,
	                                 (Slice){language, strlen(language)},
	                                 recipe_print(recipe, builder.text.utf8));
}
