/*
 * forms.c
 *	  Compares stems. The stemmer sees each word with its accents, but either can lack them.
 */
#include "postgres.h"

#include "kernel/bytes.h"
#include "text/english_endings.h"
#include "text/forms.h"
#include "text/joiners.h"

#define MIN_CORE_LETTERS 2

/* The other part of a compound has this many letters, and one more beside a short word. */
#define MIN_PART_LETTERS 3
#define SHORT_PART_LETTERS 4

/* A shorter word is too often inside another by chance. */
#define MIN_INNER_PART_LETTERS 6

static inline size_t
count_letters(Slice text)
{
	return utf8_count(text.bytes, text.length);
}

static size_t
shared_length(Slice a, Slice b)
{
	size_t length = 0;

	while (length < Min(a.length, b.length) && a.bytes[length] == b.bytes[length])
		length++;
	return utf8_clip(a.bytes, a.length, length);
}

/* The longest start of the stem that the word has, at its own start or anywhere. */
static Slice
shared_part(Slice word, Slice stem, bool anywhere)
{
	Slice best = {word.bytes, 0};

	for (size_t start = 0; start < (anywhere ? word.length : 1); start++)
	{
		size_t length = shared_length(stem, slice_from(word, start));

		if (length > best.length)
			best = (Slice){word.bytes + start, length};
	}
	return best;
}

static inline bool
is_vowel(char byte)
{
	return byte != '\0' && strchr("aeou", byte) != NULL;
}

/* Whether a form can lack the stem's last letter, as library does "librari", and making "make". */
static bool
may_lose_last_letter(const LanguageRules *rules, Slice stem)
{
	size_t letters = count_letters(stem);

	if (letters <= MIN_CORE_LETTERS)
		return false;
	if (rules->changes_last || strchr("eiy", stem.bytes[stem.length - 1]) != NULL ||
	    (rules->doubles_vowels && is_vowel(stem.bytes[stem.length - 2])))
		return true;
	return letters > 4 && (!rules->has_english_endings || slice_ends_with(stem, LITERAL("bl")));
}

static Slice
find_core(const LanguageRules *rules, Slice word, Slice stem)
{
	Slice core;

	if (rules->mutates_start && count_letters(stem) > MIN_CORE_LETTERS &&
	    !IS_HIGHBIT_SET(stem.bytes[0]))
		stem = slice_from(stem, 1);
	core = shared_part(word, stem, rules->has_prefixes);
	if (core.length == stem.length && may_lose_last_letter(rules, stem))
		core.length = utf8_clip(core.bytes, core.length, core.length - 1);
	return core;
}

Forms
forms_of_word(Language *language, Slice word, Slice spelling)
{
	const LanguageRules *rules = language_rules_of(language);
	Forms forms = {.rules = rules,
	               .word = word,
	               .has_accents = !slice_equals(word, spelling),
	               .floats = rules->has_prefixes};
	Stem room;

	if (word.length > MAX_SPELLED_BYTES)
		return forms;
	forms.plain_stem = forms.folded_stem = forms.stem =
		slice_copy(language_stem(language, spelling, &room));
	if (forms.has_accents || !bytes_are_ascii(forms.stem.bytes, forms.stem.length))
	{
		forms.folded_stem = spelling_fold(forms.stem, palloc(forms.stem.length));
		forms.plain_stem = slice_copy(language_stem(language, word, &room));
	}
	forms.has_short_stem = rules->has_english_endings && english_stem_is_short(forms.folded_stem);
	forms.core = find_core(rules, word, forms.folded_stem);
	if (count_letters(forms.core) >= MIN_CORE_LETTERS)
		forms.language = language;
	return forms;
}

static inline bool
ending_fits(const Forms *forms, Slice word, bool is_unfinished)
{
	return forms->rules->has_english_endings
	           ? english_endings_fit(word, forms->folded_stem, forms->has_short_stem,
	                                 forms->core.length, is_unfinished)
	           : is_all_letters(slice_from(word, forms->core.length));
}

