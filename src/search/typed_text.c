/*
 * typed_text.c
 *	  Reads what was typed. Brackets carry a minus, a scope or an OR to several words.
 */
#include "postgres.h"

#include "search/typed_text.h"
#include "text/joiners.h"

typedef struct Context
{
	Slice scope;
	bool excludes;
	uint32 clause;
	int depth;     /* of choices */
	uint32 choice; /* that the next operand is to join, or 0 */
} Context;

bool
term_inflects(const SearchOptions *options, const ParsedTerm *term)
{
	return options->language != NULL && !term->unspaced && !term->has_sign &&
	       !word_has_digit(term->pattern) && !term_has_wildcard(term);
}

static bool
is_only_star(const ParsedTerm *term)
{
	return slice_equals(term->pattern, LITERAL("*"));
}

static void
add_exclusion(const SearchOptions *options, TypedText *text, const Token *token, Context context)
{
	ParsedTerm *first = linitial(token->terms);

	if (list_length(token->terms) == 1 && is_only_star(first))
		return;
	if (list_length(token->terms) == 1 && !token->is_quoted && term_inflects(options, first))
		first->reach = REACH_FORMS;
	*vector_add(&text->conditions) =
		(TypedCondition){token->terms, context.scope, context.clause, true};
}

static bool
take_last_star(ParsedTerm *term)
{
	if (memchr(term->pattern.bytes, '*', term->pattern.length) !=
	    term->pattern.bytes + term->pattern.length - 1)
		return false;
	term->pattern.length--;
	return true;
}

static void
add_words(const SearchOptions *options, TypedText *text, const Token *token, Context context,
          uint32 chunk)
{
	size_t before = text->words.count;
	ListCell *cell;

	foreach (cell, token->terms)
	{
		ParsedTerm *term = lfirst(cell);
		TypedWord word = {term, context.scope, .chunk = chunk, .clause = context.clause,
		                  .is_quoted = token->is_quoted};

		if (is_only_star(term))
			continue;
		if (text->words.count > 0 && !term->joined && word_is_hangul(term->pattern) &&
		    word_is_hangul(vector_last(&text->words)->term->pattern))
			text->positions++;
		word.position = text->positions++;
		word.has_star = !token->is_quoted && take_last_star(term);
		word.is_unfinished = options->has_prefix && !token->is_quoted &&
		                     term->source_end == text->utf8.bytes + text->utf8.length;
		*vector_add(&text->words) = word;
		if (token->is_quoted && list_length(token->terms) > 1 && term_inflects(options, term))
			term->reach = REACH_FORMS;
	}
	if (token->is_quoted && text->words.count > before)
		*vector_add(&text->conditions) =
			(TypedCondition){token->terms, context.scope, context.clause, false};
}

static const Synonym *
find_synonym(const SearchOptions *options, Slice word)
{
	ListCell *cell;

	foreach (cell, options->synonyms)
		if (slice_equals(((Synonym *) lfirst(cell))->typed, word))
			return lfirst(cell);
	return NULL;
}

/* Release 1.1 listed them without their accents. */
static bool
is_in_stop_list(const SearchOptions *options, const ParsedTerm *term)
{
	Slice spelling = parsed_term_spelling(term);

	if (options->stop_words != NULL && word_table_lookup(options->stop_words, spelling) != NULL)
		return true;
	return (options->stop_words == NULL ||
	        word_table_lookup(options->stop_words, term->pattern) != NULL) &&
	       options->language != NULL && language_has_stop_word(options->language, spelling);
}

static void
classify_words(const SearchOptions *options, TypedText *text)
{
	for (TypedWord *word = text->words.items; word < typed_text_end(text); word++)
	{
		Slice spelling = parsed_term_spelling(word->term);

		word->is_unfinished =
			word->has_star || (word->is_unfinished && word == vector_last(&text->words));
		word->synonym = word->term->has_sign ? NULL : find_synonym(options, word->term->pattern);
		word->is_stop_word = !word->is_unfinished && !word->term->has_sign &&
		                     word->synonym == NULL && is_in_stop_list(options, word->term);
		text->has_accents |=
			!slice_equals(spelling, word->term->pattern) && !spelling_is_fraction(spelling);
		text->clauses.items[word->clause].has_words = true;
	}
}

