/*
 * cuts.c
 *	  Makes the splits, parts and joins of some letters, from offsets or from keys.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "search/cuts.h"
#include "text/forms.h"
#include "text/pieces.h"

#define THOUSANDS 3

/* A number is cut anywhere only if it is long, as a telephone number is. */
#define MIN_DIGITS_TO_CUT 6

/* The forms of a shorter part would be other words. */
#define MIN_INFLECTED_BYTES 3

#define MAX_RECALLED 128

/* The keys that have the same letters. */
typedef struct Homographs
{
	List *keys; /* of Slice, sorted */
} Homographs;

struct CutKeys
{
	word_table_hash *numbers;
	VECTOR(Homographs) lists;
};

static inline bool
is_between_digits(Slice word, size_t offset)
{
	return offset > 0 && offset + 1 < word.length && is_digit(word.bytes[offset - 1]) &&
	       is_digit(word.bytes[offset + 1]);
}

/* Also takes the hyphens of a key. Notes where something was left out. */
static Slice
without_joiners(Slice word, CutSet *set)
{
	char *letters = palloc(word.length);
	size_t length = 0;

	*set = 0;
	for (size_t i = 0; i < word.length; i++)
		if (word.bytes[i] != '-' && word.bytes[i] != '_' &&
		    (word.bytes[i] != '.' || is_between_digits(word, i)))
			letters[length++] = word.bytes[i];
		else if (length > 0 && length <= MAX_RESPELLED_BYTES)
			*set |= CUT_BEFORE(length);
	return (Slice){letters, length};
}

Slice
cuts_letters(const Expansion *cuts)
{
	Slice word = expansion_term(cuts)->pattern;
	CutSet set;

	return word_has_joiner(word) ? without_joiners(word, &set) : word;
}

CutSet
cuts_natural(const Expansion *cuts)
{
	const ParsedTerm *term = expansion_term(cuts);
	WordKey key =
		key_parse(term->key_rest.length > 0 ? slice_concatenate(term->pattern, term->key_rest)
	                                        : term->pattern);
	PieceReader reader;
	CutSet set = 0;
	size_t offset = 0;

	if (word_is_number(key.word))
	{
		for (size_t i = THOUSANDS; i < key.word.length && !word_has_joiner(key.word);
		     i += THOUSANDS)
			set |= CUT_BEFORE(key.word.length - i);
		return set;
	}
	for (piece_reader_start(&reader, key); piece_reader_next(&reader);
	     offset += reader.piece.length)
		set |= offset > 0 ? CUT_BEFORE(offset) : 0;
	return set;
}

bool
cuts_allow(const SearchOptions *options, const Expansion *cuts, size_t offset)
{
	const ParsedTerm *term = expansion_term(cuts);
	Slice letters = cuts_letters(cuts);
	Forms forms = {0};

	if (utf8_is_continuation(letters.bytes[offset]) || letters.bytes[offset] == '.' ||
	    letters.bytes[offset - 1] == '.' ||
	    (is_digit(letters.bytes[offset - 1]) && is_digit(letters.bytes[offset]) &&
	     (letters.length < MIN_DIGITS_TO_CUT || word_has_joiner(letters))))
		return false;
	if (term->reach & REACH_FORMS)
		forms = forms_of_word(options->language, letters, letters);
	return !forms_include(&forms, (Slice){letters.bytes, offset});
}

static ParsedTerm *
inflected(const SearchOptions *options, ParsedTerm *term)
{
	if (term->pattern.length >= MIN_INFLECTED_BYTES && term_inflects(options, term))
		term->reach |= REACH_FORMS;
	return term;
}

/* A word that was typed in pieces can also start or end within another: 4070ti in "RTX4070 Ti". */
Expansion
cuts_split(const SearchOptions *options, const Expansion *cuts, CutSet set, bool is_open)
{
	Slice letters = cuts_letters(cuts);
	Expansion split = expansion_like(cuts, EXPANSION_SPLIT, NIL);

	for (size_t start = 0, end = 1; end <= letters.length; end++)
		if (end == letters.length || (set & CUT_BEFORE(end)))
		{
			split.terms =
				lappend(split.terms, term_of_word((Slice){letters.bytes + start, end - start}));
			start = end;
		}
	inflected(options, llast(split.terms));
	if (!word_is_number(letters) && set == cuts_natural(cuts))
	{
		((ParsedTerm *) linitial(split.terms))->reach |= REACH_PIECES;
		((ParsedTerm *) llast(split.terms))->reach |= REACH_PIECES;
	}
	split.is_prefix = is_open && cuts->is_prefix;
	return split;
}

/* The stemmer takes off the letters that link the first part to the second. */
Expansion
cuts_parts(const SearchOptions *options, const Expansion *cuts, size_t offset, bool is_reversed)
{
	Slice letters = cuts_letters(cuts);
	ParsedTerm *head = inflected(options, term_of_word((Slice){letters.bytes, offset}));
	ParsedTerm *tail = inflected(options, term_of_word(slice_from(letters, offset)));

	return expansion_like(cuts, EXPANSION_PARTS,
	                      is_reversed ? list_make2(tail, head) : list_make2(head, tail));
}

