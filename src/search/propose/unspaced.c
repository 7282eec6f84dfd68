/*
 * unspaced.c
 *	  Makes a group of each pair of characters, and says which of them find rows.
 *
 * A search for all its words needs each character in one of its two pairs, since a word can end on
 * either side of it. Two letters of a phonetic script meet by chance, so in a search for any word
 * they only rank, and three or four find.
 */
#include "postgres.h"

#include <utf8proc.h>

#include "search/propose/unspaced.h"
#include "text/hangul.h"
#include "text/scripts.h"

/* A Chinese character or a Korean syllable means something by itself. */
#define CHARACTER_WEIGHT 0.8F
#define SYLLABLE_WEIGHT 1.0F

/* A Korean word's meaning comes first, and from its third pair on it is mostly grammar. */
#define SECOND_PAIR_WEIGHT 0.5F

/* Particles and endings are written in hiragana. A word in katakana has many pairs. */
#define GRAMMAR_WEIGHT 0.3F
#define KATAKANA_WEIGHT 0.6F

/* They are there to find rows, which their pairs then rank. */
#define WINDOW_WEIGHT 0.1F
#define SHORT_WINDOW 3
#define LONG_WINDOW 4
#define MIN_LETTERS_FOR_LONG_WINDOW 6

/* A longer text finds nearly every row anyway. */
#define MAX_WORDS_FOR_WINDOWS 1024

#define MAX_RESPELLINGS 6

static uint32
code_of(const ParsedTerm *term)
{
	const char *at = term->pattern.bytes;

	return utf8_next(&at, at + term->pattern.length);
}

static ParsedTerm *
with_code(const ParsedTerm *term, uint32 code)
{
	ParsedTerm *other = parsed_term_copy(term);
	const char *marks = term->pattern.bytes;
	uint8 bytes[UTF8_MAX_BYTES];
	Slice letter = {(char *) bytes, utf8proc_encode_char((int32) code, bytes)};

	utf8_next(&marks, marks + term->pattern.length);
	other->pattern =
		slice_concatenate(letter, slice_from(term->pattern, marks - term->pattern.bytes));
	return other;
}

static inline bool
goes_on(const Proposal *proposal, const TypedWord *word)
{
	return word + 1 < typed_text_end(proposal->text) && word[1].term->joined &&
	       word[1].term->unspaced;
}

/* The mark for a long vowel belongs to the kana before it. */
static Script
script_of_word(const TypedWord *word)
{
	for (int i = 0; i < LONG_WINDOW && code_of(word->term) == LONG_VOWEL_MARK && word->term->joined;
	     i++)
		word--;
	return script_of(code_of(word->term));
}

static void
add_variant(Proposal *proposal, Expansion typed, List *terms)
{
	*vector_add(&proposal->expansions) = expansion_like(&typed, EXPANSION_VARIANT, terms);
}

static void
add_other_kana(Proposal *proposal, Expansion typed)
{
	List *terms = NIL;
	bool differs = false;
	ListCell *cell;

	foreach (cell, typed.terms)
	{
		uint32 code = code_of(lfirst(cell));

		differs |= kana_counterpart(code) != code;
		terms = lappend(terms, with_code(lfirst(cell), kana_counterpart(code)));
	}
	if (differs)
		add_variant(proposal, typed, terms);
}

/* One or two characters, each as typed or as one of its counterparts. */
static void
add_other_han(Proposal *proposal, Expansion typed)
{
	const ParsedTerm *first = linitial(typed.terms);
	const ParsedTerm *last = llast(typed.terms);
	HanSpellings firsts = han_spellings(code_of(first));
	HanSpellings lasts = han_spellings(first != last ? code_of(last) : 0);

	for (int i = 1; i < Min(firsts.count * lasts.count, MAX_RESPELLINGS + 1); i++)
	{
		List *terms = list_make1(with_code(first, firsts.codes[i % firsts.count]));

		add_variant(proposal, typed,
		            first != last ? lappend(terms, with_code(last, lasts.codes[i / firsts.count]))
		                          : terms);
	}
}

