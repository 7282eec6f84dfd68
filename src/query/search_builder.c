/*
 * search_builder.c
 *	  Puts the typed words in groups, gives each its variants and weight, and makes a tree of them.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "query/figures.h"
#include "query/search_builder.h"
#include "query/spellings.h"

/* The bonuses are shares of the words' weights; see kernel/relevance.h. */
#define ADJACENT_BONUS 0.15F
#define CLOSE_BONUS 0.25F
#define TITLE_BONUS 0.75F

/* What stands for a typed word counts for less than the word. */
#define SPELLING_SHARE 14
#define SYNONYM_SHARE 13

/* Words that start alike are often related. With no language, that takes the place of stems. */
#define BEGINNING_LETTERS 6
#define BEGINNING_WEIGHT 0.4F
#define BEGINNING_LETTERS_WITHOUT_LANGUAGE 5
#define BEGINNING_WEIGHT_WITHOUT_LANGUAGE 0.8F

/* A Chinese character or a Korean syllable means something by itself. */
#define CHARACTER_WEIGHT 0.8F

/* Stop words count only in the shortest searches, such as "vitamin a". */
#define STOP_WORD_WEIGHT 0.1F
#define FEW_WORDS 3

/* Past this many terms, no variants are added that were not typed. */
#define MAX_TERMS (2 * QUERY_MAX_WORDS)

typedef struct Group
{
	const TypedWord *first; /* the words that it stands for */
	const TypedWord *last;
	List *variants; /* of QueryTree */
	double rows;
	float importance; /* below 1 if it only ranks */
	bool finds;
	bool is_needed; /* when all the words are required */
} Group;

typedef struct Builder
{
	Recipe *recipe;
	TypedText text;
	VECTOR(Group) groups;
	size_t typed_groups;
	int terms;
} Builder;

static bool
uses_signal(const Builder *builder, Signal signal)
{
	return (builder->recipe->without & 1U << signal) == 0;
}

static Group *
add_group(Builder *builder, const TypedWord *first, const TypedWord *last, float importance)
{
	Group *group = vector_add(&builder->groups);

	CHECK_FOR_INTERRUPTS();
	*group =
		(Group){.first = first, .last = last, .importance = importance, .finds = importance == 1};
	group->is_needed = group->finds && !first->is_quoted;
	return group;
}

static void
add_variant(Builder *builder, Group *group, List *terms, uint8 share)
{
	TermUse use = {(uint16) (group - builder->groups.items), share, group->variants == NIL};

	if (group->variants != NIL && builder->terms + list_length(terms) > MAX_TERMS)
		return;
	builder->terms += list_length(terms);
	group->variants = lappend(group->variants, typed_phrase(terms, group->first->scope, use));
}

static List *
terms_between(const TypedWord *first, const TypedWord *last)
{
	List *terms = NIL;

	for (const TypedWord *word = first; word <= last; word++)
		terms = lappend(terms, word->term);
	return terms;
}

static void
add_exact_group(Builder *builder, const TypedWord *first, const TypedWord *last, float importance)
{
	Group *group = add_group(builder, first, last, importance);

	add_variant(builder, group, terms_between(first, last), SHARE_ONE);
	group->rows = figure_of_exact(builder->recipe, terms_between(first, last));
}

/* The synonym's last typed word, if the first is this one; otherwise NULL. */
static const TypedWord *
synonym_end(const Builder *builder, List *key, const TypedWord *word)
{
	ListCell *cell;

	if (list_length(key) == 0 ||
	    word + list_length(key) > builder->text.words.items + builder->text.words.count)
		return NULL;
	foreach (cell, key)
		if (!slice_equals(((ParsedTerm *) lfirst(cell))->pattern, (word++)->term->pattern))
			return NULL;
	return word - 1;
}

static bool
has_synonym(const Builder *builder, const TypedWord *word)
{
	ListCell *cell;

	foreach (cell, builder->recipe->synonyms)
		if (slice_equals(((Synonym *) lfirst(cell))->typed, word->term->pattern))
			return ((Synonym *) lfirst(cell))->is_used = true;
	return false;
}

