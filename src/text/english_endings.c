/*
 * english_endings.c
 *	  Rules out words as English forms without stemming them: each ending is a chain of a few
 *	  fragments.
 *
 * All the fragments are matched at once, by Shift-And, with a bit for each of their letters.
 */
#include "postgres.h"

#include "text/english_endings.h"

/* They have 64 letters at most. */
static const char fragments[] =
	"al at ant anc ab e ed er ent enc ful i ing ion iz ic iv it ism ib l ment ness or ous s y ";

static struct
{
	uint64 letters[UINT8_MAX + 1];
	uint64 firsts;
	uint64 lasts;
} bits;

static pg_noinline void
prepare_bits(void)
{
	uint64 bit = 1;

	for (const char *at = fragments; *at != '\0'; at++)
		if (*at != ' ')
		{
			bits.letters[(uint8) *at] |= bit;
			bits.firsts |= at == fragments || at[-1] == ' ' ? bit : 0;
			bits.lasts |= at[1] == ' ' ? bit : 0;
			bit <<= 1;
		}
}

bool
english_endings_fit(Slice word, Slice stem, size_t least, bool is_unfinished)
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

		state = (state << 1 & ~bits.firsts) | (may_end ? bits.firsts : 0);
		state &= bits.letters[(uint8) word.bytes[i]];
		is_in_stem = is_in_stem && i < stem.length && word.bytes[i] == stem.bytes[i];
		may_end = is_in_stem || is_doubled || (state & bits.lasts) != 0;
		if (!may_end && state == 0)
			return false;
	}
	return may_end || is_unfinished;
}
