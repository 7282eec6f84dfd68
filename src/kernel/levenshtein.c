/*
 * levenshtein.c
 *	  Generates and runs the parametric Levenshtein automaton (Schulz and Mihov, 2002).
 *
 * After j characters, only the pattern prefixes of j - k to j + k characters can be within k
 * edits. A state holds their distances, and the cost of each swap that is half read. The next
 * state depends on nothing but which of those 2k + 1 pattern characters equal the input, so
 * applying the recurrence to every such bit vector, from the start state on, lists all states.
 */
#include "kernel/levenshtein.h"

#include <string.h>

#include "kernel/utf8.h"

#define MAX_WIDTH (2 * LEVENSHTEIN_MAX_EDITS + 1)
#define MAX_STATES 256
#define DEAD_STATE 0

typedef struct Band
{
	uint8_t distance[MAX_WIDTH];
	uint8_t swap[MAX_WIDTH];
} Band;

typedef struct LevenshteinTable
{
	int state_count;
	bool has_one_edit[MAX_STATES]; /* or none, on some way to it */
	Band states[MAX_STATES];
	uint8_t next[MAX_STATES][1 << MAX_WIDTH];
} LevenshteinTable;

static LevenshteinTable tables[LEVENSHTEIN_MAX_EDITS];

static int
smaller(int a, int b)
{
	return a < b ? a : b;
}

static Band
band_step(const Band *old, int edits, unsigned equal)
{
	int width = 2 * edits + 1;
	Band band;

	memset(&band, edits + 1, sizeof(band));
	for (int i = 0; i < width; i++)
	{
		int cost = old->distance[i] + !(equal >> i & 1);

		if (i + 1 < width)
			cost = smaller(cost, old->distance[i + 1] + 1);
		if (i > 0)
			cost = smaller(cost, band.distance[i - 1] + 1);
		if (i > 0 && (equal >> (i - 1) & 1))
			cost = smaller(cost, old->swap[i]);
		band.distance[i] = (uint8_t) smaller(cost, edits + 1);
		if (equal >> (i + 1) & 1)
			band.swap[i] = (uint8_t) smaller(old->distance[i] + 1, edits + 1);
	}
	return band;
}

static uint8_t
state_number(LevenshteinTable *table, const Band *band)
{
	for (int i = 0; i < table->state_count; i++)
		if (memcmp(&table->states[i], band, sizeof(Band)) == 0)
			return (uint8_t) i;
	table->states[table->state_count] = *band;
	for (size_t i = 0; i < sizeof(band->distance); i++)
		table->has_one_edit[table->state_count] |= band->distance[i] <= 1;
	return (uint8_t) table->state_count++;
}

static void
generate(LevenshteinTable *table, int edits)
{
	Band band;

	memset(&band, edits + 1, sizeof(band));
	state_number(table, &band);
	for (int i = 0; i <= edits; i++)
		band.distance[edits + i] = (uint8_t) i;
	state_number(table, &band);

	for (int state = 0; state < table->state_count; state++)
		for (unsigned equal = 0; equal < 1U << (2 * edits + 1); equal++)
		{
			band = band_step(&table->states[state], edits, equal);
			table->next[state][equal] = state_number(table, &band);
		}
}

void
levenshtein_init(Levenshtein *automaton, const uint32_t *pattern, size_t length, int edits)
{
	LevenshteinTable *table = &tables[edits - 1];

	if (table->state_count == 0)
		generate(table, edits);
	*automaton = (Levenshtein){table, pattern, length, edits, 0, false};
}

/* For a state that has read so many characters. */
static inline bool
is_alive(const Levenshtein *automaton, uint8_t number, uint32_t read)
{
	return read <= automaton->careful ? automaton->table->has_one_edit[number]
	                                  : number != DEAD_STATE;
}

static inline bool
is_no_letter(uint32_t character)
{
	return character - '0' < 10 || character == '.' || character == '_';
}

bool
levenshtein_step(const Levenshtein *automaton, LevenshteinState *state, uint32_t character)
{
	unsigned equal = 0;

	for (int i = 0; i <= 2 * automaton->edits; i++)
	{
		/* Offsets before the pattern wrap around, and so fail the same test as those past it. */
		size_t offset = (size_t) state->read + i - automaton->edits;

		if (offset < automaton->length && automaton->pattern[offset] == character)
			equal |= 1U << i;
	}
	state->read++;
	state->number = automaton->table->next[state->number][equal];
	return is_alive(automaton, state->number, state->read) &&
	       !(automaton->only_letters && is_no_letter(character));
}

uint64_t
levenshtein_next_hint(const Levenshtein *automaton, LevenshteinState state)
{
	const uint8_t *next = automaton->table->next[state.number];
	uint64_t hint = 0;

	if (is_alive(automaton, next[0], state.read + 1))
		return UINT64_MAX;
	for (int i = 0; i <= 2 * automaton->edits; i++)
	{
		size_t offset = (size_t) state.read + i - automaton->edits;

		if (offset < automaton->length && is_alive(automaton, next[1U << i], state.read + 1))
			hint |= UINT64_C(1) << automaton->pattern[offset] % 64;
	}
	return hint;
}

int
levenshtein_distance(const Levenshtein *automaton, LevenshteinState state)
{
	size_t cell = automaton->length + automaton->edits - state.read;

	if (cell > 2 * (size_t) automaton->edits)
		return automaton->edits + 1;
	return automaton->table->states[state.number].distance[cell];
}

int
levenshtein_word_distance(const Levenshtein *automaton, const char *word, size_t length)
{
	const char *end = word + length;
	LevenshteinState state = LEVENSHTEIN_START;

	if (length + automaton->edits < automaton->length)
		return automaton->edits + 1;
	while (word < end)
		if (!levenshtein_step(automaton, &state, utf8_next(&word, end)))
			return automaton->edits + 1;
	return levenshtein_distance(automaton, state);
}