/* Alone beside an OR, one would find nearly every row. It is taken to go with the rest. */
static void
lift_exclusions(TypedText *text)
{
	Clause *clauses = text->clauses.items;

	for (size_t i = text->clauses.count; i-- > 1;)
		clauses[clauses[i].parent].has_words |= clauses[i].has_words;
	for (size_t i = 0; i < text->conditions.count; i++)
	{
		uint32 *clause = &text->conditions.items[i].clause;

		while (*clause != 0 && (clauses[*clause].is_choice || !clauses[*clause].has_words))
			*clause = clauses[*clause].parent;
	}
}

static uint32
add_clause(TypedText *text, uint32 parent, bool is_choice)
{
	*vector_add(&text->clauses) = (Clause){parent, is_choice, false};
	return (uint32) text->clauses.count - 1;
}

/* For each bracket that opens, the number of the token that closes it. */
static uint32 *
pair_brackets(const Token *tokens)
{
	Uint32Vector ends;
	Uint32Vector open;

	vector_init(&ends);
	vector_init(&open);
	for (uint32 i = 0; tokens[i].kind != TOKEN_END; i++)
	{
		*vector_add(&ends) = i;
		if (tokens[i].kind == TOKEN_OPEN)
			*vector_add(&open) = i;
		else if (tokens[i].kind == TOKEN_CLOSE)
			ends.items[open.items[--open.count]] = i;
	}
	return ends.items;
}

/* Each choice adds up to three levels to a query. Deeper ones are read as if they had no OR. */
static void
begin_operand(TypedText *text, Context *outer, Context *own, bool precedes_or)
{
	if (precedes_or && outer->choice == 0 && outer->depth < QUERY_MAX_DEPTH / 4)
		outer->choice = add_clause(text, outer->clause, true);
	if (outer->choice != 0)
	{
		own->clause = add_clause(text, outer->choice, false);
		own->depth++;
	}
	own->choice = 0;
	outer->choice = precedes_or ? outer->choice : 0;
}

static void
read_tokens(const SearchOptions *options, TypedText *text, const Token *tokens)
{
	VECTOR(Context) brackets;
	Context context = {.scope = {"", 0}};
	const uint32 *ends = pair_brackets(tokens);
	uint32 chunk = 0;

	vector_init(&brackets);
	*vector_add(&brackets) = context;
	for (const Token *token = tokens; token->kind != TOKEN_END; token++)
	{
		if (token->kind == TOKEN_OPEN || token->kind == TOKEN_PHRASE)
			begin_operand(text, vector_last(&brackets), &context,
			              tokens[ends[token - tokens] + 1].kind == TOKEN_OR);
		if (token->kind == TOKEN_NOT)
			context.excludes = true;
		else if (token->kind == TOKEN_SCOPE)
			context.scope = token->path;
		else if (token->kind == TOKEN_OPEN)
			*vector_add(&brackets) = context;
		else
		{
			if (token->terms != NIL && context.excludes)
				add_exclusion(options, text, token, context);
			else if (token->terms != NIL)
				add_words(options, text, token, context, chunk++);
			brackets.count -= token->kind == TOKEN_CLOSE;
			context = *vector_last(&brackets);
		}
	}
}

TypedText
typed_text_read(const SearchOptions *options)
{
	QueryBuilder builder;
	TypedText text = {0};

	query_builder_init(&builder, options->syntax == SYNTAX_WEB);
	text.utf8 = query_builder_accept(&builder, options->text);
	vector_init(&text.words);
	vector_init(&text.conditions);
	vector_init(&text.clauses);
	add_clause(&text, 0, false);
	read_tokens(options, &text, query_lex(&builder, text.utf8, options->syntax));
	classify_words(options, &text);
	lift_exclusions(&text);
	return text;
}
