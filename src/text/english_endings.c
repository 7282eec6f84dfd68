/*
 * english_endings.c
 *	  Rules out words as English forms without stemming them: each ending is a chain of a few
 *	  fragments.
 *
 * All the fragments are matched at once, by Shift-And, with a bit for each of their letters.
 */
#include "postgres.h"

#include "text/english_endings.h"

/* They have 64 letters at most. Only those before the bar can follow a short stem. */
static const char fragments[] =
	"e ed ful i ing l ness s y | al at ant anc ab er ent enc ion iz ic iv it ism ib ment or ous ";

static struct
{
	uint64 letters[UINT8_MAX + 1];
	uint64 firsts;
	uint64 firsts_if_short;
	uint64 lasts;
} bits;

static pg_noinline void
prepare_bits(void)
{
	uint64 bit = 1;

	for (const char *at = fragments; *at != '\0'; at++)
		if (*at == '|')
			bits.firsts_if_short = bits.firsts;
		else if (*at != ' ')
		{
			bits.letters[(uint8) *at] |= bit;
			bits.firsts |= at == fragments || at[-1] == ' ' ? bit : 0;
			bits.lasts |= at[1] == ' ' ? bit : 0;
			bit <<= 1;
		}
}

bool
english_stem_is_short(Slice stem)
{
	int syllables = 0;

	for (size_t i = 1; i < stem.length; i++)
		syllables +=
			strchr("aeiouy", stem.bytes[i - 1]) != NULL && strchr("aeiou", stem.bytes[i]) == NULL;
	return syllables < 2;
}

bool
english_endings_fit(Slice word, Slice stem, bool stem_is_short, size_t least, bool is_unfinished)
{
	bool is_in_stem = true;
	bool may_end = true; /* a fragment or the stem */
	uint64 state = 0;

	if (unlikely(bits.firsts == 0))
		prepare_bits();

	/* A stem's last letter gives way only to those of "making" and "library". */
	if (least < Min(word.length, stem.length) && word.bytes[least] != stem.bytes[least] &&
	    word.bytes[least] != 'i' && word.bytes[least] != 'y')
		return false;
	for (size_t i = least; i < word.length; i++)
	{
		bool is_doubled = is_in_stem && word.bytes[i] == word.bytes[i - 1]; /* as in "running" */

		state = (state << 1 & ~bits.firsts) | (!may_end                      ? 0
		                                       : is_in_stem && stem_is_short ? bits.firsts_if_short
		                                                                     : bits.firsts);
		state &= bits.letters[(uint8) word.bytes[i]];
		is_in_stem = is_in_stem && i < stem.length && word.bytes[i] == stem.bytes[i];
		may_end = is_in_stem || is_doubled || (state & bits.lasts) != 0;
		if (!may_end && state == 0)
			return false;
	}
	return may_end || is_unfinished;
}