static void
add_word_group(Builder *builder, const TypedWord *word, bool is_prefix)
{
	Recipe *recipe = builder->recipe;
	Group *group = add_group(builder, word, word, 1);
	ParsedTerm term = *word->term;
	Figure figure;
	ListCell *cell;

	term.reach = (typed_word_inflects(recipe, &term) ? REACH_FORMS : 0) | REACH_PIECES;
	figure =
		figure_of_word(recipe, &term, is_prefix, !word->is_quoted && !has_synonym(builder, word));
	parsed_term_loosen(&term, is_prefix ? TIER_PREFIX : TIER_EXACT, figure.edits);
	add_variant(builder, group, list_make1(&term), SHARE_ONE);
	group->rows = figure.rows;
	term.pattern = word->term->pattern;
	if (word->is_quoted || builder->terms > MAX_TERMS)
		return;
	foreach (cell, spellings_of_word(recipe, &term, figure.edits > 0 ? 0 : figure.rows))
	{
		const OtherSpelling *spelling = lfirst(cell);

		add_variant(builder, group, spelling->terms, SPELLING_SHARE);
		group->rows = Max(group->rows, spelling->rows);
	}
}

static bool
is_unfinished(const Builder *builder, const TypedWord *word)
{
	return builder->recipe->has_prefix && builder->text.ends_in_word &&
	       word == vector_last(&builder->text.words);
}

static bool
is_stop_word(const Builder *builder, const TypedWord *word)
{
	return !is_unfinished(builder, word) && !word->term->has_sign && !has_synonym(builder, word) &&
	       figure_is_stop_word(builder->recipe, word->term->pattern);
}

/* Where there are no spaces, each pair of characters is a word. So is a name with its sign. */
static void
add_typed_groups(Builder *builder)
{
	const TypedWord *words = builder->text.words.items;
	const TypedWord *end = words + builder->text.words.count;
	bool has_only_stop_words = true;

	for (const TypedWord *word = words; word < end; word++)
		has_only_stop_words &= is_stop_word(builder, word);
	for (const TypedWord *word = words; word < end; word++)
		if (word + 1 < end && word[1].term->joined)
			add_exact_group(builder, word, word + 1, 1);
		else if (word->term->joined)
			continue;
		else if (word->term->unspaced)
			add_exact_group(builder, word, word, 1);
		else if (!is_stop_word(builder, word))
			add_word_group(builder, word, is_unfinished(builder, word));
		else if (has_only_stop_words || word->is_quoted)
			add_exact_group(builder, word, word, 1);
		else if (builder->text.words.count <= FEW_WORDS)
			add_exact_group(builder, word, word, STOP_WORD_WEIGHT);
	builder->typed_groups = builder->groups.count;
}

/* Lets other words stand for each of the groups within some typed words. */
static bool
add_alternative(Builder *builder, const TypedWord *first, const TypedWord *last,
                OtherSpelling other, uint8 share)
{
	bool is_used = false;

	for (Group *group = builder->groups.items;
	     group < builder->groups.items + builder->typed_groups; group++)
		if (group->first >= first && group->last <= last && group->finds)
		{
			add_variant(builder, group, other.terms, share);
			group->rows = Max(group->rows, other.rows);
			is_used = true;
		}
	return is_used;
}

static void
add_joins_of(Builder *builder, const TypedWord *first, int count)
{
	ListCell *cell;

	foreach (cell, spellings_of_words(builder->recipe, first, count))
		add_alternative(builder, first, first + count - 1, *(OtherSpelling *) lfirst(cell),
		                SPELLING_SHARE);
}

/* Of each two words, and of all those that were typed with no space. */
static void
add_joins(Builder *builder)
{
	const TypedWord *words = builder->text.words.items;

	for (size_t i = 1, chunk_start = 0;
	     i <= builder->text.words.count && builder->terms <= MAX_TERMS; i++)
	{
		bool is_word = i < builder->text.words.count;

		/* "log in" is login, but "in visible" is not invisible. */
		if (is_word && !words[i].is_quoted && !words[i - 1].is_quoted &&
		    (words[i].chunk == words[i - 1].chunk || !is_stop_word(builder, &words[i - 1])))
			add_joins_of(builder, &words[i - 1], 2);
		if (is_word && words[i].chunk == words[chunk_start].chunk)
			continue;
		if (i - chunk_start > 2 && !words[chunk_start].is_quoted)
			add_joins_of(builder, &words[chunk_start], (int) (i - chunk_start));
		chunk_start = i;
	}
}

