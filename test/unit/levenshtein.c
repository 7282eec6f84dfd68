/*
 * levenshtein.c
 *	  The automaton agrees with the distance table.
 */
#include "kernel/levenshtein.h"

#include "unit.h"

#define MAX_LENGTH 24

typedef struct Word
{
	uint32_t codes[MAX_LENGTH];
	int length;
} Word;

static int
least(int a, int b)
{
	return a < b ? a : b;
}

/* Optimal string alignment. *nearest gets the least distance of b to any prefix of a. */
static int
table_distance(const Word *a, const Word *b, int *nearest)
{
	int table[MAX_LENGTH + 1][MAX_LENGTH + 1] = {{0}};

	*nearest = MAX_LENGTH;
	for (int i = 0; i <= a->length; i++)
	{
		for (int j = 0; j <= b->length; j++)
		{
			int cost = i + j;

			if (i > 0 && j > 0)
				cost = least(least(table[i - 1][j], table[i][j - 1]) + 1,
				             table[i - 1][j - 1] + (a->codes[i - 1] != b->codes[j - 1]));
			if (i > 1 && j > 1 && a->codes[i - 1] == b->codes[j - 2] &&
			    a->codes[i - 2] == b->codes[j - 1])
				cost = least(cost, table[i - 2][j - 2] + 1);
			table[i][j] = cost;
		}
		*nearest = least(*nearest, table[i][b->length]);
	}
	return table[a->length][b->length];
}

static bool
agrees(const Word *pattern, const Word *word)
{
	int nearest;
	int distance = table_distance(pattern, word, &nearest);

	for (int edits = 1; edits <= LEVENSHTEIN_MAX_EDITS; edits++)
	{
		LevenshteinState state = LEVENSHTEIN_START;
		Levenshtein automaton;
		bool alive = true;

		levenshtein_init(&automaton, pattern->codes, pattern->length, edits);
		for (int i = 0; i < word->length; i++)
			alive = levenshtein_step(&automaton, &state, word->codes[i]);
		EXPECT(levenshtein_distance(&automaton, state) == least(distance, edits + 1));
		EXPECT(alive == (nearest <= edits));
	}
	return true;
}

/* The words over three letters, shortest first. */
static Word
nth_word(int number)
{
	Word word = {.length = 0};

	for (; number > 0; number = (number - 1) / 3)
		word.codes[word.length++] = 'a' + (number - 1) % 3;
	return word;
}

static bool
every_pair_of_short_words(void)
{
	for (int i = 0; i < 364; i++)
		for (int j = 0; j < 1093; j++)
		{
			Word pattern = nth_word(i);
			Word word = nth_word(j);

			EXPECT(agrees(&pattern, &word));
		}
	return true;
}

static bool
long_words_with_a_few_changes(void)
{
	for (int round = 0; round < 50000; round++)
	{
		Word pattern = {.length = 8 + (int) random_below(MAX_LENGTH - 8)};
		Word word = {.length = 0};

		for (int i = 0; i < pattern.length; i++)
			pattern.codes[i] = 0x4E00 + random_below(5);
		for (int i = 0; i < pattern.length && word.length<MAX_LENGTH; i += random_below(20)> 0)
			if (random_below(20) > 0)
				word.codes[word.length++] =
					pattern.codes[random_below(20) > 0 || i == 0 ? i : i - 1];
		EXPECT(agrees(&pattern, &word));
	}
	return true;
}

static bool
utf8_is_read_by_character(void)
{
	static const uint32_t pattern[] = {0x6771, 0x4EAC, 0x90FD};
	Levenshtein automaton;

	levenshtein_init(&automaton, pattern, 3, 2);
	EXPECT(levenshtein_word_distance(&automaton, "京東都", 9) == 1);
	EXPECT(levenshtein_word_distance(&automaton, "都", 3) == 2);
	EXPECT(levenshtein_word_distance(&automaton, "abc", 3) == 3);
	return true;
}

int
main(void)
{
	RUN(every_pair_of_short_words);
	RUN(long_words_with_a_few_changes);
	RUN(utf8_is_read_by_character);
	return unit_finish();
}
