/*
 * search_groups.c
 *	  Puts the typed words in groups, adds their other spellings and synonyms, and then what only
 *	  ranks.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "query/figures.h"
#include "query/search_groups.h"
#include "query/spellings.h"
#include "text/joiners.h"
#include "text/charset.h"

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

/* "i.e" is not looked for inside other words. It has too few letters for an index to go by. */
#define MIN_JOINED_PIECE 5

/* Past this many terms, no variants are added that were not typed. */
#define MAX_TERMS (2 * QUERY_MAX_WORDS)

static Group *
add_group(SearchBuilder *builder, const TypedWord *first, const TypedWord *last, float importance)
{
	Group *group = vector_add(&builder->groups);

	CHECK_FOR_INTERRUPTS();
	*group =
		(Group){.first = first, .last = last, .importance = importance, .finds = importance == 1};
	group->is_needed = group->finds && !first->is_quoted;
	return group;
}

static void
add_variant(SearchBuilder *builder, Group *group, List *terms, uint8 share)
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
add_exact_group(SearchBuilder *builder, const TypedWord *first, const TypedWord *last,
                float importance)
{
	Group *group = add_group(builder, first, last, importance);

	add_variant(builder, group, terms_between(first, last), SHARE_ONE);
	group->rows = figure_of_exact(builder->recipe, terms_between(first, last));
}

/* The synonym's last typed word, if the first is this one; otherwise NULL. */
static const TypedWord *
synonym_end(const SearchBuilder *builder, List *key, const TypedWord *word)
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
has_synonym(const SearchBuilder *builder, const TypedWord *word)
{
	ListCell *cell;

	foreach (cell, builder->recipe->synonyms)
		if (slice_equals(((Synonym *) lfirst(cell))->typed, word->term->pattern))
			return ((Synonym *) lfirst(cell))->is_used = true;
	return false;
}

static void
add_word_group(SearchBuilder *builder, const TypedWord *word, bool is_prefix)
{
	Recipe *recipe = builder->recipe;
	Group *group = add_group(builder, word, word, 1);
	ParsedTerm term = *word->term;
	Figure figure;
	ListCell *cell;

	term.reach = typed_word_inflects(recipe, &term) ? REACH_FORMS : 0;
	if (term.pattern.length >= MIN_JOINED_PIECE || !word_has_joiner(term.pattern))
		term.reach |= REACH_PIECES;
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
is_unfinished(const SearchBuilder *builder, const TypedWord *word)
{
	return builder->recipe->has_prefix && builder->text.ends_in_word &&
	       word == vector_last(&builder->text.words);
}

static bool
is_stop_word(const SearchBuilder *builder, const TypedWord *word)
{
	return !is_unfinished(builder, word) && !word->term->has_sign && !has_synonym(builder, word) &&
	       figure_is_stop_word(builder->recipe, word->term->pattern);
}

/* Where there are no spaces, each pair of characters is a word. So is a name with its sign. */
static void
add_typed_groups(SearchBuilder *builder)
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
		else if (!word->term->unspaced && !is_stop_word(builder, word))
			add_word_group(builder, word, is_unfinished(builder, word));
		else if (word->term->unspaced || has_only_stop_words || word->is_quoted)
			add_exact_group(builder, word, word, 1);
		else if (builder->text.words.count <= FEW_WORDS)
			add_exact_group(builder, word, word, STOP_WORD_WEIGHT);
	builder->typed_groups = builder->groups.count;
}

/* Lets other words stand for each of the groups within some typed words. */
static bool
add_alternative(SearchBuilder *builder, const TypedWord *first, const TypedWord *last,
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
add_joins_of(SearchBuilder *builder, const TypedWord *first, int count)
{
	ListCell *cell;

	foreach (cell, spellings_of_words(builder->recipe, first, count))
		add_alternative(builder, first, first + count - 1, *(OtherSpelling *) lfirst(cell),
		                SPELLING_SHARE);
}

/* Of each two words, and of all those that were typed with no space. */
static void
add_joins(SearchBuilder *builder)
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
add_synonym(SearchBuilder *builder, Synonym *synonym)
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
add_beginning(SearchBuilder *builder, const TypedWord *word, double rows_of_word)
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
	term.reach = word_has_joiner(term.pattern) ? 0 : REACH_LETTERS;
	term.pattern =
		charset_trim_split_ends(term.pattern, (Slice){term.pattern.bytes, at - term.pattern.bytes});
	group = add_group(builder, word, word,
	                  has_language ? BEGINNING_WEIGHT : BEGINNING_WEIGHT_WITHOUT_LANGUAGE);
	group->rows = figure_of_beginning(builder->recipe, &term);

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
add_ranking_groups(SearchBuilder *builder)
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

void
search_make_groups(SearchBuilder *builder)
{
	ListCell *cell;

	vector_init(&builder->groups);
	add_typed_groups(builder);
	foreach (cell, builder->recipe->synonyms)
		add_synonym(builder, lfirst(cell));
	add_joins(builder);
	add_ranking_groups(builder);
}
