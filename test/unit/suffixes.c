/*
 * suffixes.c
 *	  The right suffixes are kept, in order, and a search finds just those that it should.
 */
#include "kernel/suffixes.h"

#include "unit.h"

#define MAX_LENGTH 400
#define MIN_BYTES 3

typedef struct Sample
{
	char text[MAX_LENGTH];
	size_t length;
	uint32_t suffixes[MAX_LENGTH];
	uint32_t count;
	char sought[8];
} Sample;

static void
make_sample(Sample *sample)
{
	sample->length = 2 + random_below(MAX_LENGTH - 1);
	for (size_t i = 0; i < sample->length; i++)
		sample->text[i] = "aaabbb\xc3\xa9"[random_below(9)];
	sample->text[0] = sample->text[sample->length - 1] = '\0';
	sample->count =
		(uint32_t) suffixes_sort_inner(sample->text, sample->length, MIN_BYTES, sample->suffixes);
}

static bool
is_wanted(const Sample *sample, size_t offset)
{
	return strlen(sample->text + offset) >= MIN_BYTES && sample->text[offset - 1] != '\0' &&
	       sample->text[offset] != '\xa9';
}

static bool
suffixes_are_complete_and_sorted(void)
{
	for (int round = 0; round < 300; round++)
	{
		bool listed[MAX_LENGTH] = {false};
		Sample sample;

		make_sample(&sample);
		for (uint32_t i = 0; i < sample.count; i++)
		{
			EXPECT(!listed[sample.suffixes[i]]);
			EXPECT(i == 0 || strcmp(sample.text + sample.suffixes[i - 1],
			                        sample.text + sample.suffixes[i]) <= 0);
			listed[sample.suffixes[i]] = true;
		}
		for (size_t offset = 0; offset < sample.length; offset++)
			EXPECT(listed[offset] == is_wanted(&sample, offset));
	}
	return true;
}

static int
compare(void *state, uint32_t i)
{
	const Sample *sample = state;

	return strncmp(sample->text + sample->suffixes[i], sample->sought, strlen(sample->sought));
}

static bool
a_search_finds_the_whole_range(void)
{
	for (int round = 0; round < 1000; round++)
	{
		Sample sample = {.count = 0};
		uint32_t first;
		uint32_t end;

		make_sample(&sample);
		for (uint32_t i = 0, length = 1 + random_below(5); i < length; i++)
			sample.sought[i] = "aabbc"[random_below(5)];
		suffixes_search(sample.count, compare, &sample, &first, &end);
		for (uint32_t i = 0; i < sample.count; i++)
			EXPECT((compare(&sample, i) == 0) == (i >= first && i < end));
	}
	return true;
}

int
main(void)
{
	RUN(suffixes_are_complete_and_sorted);
	RUN(a_search_finds_the_whole_range);
	return unit_finish();
}
