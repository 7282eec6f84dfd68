/*
 * figures.c
 *	  Asks the statistics, and decides from them which words may be misspelled or split.
 */
#include "postgres.h"

#include "query/figures.h"

/* The fewest letters for one edit and for two. With no statistics, any word may be right. */
static const size_t letters_if_absent[] = {3, 6};
static const size_t letters_if_unknown[] = {5, 9};

/* A word in n rows is a misspelling of one in this many times n to the power of 1.5. */
#define FAR_COMMONER 10
#define MIN_LETTERS_IF_PRESENT 4

/* Short words are near to others by chance. */
#define MIN_LETTERS_OF_LONG 6
#define SHORT_WORD_CAUTION 3

/* A phrase is tried on this many rows of its rarest word. */
#define SAMPLED_ROWS 256

/*
 * Most cuts of a word give two other words by chance, and a phrase of common words is slow to find.
 * So unless the word is absent or a part is rare, a split has to be a usual spelling: in this share
 * of the rows of the word, and of those of its rarest part. A smaller sample shows that.
 */
#define USUAL_SHARE (1.0 / 16)
#define MANY_ROWS 32
#define QUICKLY_SAMPLED_ROWS 32

/* If the word is absent, a split is tried even if the sample missed it, unless its parts are
 * common. */
#define MAX_UNSEEN_ROWS 1024

#define LEAST_RARITY 1e-4

bool
word_has_digit(Slice word)
{
	for (size_t i = 0; i < word.length; i++)
		if (word.bytes[i] >= '0' && word.bytes[i] <= '9')
			return true;
	return false;
}

static Slice
make_key(const char *before, Slice word, const char *after)
{
	char *key = palloc(strlen(before) + word.length + strlen(after) + 1);
	char *end = stpcpy(key, before);

	memcpy(end, word.bytes, word.length);
	return (Slice){key, stpcpy(end + word.length, after) - key};
}

static Slice
exact_key(List *terms)
{
	StringInfoData key;

	initStringInfo(&key);
	appendStringInfoChar(&key, '=');
	words_spell(terms, &key);
	return (Slice){key.data, key.len};
}

/* False if the figure has yet to be worked out. */
static bool
look_up(const Recipe *recipe, Slice key, Figure *figure)
{
	const Figure *known = recipe_figure(recipe, key);

	*figure = known != NULL ? *known : (Figure){0};
	return known != NULL || !recipe->is_new;
}

bool
figure_is_stop_word(Recipe *recipe, Slice word)
{
	Figure figure;

	if (!look_up(recipe, word, &figure) && recipe->language != NULL &&
	    language_has_stop_word(recipe->language, word))
		figure = recipe_set_figure(recipe, word, (Figure){.is_stop_word = true});
	return figure.is_stop_word;
}

static int
edits_for(size_t letters, const size_t least[2])
{
	return (letters >= least[0]) + (letters >= least[1]);
}

static Figure
allow_for_typo(Statistics *statistics, Slice word, double rows)
{
	size_t letters = utf8_count(word.bytes, word.length);
	int most_edits =
		rows > 0 ? letters >= MIN_LETTERS_IF_PRESENT : edits_for(letters, letters_if_absent);

	for (int edits = 1; edits <= most_edits; edits++)
	{
		double near = statistics->count_near(
			statistics, word, edits,
			Max(FAR_COMMONER * (letters < MIN_LETTERS_OF_LONG ? SHORT_WORD_CAUTION : 1) * rows *
		            sqrt(rows),
		        1));

		if (near > 0)
			return (Figure){.rows = near + rows, .edits = edits};
	}

	/* Another shard or partition, or a later row, can have what these rows lack. */
	if (rows == 0 && statistics->is_sample)
		return (Figure){.edits = edits_for(letters, letters_if_unknown)};
	return (Figure){.rows = rows, .edits = rows == 0 && letters >= letters_if_unknown[0]};
}

Figure
figure_of_word(Recipe *recipe, const ParsedTerm *term, bool is_prefix, bool may_be_typo)
{
	Statistics *statistics = recipe->statistics;
	Slice word = term->pattern;
	Slice key = is_prefix ? make_key("", word, "*") : word;
	Figure figure;

	may_be_typo &=
		recipe->allows_typos && !term->unspaced && !term->has_sign && !word_has_digit(word);
	if (look_up(recipe, key, &figure))
		return figure;
	if (statistics == NULL)
		figure.edits =
			may_be_typo ? edits_for(utf8_count(word.bytes, word.length), letters_if_unknown) : 0;
	else
	{
		figure.rows = statistics->count_word(statistics, word, term->reach, is_prefix);
		if (may_be_typo)
			figure = allow_for_typo(statistics, word, figure.rows);
	}
	return recipe_set_figure(recipe, key, figure);
}

