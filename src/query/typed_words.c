/*
 * typed_words.c
 *	  Goes through the lexer's tokens. Brackets only carry a minus or a scope to several words.
 */
#include "postgres.h"

#include "query/figures.h"
#include "query/lexer.h"
#include "query/typed_words.h"

typedef struct Context
{
	Slice scope;
	bool excludes;
} Context;

QueryTree *
typed_phrase(List *terms, Slice scope, TermUse use)
{
	List *copies = NIL;
	QueryTree *tree;
	ListCell *cell;

	foreach (cell, terms)
	{
		ParsedTerm *copy = memcpy(palloc(sizeof(ParsedTerm)), lfirst(cell), sizeof(ParsedTerm));

		copy->use = copies == NIL ? use : (TermUse){0};
		copy->joined &= copies != NIL;
		copies = lappend(copies, copy);
	}
	tree = query_tree_phrase(copies, 0);
	return scope.length > 0 ? query_tree_scope(scope, tree) : tree;
}

bool
typed_word_inflects(const Recipe *recipe, const ParsedTerm *term)
{
	return recipe->language != NULL && !term->unspaced && !term->has_sign &&
	       !word_has_digit(term->pattern);
}

static void
add_exclusion(const Recipe *recipe, TypedText *text, const Token *token, Slice scope)
{
	ParsedTerm *first = linitial(token->terms);

	if (list_length(token->terms) == 1 && !token->is_quoted && typed_word_inflects(recipe, first))
		first->reach = REACH_FORMS;
	text->conditions =
		lappend(text->conditions, query_tree_not(typed_phrase(token->terms, scope, (TermUse){0})));
}

static void
add_words(const Recipe *recipe, TypedText *text, const Token *token, Slice scope, uint32 chunk)
{
	ListCell *cell;

	foreach (cell, token->terms)
	{
		ParsedTerm *term = lfirst(cell);

		if (text->words.count > 0 && !term->joined && word_is_hangul(term->pattern) &&
		    word_is_hangul(vector_last(&text->words)->term->pattern))
			text->places++;
		*vector_add(&text->words) =
			(TypedWord){term, scope, text->places++, chunk, token->is_quoted};
		if (token->is_quoted && list_length(token->terms) > 1 && typed_word_inflects(recipe, term))
			term->reach = REACH_FORMS;
		text->ends_in_word =
			!token->is_quoted && term->source_end == text->utf8.bytes + text->utf8.length;
	}
	if (token->is_quoted)
		text->conditions =
			lappend(text->conditions, typed_phrase(token->terms, scope, (TermUse){0}));
	text->has_phrase |= token->is_quoted;
}

TypedText
typed_text_read(const Recipe *recipe)
{
	VECTOR(Context) brackets;
	Context context = {{"", 0}, false};
	QueryBuilder builder;
	TypedText text = {0};
	uint32 chunk = 0;

	query_builder_init(&builder, false);
	text.utf8 = query_builder_accept(&builder, recipe->text);
	vector_init(&text.words);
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
				add_exclusion(recipe, &text, token, context.scope);
			else if (token->terms != NIL)
				add_words(recipe, &text, token, context.scope, chunk++);
			brackets.count -= token->kind == TOKEN_CLOSE;
			context = *vector_last(&brackets);
		}
	return text;
}
