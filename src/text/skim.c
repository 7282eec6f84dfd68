/*
 * skim.c
 *	  Passes over the text that cannot hold a match, to just before a literal or a character to
 *	  fold.
 */
#include "postgres.h"

#include "text/skim.h"
#include "text/terminal_codes.h"

/* For a place that is 0 until it has been looked for. */
static inline size_t
next_byte(size_t *place, Slice text, size_t offset, char byte)
{
	if (*place <= offset)
	{
		const char *found = memchr(text.bytes + offset, byte, text.length - offset);

		*place = found != NULL ? (size_t) (found - text.bytes) : text.length;
	}
	return *place;
}

static size_t
next_place(Skimmer *skimmer, Slice text, size_t offset)
{
	size_t plus = next_byte(&skimmer->plus, text, offset, '+');
	size_t escape = next_byte(&skimmer->escape, text, offset, ESCAPE);
	size_t nearest = Min(plus, escape);

	for (int i = 0; i < skimmer->count; i++)
	{
		if (skimmer->places[i] <= offset)
		{
			const char *found =
				needle_find(&skimmer->literals[i], text.bytes + offset, text.length - offset);

			skimmer->places[i] = found != NULL ? (size_t) (found - text.bytes) : text.length;
		}
		nearest = Min(nearest, skimmer->places[i]);
	}
	return nearest;
}

uint32
skimmer_pass_words(Skimmer *skimmer, WordReader *reader)
{
	Slice text = reader->text;
	size_t start = reader->offset;
	size_t end =
		start + ascii_prefix_length(text.bytes + start, next_place(skimmer, text, start) - start);

	uint32 words;

	skimmer->resume = end + 1;
	while (end > start && end < text.length && !is_ascii_separator(text.bytes[end - 1]))
		end--;
	reader->offset = end;
	words = end > start ? (uint32) ascii_words_count(text.bytes + start, end - start) : 0;
	reader->after_hangul &= words == 0;
	return words;
}
