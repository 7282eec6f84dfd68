/*
 * skim.h
 *	  Moves a word reader past ASCII words that have none of a few literals, and counts them.
 */
#ifndef SIEVE_TEXT_SKIM_H
#define SIEVE_TEXT_SKIM_H

#include "kernel/needle.h"
#include "text/tokenizer.h"

#define MAX_SKIMMED_LITERALS 6

/* With no literals, it passes over nothing. */
typedef struct Skimmer
{
	int count;
	Needle literals[MAX_SKIMMED_LITERALS];

	/* For the text in hand. */
	size_t places[MAX_SKIMMED_LITERALS]; /* where each occurs next; 0 until it is looked for */
	size_t plus;                         /* the same for '+', which can be a word */
	size_t escape;                       /* and for the start of a terminal code */
	size_t resume;                       /* up to here, words have to be read */
} Skimmer;

static inline void
skimmer_start(Skimmer *skimmer)
{
	memset(skimmer->places, 0, sizeof(skimmer->places));
	skimmer->plus = skimmer->escape = 0;
	skimmer->resume = skimmer->count > 0 ? 0 : SIZE_MAX;
}

extern uint32 skimmer_pass_words(Skimmer *skimmer, WordReader *reader);

/* To be called before each word is read. Returns how many words it has passed over. */
static inline uint32
skimmer_skip(Skimmer *skimmer, WordReader *reader)
{
	if (reader->offset < skimmer->resume || reader->queued > 0)
		return 0;
	return skimmer_pass_words(skimmer, reader);
}

#endif