/* Its last consonant may be meant for the next syllable. */
static void
open_last_syllable(Proposal *proposal, Expansion typed)
{
	ParsedTerm *last = llast(typed.terms);
	uint32 left;
	uint32 consonant;

	if (hangul_completions(code_of(last)).last == 0)
		return;
	if (hangul_move_consonant(code_of(last), &left, &consonant))
	{
		List *terms = lappend(list_delete_last(list_copy(typed.terms)), with_code(last, left));
		ParsedTerm *next = with_code(last, consonant);

		next->joined = true;
		next->reach = REACH_SYLLABLES;
		add_variant(proposal, typed, lappend(terms, next));
	}
	last->reach = REACH_SYLLABLES;
}

/* Kana that stand among other characters are grammar, or were chosen with care. */
static void
add_group(Proposal *proposal, Group group, bool is_all_kana)
{
	Expansion typed = *proposal_add_group(proposal, EXPANSION_EXACT, group);

	if (group.first->is_quoted)
		return;
	if (is_all_kana)
		add_other_kana(proposal, typed);
	else if (group.last - group.first <= 1)
		add_other_han(proposal, typed);
	if (group.last->is_unfinished)
		open_last_syllable(proposal, typed);
}

/* Characters that were typed with nothing between them. */
typedef struct CharacterRun
{
	const TypedWord *first;
	const TypedWord *last;
	const TypedWord *ending; /* where a Korean particle starts, or past the last */
	bool is_all_kana;
} CharacterRun;

static CharacterRun
read_run(const Proposal *proposal, const TypedWord *first)
{
	CharacterRun run = {first, first, NULL, script_is_kana(script_of_word(first))};
	uint32 codes[MAX_PARTICLE_SYLLABLES];
	int count;

	while (goes_on(proposal, run.last))
		run.is_all_kana &= script_is_kana(script_of_word(++run.last));
	count = (int) Min(run.last - first - 1, MAX_PARTICLE_SYLLABLES);
	for (int i = 0; i < count; i++)
		codes[i] = code_of(run.last[i + 1 - count].term);
	run.ending = run.last + 1 - korean_particle_length(codes, count);
	return run;
}

/* Whether a row can do without a character. */
static bool
is_optional(const Proposal *proposal, const CharacterRun *run, const TypedWord *word)
{
	uint32 code = code_of(word->term);
	bool ends_script = !goes_on(proposal, word) || script_of_word(word + 1) != script_of_word(word);

	if (word->is_quoted || word == run->first)
		return false;
	if (code == LONG_VOWEL_MARK)
		return ends_script && word - run->first >= SHORT_WINDOW;
	return word >= run->ending || (is_lone_particle(code) && word < run->last &&
	                               (script_of(code) == SCRIPT_HAN ||
	                                (ends_script && script_of_word(word - 1) != script_of(code))));
}

/* Whether the pair that starts here is the only one that can hold one of its characters. */
static bool
is_only_cover(const Proposal *proposal, const CharacterRun *run, const TypedWord *word)
{
	return word == run->first || (word + 1 == run->last && !is_optional(proposal, run, word + 1));
}

/* Four katakana are far more often one word than two, and their halves are in many others. */
static bool
is_middle_of_four_katakana(const CharacterRun *run, const TypedWord *word)
{
	for (ptrdiff_t offset = -2; offset <= 3; offset++)
		if ((offset >= run->first - word && offset <= run->last - word &&
		     script_of_word(word + offset) == SCRIPT_KATAKANA) != (offset >= -1 && offset <= 2))
			return false;
	return true;
}

static inline bool
has_windows(const Proposal *proposal, const TypedWord *word)
{
	return !proposal->options->requires_all && !word->is_quoted &&
	       proposal->text->words.count <= MAX_WORDS_FOR_WINDOWS;
}

