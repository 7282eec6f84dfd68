/*
 * markdown_emphasis.c
 *	  CommonMark's rules for emphasis, and GitHub's for struck text.
 */
#include "postgres.h"

#include <utf8proc.h>

#include "markup/markdown_emphasis.h"
#include "text/scanning.h"
#include "kernel/utf8.h"

/*
 * By character, length modulo 3, and whether it can open. Closers of a class suit the same
 * openers.
 */
#define CLOSER_CLASSES (3 * 3 * 2)

/* A delimiter can open if a higher one follows it, and close if a higher one comes before it. */
typedef enum Neighbor
{
	NEIGHBOR_SPACE,
	NEIGHBOR_PUNCTUATION,
	NEIGHBOR_WORD
} Neighbor;

static Neighbor
neighbor_at(Slice text, size_t at)
{
	const char *bytes = text.bytes + at;
	utf8proc_category_t category;

	if (at == text.length || is_white_space(*bytes))
		return NEIGHBOR_SPACE;
	if (!IS_HIGHBIT_SET(*bytes))
		return is_ascii_punctuation(*bytes) ? NEIGHBOR_PUNCTUATION : NEIGHBOR_WORD;
	category = utf8proc_category((int32) utf8_next(&bytes, text.bytes + text.length));
	if (category >= UTF8PROC_CATEGORY_PC && category <= UTF8PROC_CATEGORY_PO)
		return NEIGHBOR_PUNCTUATION;
	return category == UTF8PROC_CATEGORY_ZS ? NEIGHBOR_SPACE : NEIGHBOR_WORD;
}

Delimiter
emphasis_read_delimiter(Slice text, size_t at)
{
	char character = text.bytes[at];
	uint32 length = (uint32) (skip_run(text, at, character) - at);
	Neighbor before =
		at > 0 ? neighbor_at(text, utf8_clip(text.bytes, at, at - 1)) : NEIGHBOR_SPACE;
	Neighbor after = neighbor_at(text, at + length);
	bool is_text = (character == '_' && before == NEIGHBOR_WORD && after == NEIGHBOR_WORD) ||
	               (character == '~' && length > 2);

	return (Delimiter){.length = length,
	                   .unmatched = length,
	                   .character = character,
	                   .can_open = !is_text && after != NEIGHBOR_SPACE && after >= before,
	                   .can_close = !is_text && before != NEIGHBOR_SPACE && before >= after};
}

static int
class_of(const Delimiter *closer)
{
	int character = closer->character == '*' ? 0 : closer->character == '_' ? 1 : 2;

	return (character * 3 + (int) (closer->length % 3)) * 2 + closer->can_open;
}

static bool
suits(const Delimiter *opener, const Delimiter *closer)
{
	if (opener->character != closer->character)
		return false;
	if (closer->character == '~')
		return opener->length == closer->length;
	return !(opener->can_close || closer->can_open) || (opener->length + closer->length) % 3 != 0 ||
	       closer->length % 3 == 0;
}

/* The openers that wait. Those below a class's floor have been tried in vain for that class. */
typedef struct Openers
{
	Delimiter **stack;
	size_t count;
	size_t floors[CLOSER_CLASSES];
} Openers;

static bool
close_emphasis(Openers *openers, Delimiter *closer)
{
	size_t *floor = &openers->floors[class_of(closer)];
	size_t height = openers->count;
	Delimiter *opener;
	uint32 used;

	while (height > *floor && !suits(openers->stack[height - 1], closer))
		height--;
	if (height == *floor)
	{
		*floor = openers->count;
		return false;
	}
	opener = openers->stack[height - 1];
	used = Min(opener->unmatched, closer->unmatched);
	opener->unmatched -= used;
	closer->unmatched -= used;
	openers->count = height - (opener->unmatched == 0);
	for (int i = 0; i < CLOSER_CLASSES; i++)
		openers->floors[i] = Min(openers->floors[i], openers->count);
	return true;
}

void
emphasis_match(Delimiter *delimiters, size_t count)
{
	Openers openers = {0};

	if (count < 2)
		return;
	openers.stack = palloc(count * sizeof(Delimiter *));
	for (Delimiter *next = delimiters; next < delimiters + count; next++)
	{
		while (next->can_close && next->unmatched > 0 && close_emphasis(&openers, next))
			CHECK_FOR_INTERRUPTS();
		if (next->can_open && next->unmatched > 0)
			openers.stack[openers.count++] = next;
	}
	pfree(openers.stack);
}