Expansion
cuts_join(const SearchOptions *options, const Expansion *cuts, Slice word)
{
	Expansion join =
		expansion_like(cuts, EXPANSION_JOIN, list_make1(term_widen(options, term_of_word(word))));

	join.is_prefix = cuts->is_prefix;
	return join;
}

Expansion
cuts_join_at(const SearchOptions *options, const Expansion *cuts, size_t offset)
{
	Slice letters = cuts_letters(cuts);

	return cuts_join(
		options, cuts,
		slice_concatenate(slice_concatenate((Slice){letters.bytes, offset}, LITERAL("_")),
	                      slice_from(letters, offset)));
}

void
cuts_assume(const SearchOptions *options, const Expansion *cuts, Expansions *to)
{
	Slice letters = cuts_letters(cuts);
	CutSet natural = cuts_natural(cuts);

	if (natural != 0)
		*vector_add(to) = cuts_split(options, cuts, natural, true);
	if (word_has_joiner(expansion_term(cuts)->pattern))
	{
		if (letters.length > 0 && !slice_equals(letters, expansion_term(cuts)->pattern))
			*vector_add(to) = cuts_join(options, cuts, letters);
		return;
	}
	for (size_t offset = 1; offset < letters.length; offset++)
	{
		if (CUT_BEFORE(offset) == natural || !cuts_allow(options, cuts, offset))
			continue;
		*vector_add(to) = cuts_split(options, cuts, CUT_BEFORE(offset), false);
		if (natural == 0 && !word_is_number(letters))
			*vector_add(to) = cuts_join_at(options, cuts, offset);
	}
}

static int
compare_keys(const ListCell *a, const ListCell *b)
{
	return slice_compare(*(Slice *) lfirst(a), *(Slice *) lfirst(b));
}

static Slice
without_signs(Slice key)
{
	return (Slice){key.bytes + 1, key.length - 1 - slice_ends_with(key, LITERAL("*"))};
}

static void
add_key(CutKeys *keys, Slice letters, Slice *key)
{
	bool found;
	TableWord *entry = word_table_insert(keys->numbers, letters, &found);

	if (!found)
	{
		entry->number = (uint32) keys->lists.count;
		vector_add(&keys->lists)->keys = NIL;
	}
	keys->lists.items[entry->number].keys = lappend(keys->lists.items[entry->number].keys, key);
}

CutKeys *
cut_keys_create(const TermTable *table)
{
	CutKeys *keys = palloc(sizeof(CutKeys));

	keys->numbers = word_table_create(CurrentMemoryContext, 8, NULL);
	vector_init(&keys->lists);
	for (TermEntry *entry = table->entries.items;
	     entry < table->entries.items + table->entries.count; entry++)
	{
		Slice words;
		Slice first;
		CutSet set;

		CHECK_FOR_INTERRUPTS();
		if (entry->key.length < 2 || (entry->key.bytes[0] != '=' && entry->key.bytes[0] != '&') ||
		    (entry->statistics.rows == 0 && entry->statistics.edits == 0))
			continue;
		words = without_signs(entry->key);
		add_key(keys, without_joiners(words, &set), &entry->key);
		first = slice_take_until(&words, '-');
		if (entry->key.bytes[0] == '&' && !slice_equals(first, words))
			add_key(keys, slice_concatenate(words, first), &entry->key);
	}
	for (size_t i = 0; i < keys->lists.count; i++)
		list_sort(keys->lists.items[i].keys, compare_keys);
	return keys;
}

/* It has no terms if the key is none that stage 3 could have made. */
static Expansion
read_key(const SearchOptions *options, const Expansion *cuts, Slice key)
{
	Slice letters = cuts_letters(cuts);
	Slice words = without_signs(key);
	Slice rest = words;
	Slice first = slice_take_until(&rest, '-');
	bool is_reversed = !slice_starts_with(letters, first) || !slice_ends_with(letters, rest);
	size_t offset = is_reversed ? rest.length : first.length;
	Expansion join;
	CutSet set;

	if (key.bytes[0] == '&' && offset > 0 && offset < letters.length)
		return cuts_parts(options, cuts, offset, is_reversed);
	without_joiners(words, &set);
	if (rest.length > 0 && (set & (CUT_BEFORE(letters.length) - 1)) != 0)
		return cuts_split(options, cuts, set, slice_ends_with(key, LITERAL("*")));
	if (first.length < words.length || first.length == 0 ||
	    slice_equals(first, expansion_term(cuts)->pattern))
		return (Expansion){0};
	join = cuts_join(options, cuts, first);
	join.is_prefix &= slice_ends_with(key, LITERAL("*"));
	return join;
}

void
cuts_recall(const SearchOptions *options, const Expansion *cuts, const CutKeys *keys,
            Expansions *to)
{
	const TableWord *entry = word_table_lookup(keys->numbers, cuts_letters(cuts));
	List *found = entry != NULL ? keys->lists.items[entry->number].keys : NIL;

	for (int i = 0; i < Min(list_length(found), MAX_RECALLED); i++)
	{
		Slice key = *(Slice *) list_nth(found, i);
		Expansion expansion = read_key(options, cuts, key);

		if (expansion.terms != NIL && slice_equals(expansion_key(&expansion), key))
			*vector_add(to) = expansion;
	}
}
