/*
 * typed_text.c
 *	  Reads what was typed. Brackets only carry a minus or a scope to several words.
 */
#include "postgres.h"

#include "query/lexer.h"
#include "search/typed_text.h"
#include "text/joiners.h"

typedef struct Context
{
	Slice scope;
	bool excludes;
} Context;

bool
term_inflects(const SearchOptions *options, const ParsedTerm *term)
{
	return options->language != NULL && !term->unspaced && !term->has_sign &&
	       !word_has_digit(term->pattern);
}

static void
add_exclusion(const SearchOptions *options, TypedText *text, const Token *token, Slice scope)
{
	ParsedTerm *first = linitial(token->terms);

	if (list_length(token->terms) == 1 && !token->is_quoted && term_inflects(options, first))
		first->reach = REACH_FORMS;
	*vector_add(&text->conditions) = (TypedCondition){token->terms, scope, true};
}

static void
add_words(const SearchOptions *options, TypedText *text, const Token *token, Slice scope,
          uint32 chunk)
{
	ListCell *cell;

	foreach (cell, token->terms)
	{
		ParsedTerm *term = lfirst(cell);

		if (text->words.count > 0 && !term->joined && word_is_hangul(term->pattern) &&
		    word_is_hangul(vector_last(&text->words)->term->pattern))
			text->positions++;
		*vector_add(&text->words) =
			(TypedWord){term,
		                scope,
		                text->positions++,
		                chunk,
		                token->is_quoted,
		                .is_unfinished = options->has_prefix && !token->is_quoted &&
		                                 term->source_end == text->utf8.bytes + text->utf8.length};
		if (token->is_quoted && list_length(token->terms) > 1 && term_inflects(options, term))
			term->reach = REACH_FORMS;
	}
	if (token->is_quoted)
		*vector_add(&text->conditions) = (TypedCondition){token->terms, scope, false};
	text->has_phrase |= token->is_quoted;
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

static bool
is_in_stop_list(const SearchOptions *options, Slice word)
{
	if (options->stop_words != NULL)
		return word_table_lookup(options->stop_words, word) != NULL;
	return options->language != NULL && language_has_stop_word(options->language, word);
}

static void
classify_words(const SearchOptions *options, TypedText *text)
{
	for (TypedWord *word = text->words.items; word < text->words.items + text->words.count; word++)
	{
		word->is_unfinished &= word == vector_last(&text->words);
		word->synonym = word->term->has_sign ? NULL : find_synonym(options, word->term->pattern);
		word->is_stop_word = !word->is_unfinished && !word->term->has_sign &&
		                     word->synonym == NULL && is_in_stop_list(options, word->term->pattern);
	}
}

TypedText
typed_text_read(const SearchOptions *options)
{
	VECTOR(Context) brackets;
	Context context = {{"", 0}, false};
	QueryBuilder builder;
	TypedText text = {0};
	uint32 chunk = 0;

	query_builder_init(&builder, false);
	text.utf8 = query_builder_accept(&builder, options->text);
	vector_init(&text.words);
	vector_init(&text.conditions);
	vector_init(&brackets);
	*vector_add(&brackets) = context;
	for (const Token *token = query_lex(&builder, text.utf8); token->kind != TOKEN_END; token++)
		if (token->kind == TOKEN_NOT)
			context.excludes = true;
		else if (token->kind == TOKEN_SCOPE)
			context.scope = token->path;
		else if (token->kind == TOKEN_OPEN)
			*vector_add(&brackets) = context;
		else
		{
			if (token->terms != NIL && context.excludes)
				add_exclusion(options, &text, token, context.scope);
			else if (token->terms != NIL)
				add_words(options, &text, token, context.scope, chunk++);
			brackets.count -= token->kind == TOKEN_CLOSE;
			context = *vector_last(&brackets);
		}
	classify_words(options, &text);
	return text;
}