double
figure_of_exact(Recipe *recipe, List *terms)
{
	Statistics *statistics = recipe->statistics;
	Figure figure;

	if (recipe->rows == 0)
		return 1;

	/* Most that are asked about are absent, and need no key. */
	if (recipe->is_new && list_length(terms) == 1)
	{
		figure = (Figure){.rows = statistics->count_word(
							  statistics, ((ParsedTerm *) linitial(terms))->pattern, 0, false)};
		figure.rows = Max(figure.rows, statistics->is_sample);
		return figure.rows > 0 ? recipe_set_figure(recipe, exact_key(terms), figure).rows : 0;
	}
	if (look_up(recipe, exact_key(terms), &figure))
		return figure.rows;
	figure.rows = statistics->count_phrase(statistics, terms, SAMPLED_ROWS, false);
	return recipe_set_figure(recipe, exact_key(terms), figure).rows;
}

/* This sets a figure, or a later use of the phrase would give the split one. */
static double
rule_out(Recipe *recipe, List *terms)
{
	return recipe_set_figure(recipe, exact_key(terms), (Figure){0}).rows;
}

double
figure_of_split(Recipe *recipe, List *terms, double rows_whole)
{
	Statistics *statistics = recipe->statistics;
	bool has_to_be_usual = rows_whole >= MANY_ROWS;
	double fewest = recipe->rows;
	double rows;

	if (statistics == NULL || list_length(terms) == 1)
		return figure_of_exact(recipe, terms);

	if (statistics->is_sample && rows_whole == 0)
		return recipe_set_figure(recipe, exact_key(terms), (Figure){.rows = 1}).rows;

	/* The first part is the likeliest to be a word. */
	for (int i = list_length(terms); i-- > 0;)
	{
		rows = statistics->count_word(statistics, ((ParsedTerm *) list_nth(terms, i))->pattern, 0,
		                              false);
		fewest = Min(fewest, rows);
		if (rows == 0)
			return 0;
		if (has_to_be_usual && rows < rows_whole * USUAL_SHARE)
			return rule_out(recipe, terms);
	}
	has_to_be_usual |= rows_whole > 0 && fewest > SAMPLED_ROWS;
	rows = statistics->count_phrase(
		statistics, terms, has_to_be_usual ? QUICKLY_SAMPLED_ROWS : SAMPLED_ROWS, has_to_be_usual);
	if (has_to_be_usual && rows < Max(rows_whole, fewest) * USUAL_SHARE)
		rows = 0;

	if (rows_whole == 0 && fewest > SAMPLED_ROWS && fewest <= MAX_UNSEEN_ROWS)
		rows = fmax(rows, 1);
	return recipe_set_figure(recipe, exact_key(terms), (Figure){.rows = rows}).rows;
}

Cuts
figure_cuts(Recipe *recipe, Slice word, double rows)
{
	return recipe->statistics != NULL && !(recipe->statistics->is_sample && rows == 0)
	           ? recipe->statistics->find_cuts(recipe->statistics, word)
	           : (Cuts){PG_UINT64_MAX, PG_UINT64_MAX};
}

double
figure_of_beginning(Recipe *recipe, const ParsedTerm *beginning)
{
	Slice key = make_key("=", beginning->pattern, "*");
	Figure figure;

	if (recipe->rows == 0)
		return 1;
	if (look_up(recipe, key, &figure))
		return figure.rows;
	figure.rows = recipe->statistics->count_word(recipe->statistics, beginning->pattern,
	                                             beginning->reach, true);
	return recipe_set_figure(recipe, key, figure).rows;
}

float
figure_rarity(const Recipe *recipe, double rows)
{
	if (recipe->rows == 0)
		return 1;
	rows = Min(rows, recipe->rows);

	/* Rounded, so that a logarithm's last bit does not differ between two servers. */
	return (float) (rint(log1p((recipe->rows - rows + 0.5) / (rows + 0.5)) / LEAST_RARITY + 0.5) *
	                LEAST_RARITY);
}