static void
add_synonym(Builder *builder, Synonym *synonym)
{
	Recipe *recipe = builder->recipe;
	List *key = words_read(synonym->typed);

	for (size_t i = 0; i < builder->text.words.count; i++)
	{
		const TypedWord *first = &builder->text.words.items[i];
		const TypedWord *last = synonym_end(builder, key, first);
		OtherSpelling other = {last != NULL && !first->is_quoted ? words_read(synonym->other) : NIL,
		                       0};

		if (other.terms == NIL)
			continue;
		other.rows = figure_of_exact(recipe, other.terms);
		if (list_length(other.terms) == 1 && typed_word_inflects(recipe, linitial(other.terms)))
			((ParsedTerm *) linitial(other.terms))->reach = REACH_FORMS;
		add_alternative(builder, first, last, other, SYNONYM_SHARE);
		synonym->is_used = true;
	}
}

static void
add_beginning(Builder *builder, const TypedWord *word, double rows_of_word)
{
	ParsedTerm term = *word->term;
	const char *at = term.pattern.bytes;
	const char *end = at + term.pattern.length;
	bool has_language = builder->recipe->language != NULL;
	size_t letters = has_language ? BEGINNING_LETTERS : BEGINNING_LETTERS_WITHOUT_LANGUAGE;
	Group *group;

	if (term.unspaced || term.has_sign || word_has_digit(term.pattern) ||
	    utf8_count(at, end - at) < letters)
		return;
	for (size_t i = 0; i < letters; i++)
		utf8_next(&at, end);
	term.pattern.length = at - term.pattern.bytes;
	group = add_group(builder, word, word,
	                  has_language ? BEGINNING_WEIGHT : BEGINNING_WEIGHT_WITHOUT_LANGUAGE);
	group->rows = figure_of_beginning(builder->recipe, term.pattern);

	/* A misspelling's beginning is rare, but that does not make it important. */
	group->rows = Max(group->rows, rows_of_word);
	parsed_term_loosen(&term, TIER_PREFIX, 0);
	add_variant(builder, group, list_make1(&term), SHARE_ONE);
}

static bool
is_meaningful_character(Slice word)
{
	const char *at = word.bytes;

	return utf8_next(&at, at + word.length) >= 0x3400;
}

static void
add_ranking_groups(Builder *builder)
{
	const TypedWord *end = builder->text.words.items + builder->text.words.count;

	for (size_t i = 0; i < builder->typed_groups && uses_signal(builder, SIGNAL_BEGINNINGS); i++)
		if (builder->groups.items[i].finds)
			add_beginning(builder, builder->groups.items[i].first, builder->groups.items[i].rows);
	for (const TypedWord *word = builder->text.words.items;
	     word < end && uses_signal(builder, SIGNAL_CHARACTERS); word++)
		if ((word->term->joined || (word + 1 < end && word[1].term->joined)) &&
		    word->term->unspaced && is_meaningful_character(word->term->pattern))
			add_exact_group(builder, word, word, CHARACTER_WEIGHT);
}

/* The group before it that finds rows. A stop word that has none takes the one after. */
static size_t
neighbour_of(const Builder *builder, size_t number)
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

static RelevanceGroup *
weigh_groups(const Builder *builder, Relevance *relevance)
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
		                     (uint16) neighbour, (int8) Min(offset, CLOSE_WORDS), groups[i].finds};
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
estimate_share(const Builder *builder)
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
		if (group->first->is_quoted || (recipe->requires_all && group->finds))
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
make_tree(const Builder *builder)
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
	Builder builder = {.recipe = recipe, .text = typed_text_read(recipe)};
	const char *language = recipe->language != NULL ? language_name(recipe->language) : "";
	SearchHeader header = {0};
	const RelevanceGroup *groups;
	ListCell *cell;

	vector_init(&builder.groups);
	add_typed_groups(&builder);
	foreach (cell, recipe->synonyms)
		add_synonym(&builder, lfirst(cell));
	add_joins(&builder);
	add_ranking_groups(&builder);
	groups = weigh_groups(&builder, &header.relevance);
	header.share_found = estimate_share(&builder);
	header.has_conditions =
		builder.text.conditions != NIL || (recipe->requires_all && builder.typed_groups > 1);
	return query_tree_flatten_search(make_tree(&builder), header, groups,
	                                 (Slice){language, strlen(language)},
	                                 recipe_print(recipe, builder.text.utf8));
}
