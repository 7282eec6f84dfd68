/*
 * regex.c
 *	  Reads the server's "advanced" regular expressions just closely enough to find their literals.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "text/regex.h"
#include "text/tokenizer.h"

#define DIGITS "0123456789"
#define HEX_DIGITS DIGITS "abcdefABCDEF"

typedef struct Reader
{
	Slice rest;
	bool ignore_case;
	bool lost; /* it met something whose extent it cannot be sure of */
} Reader;

/* One character that stands for itself, or a group, or something of which nothing is known. */
typedef struct Atom
{
	Slice character;
	Required *required;
} Atom;

typedef enum Repetition
{
	ONCE,
	AT_LEAST_ONCE,
	OPTIONAL
} Repetition;

static Required *read_alternatives(Reader *reader);

static bool
take(Reader *reader, const char *prefix)
{
	if (!slice_starts_with(reader->rest, (Slice){prefix, strlen(prefix)}))
		return false;
	reader->rest = slice_from(reader->rest, strlen(prefix));
	return true;
}

static bool
next_is_among(const Reader *reader, size_t ahead, const char *set)
{
	return reader->rest.length > ahead && strchr(set, reader->rest.bytes[ahead]) != NULL;
}

static Slice
take_character(Reader *reader)
{
	Slice character = {reader->rest.bytes,
	                   reader->rest.length > 0 ? charset_first_length(reader->rest) : 0};

	reader->lost |= character.length == 0;
	reader->rest = slice_from(reader->rest, character.length);
	return character;
}

static void
skip_all(Reader *reader, const char *set)
{
	while (next_is_among(reader, 0, set))
		take_character(reader);
}

/* After a backslash. Taking too many digits for a number only loses some of the next literal. */
static Atom
read_escape(Reader *reader)
{
	Slice character = take_character(reader);

	if (reader->lost || IS_HIGHBIT_SET(*character.bytes))
		return (Atom){0};
	if (*character.bytes == '_' || !is_ascii_word_byte(*character.bytes))
		return (Atom){.character = character};
	if (*character.bytes == 'c')
		take_character(reader);
	else if (strchr("xuU" DIGITS, *character.bytes))
		skip_all(reader, HEX_DIGITS);
	return (Atom){0};
}

/* After the opening bracket. */
static void
skip_bracket_expression(Reader *reader)
{
	take(reader, "^");
	take(reader, "]");
	while (!reader->lost && !take(reader, "]"))
		if (take(reader, "\\"))
			read_escape(reader);
		else if (next_is_among(reader, 0, "[") && next_is_among(reader, 1, ":.="))
		{
			char closer[] = {reader->rest.bytes[1], ']', '\0'};

			for (reader->rest = slice_from(reader->rest, 2);
			     !reader->lost && !take(reader, closer);)
				take_character(reader);
		}
		else
			take_character(reader);
}

/* After the opening parenthesis. */
static Atom
read_group(Reader *reader)
{
	bool looks_around =
		take(reader, "?=") || take(reader, "?!") || take(reader, "?<=") || take(reader, "?<!");
	Required *required;

	if (!looks_around && !take(reader, "?:") && take(reader, "?"))
		reader->lost = true;
	required = read_alternatives(reader);
	reader->lost |= !take(reader, ")");
	return (Atom){.required = looks_around ? NULL : required};
}

/* Case can turn a mark into a letter, and does what we cannot know to an unknown character. */
static bool
has_dependable_case(Slice character)
{
	const char *at = character.bytes;
	const Folded *folded = fold_character(utf8_next(&at, at + character.length));

	return folded->key_lengths[KEY_ALL] > 0 && !(folded->traits & TRAIT_BIT(TRAIT_UNKNOWN));
}

static Atom
read_atom(Reader *reader)
{
	Slice character;

	if (take(reader, "("))
		return read_group(reader);
	if (take(reader, "\\"))
		return read_escape(reader);
	if (take(reader, "["))
	{
		skip_bracket_expression(reader);
		return (Atom){0};
	}
	character = take_character(reader);
	if (strchr(".^${*+?", *character.bytes) ||
	    (reader->ignore_case && !has_dependable_case(character)))
		return (Atom){0};
	return (Atom){.character = character};
}

static Repetition
read_repetition(Reader *reader)
{
	Repetition repetition;

	if (take(reader, "*") || take(reader, "?"))
		repetition = OPTIONAL;
	else if (take(reader, "+"))
		repetition = AT_LEAST_ONCE;
	else if (next_is_among(reader, 1, DIGITS) && take(reader, "{"))
	{
		skip_all(reader, "0");
		repetition = next_is_among(reader, 0, DIGITS) ? AT_LEAST_ONCE : OPTIONAL;
		skip_all(reader, DIGITS ",");
		reader->lost |= !take(reader, "}");
	}
	else
		return ONCE;
	take(reader, "?");
	return repetition;
}

static Required *
make_required(Required required)
{
	if (required.literal.length == 0 && list_length(required.children) <= 1)
		return required.children != NIL ? linitial(required.children) : NULL;
	return memcpy(palloc(sizeof(Required)), &required, sizeof(Required));
}

static List *
end_literal(List *all, StringInfo literal)
{
	if (literal->len > 0)
		all = lappend(all, make_required((Required){
							   .literal = slice_copy((Slice){literal->data, literal->len})}));
	resetStringInfo(literal);
	return all;
}

static Required *
read_branch(Reader *reader)
{
	StringInfoData literal;
	List *all = NIL;

	initStringInfo(&literal);
	while (!reader->lost && reader->rest.length > 0 && !next_is_among(reader, 0, "|)"))
	{
		Atom atom = read_atom(reader);
		Repetition repetition = read_repetition(reader);

		CHECK_FOR_INTERRUPTS();
		if (atom.character.length > 0 && repetition != OPTIONAL)
			append_slice(&literal, atom.character);
		if (atom.character.length == 0 || repetition != ONCE)
			all = end_literal(all, &literal);
		if (atom.required != NULL && repetition != OPTIONAL)
			all = lappend(all, atom.required);
	}
	all = end_literal(all, &literal);
	pfree(literal.data);
	return make_required((Required){.children = all});
}

static Required *
read_alternatives(Reader *reader)
{
	List *branches = NIL;

	check_stack_depth();
	do
		branches = lappend(branches, read_branch(reader));
	while (take(reader, "|"));
	return list_member_ptr(branches, NULL)
	           ? NULL
	           : make_required((Required){.children = branches, .any = true});
}

/* The options that change the syntax are not followed. */
static void
read_options(Reader *reader)
{
	take(reader, "***:");
	if (next_is_among(reader, 2, ":=!<#") || !take(reader, "(?"))
		return;
	while (next_is_among(reader, 0, "cimnpstw"))
	{
		char option = *take_character(reader).bytes;

		reader->ignore_case = option == 'i' || (option != 'c' && reader->ignore_case);
	}
	reader->lost |= !take(reader, ")");
}

RegexLiterals
regex_literals(Slice expression, bool ignore_case)
{
	Reader reader = {.rest = expression, .ignore_case = ignore_case};
	Required *required;

	read_options(&reader);
	reader.lost |= take(&reader, "***");
	required = read_alternatives(&reader);
	if (reader.lost || reader.rest.length > 0)
		required = NULL;
	return (RegexLiterals){required, reader.ignore_case,
	                       required != NULL && required->literal.length == expression.length};
}