static Need
need_of_pair(const Proposal *proposal, const CharacterRun *run, const TypedWord *word)
{
	if (word->is_quoted || run->last - run->first == 1)
		return NEED_THIS;
	if (word + 1 >= run->ending ||
	    (has_windows(proposal, word) && script_is_phonetic(script_of_word(word)) &&
	     script_of_word(word + 1) == script_of_word(word)))
		return NEED_NEVER;
	if (is_only_cover(proposal, run, word) ||
	    (word + 2 == run->ending && run->ending <= run->last) ||
	    is_middle_of_four_katakana(run, word))
		return NEED_THIS;
	return is_optional(proposal, run, word + 1) || is_only_cover(proposal, run, word + 1)
	           ? NEED_NOT
	           : NEED_THIS_OR_NEXT;
}

static float
weight_of_pair(const CharacterRun *run, const TypedWord *word)
{
	Script script = script_of_word(word);

	if (word + 1 >= run->ending ||
	    (!run->is_all_kana &&
	     (script == SCRIPT_HIRAGANA || script_of_word(word + 1) == SCRIPT_HIRAGANA)))
		return GRAMMAR_WEIGHT;
	if (script == SCRIPT_SYLLABIC && word > run->first)
		return word == run->first + 1 ? SECOND_PAIR_WEIGHT : GRAMMAR_WEIGHT;
	return script == SCRIPT_KATAKANA ? KATAKANA_WEIGHT : 1;
}

const TypedWord *
unspaced_add_run(Proposal *proposal, const TypedWord *first)
{
	CharacterRun run = read_run(proposal, first);

	if (run.last == first)
		add_group(proposal, (Group){first, first, 1, NEED_THIS, -1}, run.is_all_kana);
	for (const TypedWord *word = first; word < run.last; word++)
		add_group(proposal,
		          (Group){word, word + 1, weight_of_pair(&run, word),
		                  need_of_pair(proposal, &run, word), -1},
		          run.is_all_kana);
	return run.last;
}

/* For the letters of one phonetic script that start here. Returns the last of them. */
static const TypedWord *
add_windows(Proposal *proposal, const CharacterRun *run, const TypedWord *first)
{
	const TypedWord *last = first;
	ptrdiff_t width;

	while (last < run->last && script_of_word(last + 1) == script_of_word(first))
		last++;
	width = last - first + 1 >= MIN_LETTERS_FOR_LONG_WINDOW ? LONG_WINDOW : SHORT_WINDOW;

	/* Two katakana can be a word. Two hiragana among other characters hardly are. */
	if (last == first + 1 && script_of_word(first) != SCRIPT_HIRAGANA)
		width = 2;
	for (const TypedWord *word = first; word + width - 1 <= last; word++)
		add_group(proposal, (Group){word, word + width - 1, WINDOW_WEIGHT, NEED_NOT, -1},
		          run->is_all_kana);
	return last;
}

static void
add_other_groups_of_run(Proposal *proposal, const CharacterRun *run)
{
	for (const TypedWord *word = run->first;
	     word < run->last && run->last - run->first > 1 && has_windows(proposal, word); word++)
		if (script_is_phonetic(script_of_word(word)))
			word = add_windows(proposal, run, word);
	for (const TypedWord *word = run->first;
	     word < run->ending && uses_signal(proposal->options, SIGNAL_CHARACTERS); word++)
		if (script_of_word(word) == SCRIPT_HAN || script_of_word(word) == SCRIPT_SYLLABIC)
			proposal_add_group(
				proposal, EXPANSION_EXACT,
				(Group){word, word,
			            script_of_word(word) == SCRIPT_HAN ? CHARACTER_WEIGHT : SYLLABLE_WEIGHT,
			            NEED_NEVER, -1});
}

void
unspaced_add_other_groups(Proposal *proposal)
{
	for (const TypedWord *word = proposal->text->words.items; word < typed_text_end(proposal->text);
	     word++)
		if (word->term->unspaced && goes_on(proposal, word))
		{
			CharacterRun run = read_run(proposal, word);

			add_other_groups_of_run(proposal, &run);
			word = run.last;
		}
}