bool
forms_may_start_with(const Forms *forms, Slice bytes)
{
	return bytes.length <= forms->core.length || ending_fits(forms, bytes, true);
}

/*
 * A stemmer leaves on "informacion" the ending that it takes off "informaciones". So a word with no
 * accents is a form if it follows the other past that one's stem, and then ends or nearly so.
 */
static bool
follows_into_ending(Slice plain, Slice other, Slice other_stem)
{
	size_t shared = shared_length(plain, other);

	return slice_starts_with(plain, other_stem) && shared >= other_stem.length + 2 &&
	       plain.length - shared <= 2;
}

static Kinship
compare_stems(const Forms *forms, Slice word, Slice spelling)
{
	bool has_accents = !slice_equals(word, spelling);
	Stem room;
	Stem folded_room;
	Slice stem = language_stem(forms->language, spelling, &room);

	if (slice_equals(stem, forms->stem))
		return KIN_FULL;
	if (!has_accents && !forms->has_accents && !forms->rules->has_ending_accents)
		return KIN_NONE;
	stem = spelling_fold(stem, folded_room.bytes);
	if (slice_equals(stem, forms->folded_stem) ||
	    (has_accents != forms->has_accents &&
	     slice_equals(language_stem(forms->language, word, &room), forms->plain_stem)))
		return KIN_BUT_FOR_ACCENTS;
	if (forms->rules->has_ending_accents &&
	    ((!forms->has_accents && follows_into_ending(forms->word, word, stem)) ||
	     (!has_accents && follows_into_ending(word, forms->word, forms->folded_stem))))
		return KIN_BUT_FOR_ACCENTS;
	return KIN_NONE;
}

Kinship
forms_kinship(const Forms *forms, Slice word, Slice spelling)
{
	const char *core = forms->floats
	                       ? memmem(word.bytes, word.length, forms->core.bytes, forms->core.length)
	                       : word.bytes;
	Kinship kinship;

	if (word.length > MAX_SPELLED_BYTES || (forms->floats && core == NULL) ||
	    !slice_starts_with(slice_from(word, core - word.bytes), forms->core) ||
	    !is_all_letters((Slice){word.bytes, core - word.bytes}) ||
	    !ending_fits(forms, slice_from(word, core - word.bytes), false))
		return KIN_NONE;
	kinship = compare_stems(forms, word, spelling);
	foreach_item (particle, forms->rules->particles)
		if (kinship == KIN_NONE && slice_starts_with(word, particle))
			kinship = compare_stems(forms, slice_from(word, particle.length),
			                        slice_from(word, particle.length));
	return kinship;
}

bool
forms_are_part_of(const Forms *forms, Slice compound)
{
	size_t letters = count_letters(forms->word);
	size_t least = MIN_PART_LETTERS + (letters <= SHORT_PART_LETTERS);
	Slice start =
		count_letters(forms->folded_stem) > SHORT_PART_LETTERS ? forms->core : forms->word;

	if (compound.length > MAX_SPELLED_BYTES || !is_all_letters(compound) ||
	    forms_include(forms, compound))
		return false;
	for (size_t offset = 0; offset + forms->core.length <= compound.length; offset++)
	{
		Slice rest = slice_from(compound, offset);

		if (!slice_starts_with(rest, forms->core) ||
		    (offset > 0 && count_letters((Slice){compound.bytes, offset}) < MIN_PART_LETTERS))
			continue;
		if (offset > 0 && forms_include(forms, rest))
			return true;
		if ((offset == 0 || letters >= MIN_INNER_PART_LETTERS) && slice_starts_with(rest, start) &&
		    shared_length(rest, forms->word) + 2 >= forms->word.length &&
		    shared_length(rest, forms->word) >=
		        Min(forms->folded_stem.length, forms->word.length) &&
		    count_letters(slice_from(rest, shared_length(rest, forms->word))) >= least)
			return true;
	}
	return false;
}
