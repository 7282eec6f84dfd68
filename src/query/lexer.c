/*
 * lexer.c
 *	  Decides which signs in a search box are syntax, and leaves the rest as punctuation.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "kernel/levenshtein.h"
#include "query/lexer.h"
#include "query/quotes.h"
#include "vector.h"

#define ASCII_SPACES " \t\n\v\f\r"

typedef struct Lexer
{
	QueryBuilder *builder;
	Syntax syntax;
	const char *at;
	const char *end;
	Quotes quotes;
	bool at_operand; /* a '-' or '@' here can be syntax */
	VECTOR(Token) tokens;
	Uint32Vector open; /* the tokens of brackets not closed yet */
} Lexer;

/* The length of the white space character at this place, or 0. */
static int
space_length(const char *at, const char *end)
{
	const char *after = at;
	uint32 code = utf8_next(&after, end);
	const Folded *folded = fold_character(code);

	if ((code >= '\t' && code <= '\r') || code == 0x85 || code == 0x200B || code == 0x2028 ||
	    code == 0x2029 || (folded->unit_count == 1 && UNIT_CODE(folded->units[0]) == ' '))
		return (int) (after - at);
	return 0;
}

static bool
starts_word(const char *at, const char *end)
{
	const Folded *folded;

	if (at == end)
		return false;
	if (*at == '*')
		return true;
	folded = fold_character(utf8_next(&at, end));
	return folded->unit_count > 0 && UNIT_CLASS(folded->units[0]) > UNIT_DOT;
}

/* Reads "~" or "~N" unless a word goes on from it. *number is -1 if there are no digits. */
static bool
read_tilde(const char **at, const char *end, int64 *number)
{
	const char *after = *at + 1;

	if (*at == end || **at != '~')
		return false;
	*number = -1;
	for (; after < end && *after >= '0' && *after <= '9'; after++)
		*number = Min(Max(*number, 0) * 10 + (*after - '0'), QUERY_MAX_SLOP);
	if (starts_word(after, end))
		return false;
	*at = after;
	return true;
}

/* 10~20, 1~2 and 5kg~10 are ranges. After a number, only a smaller number of edits is none. */
static bool
is_range(Slice word, const char *tilde, const char *end)
{
	int64 before = 0;
	size_t digits = 0;
	bool has_digit = false;

	if (end - tilde < 2 || !isdigit((uint8) tilde[1]))
		return false;
	for (size_t i = 0; i < word.length; i++)
		has_digit |= word.bytes[i] >= '0' && word.bytes[i] <= '9';
	if (tilde[1] - '0' > LEVENSHTEIN_MAX_EDITS || (end - tilde > 2 && isdigit((uint8) tilde[2])))
		return has_digit;
	for (; digits < word.length && isdigit((uint8) word.bytes[digits]); digits++)
		before = Min(before * 10 + (word.bytes[digits] - '0'), 10);
	return digits == 1 && before < tilde[1] - '0' &&
	       (word.length == 1 || (word.length == 3 && word.bytes[1] == '.'));
}

/* The words of [at, end), each with the edits of a '~' that follows it. */
static List *
read_terms(Lexer *lexer, const char *at, const char *end)
{
	List *terms = NIL;

	if (lexer->syntax != SYNTAX_STRICT)
		return query_builder_read_terms(lexer->builder, NIL, (Slice){at, end - at});
	while (at < end)
	{
		const char *piece = at + 1; /* a word that was read from here on ends no sooner */
		const char *stop = memchr(at, '~', end - at);
		ParsedTerm *last;
		int64 edits;

		stop = stop != NULL ? stop : end;
		terms = query_builder_read_terms(lexer->builder, terms, (Slice){at, stop - at});
		last = terms != NIL ? llast(terms) : NULL;
		at = stop;
		if (last != NULL && last->source_end >= piece &&
		    text_has_no_units((Slice){last->source_end, stop - last->source_end}) &&
		    !is_range(last->pattern, at, end) && read_tilde(&at, end, &edits))
			last->edits = edits < 0 ? query_default_edits(last->pattern)
			                        : (int) Min(edits, LEVENSHTEIN_MAX_EDITS);
		else if (at < end)
			at++;
	}
	return terms;
}

static Token *
add_token(Lexer *lexer, TokenKind kind)
{
	Token *token = vector_add(&lexer->tokens);

	*token = (Token){.kind = kind};
	lexer->at_operand = kind == TOKEN_NOT || kind == TOKEN_SCOPE || kind == TOKEN_OPEN;
	return token;
}

static void
lex_quoted(Lexer *lexer)
{
	Slice quoted = quotes_take(&lexer->quotes, &lexer->at);
	List *terms = read_terms(lexer, quoted.bytes, quoted.bytes + quoted.length);
	Token *token = add_token(lexer, TOKEN_PHRASE);
	int64 slop;

	token->terms = terms;
	token->is_quoted = true;
	if (lexer->syntax == SYNTAX_STRICT && read_tilde(&lexer->at, lexer->end, &slop))
		token->slop = (uint32) Max(slop, 0);
}

static inline bool
is_at_bracket_or_quote(Lexer *lexer)
{
	return lexer->syntax != SYNTAX_PLAIN &&
	       (*lexer->at == '(' || *lexer->at == ')' || quotes_open_at(&lexer->quotes, lexer->at));
}

/* Words with no space between them, such as super-mario, are a phrase. */
static void
lex_unquoted(Lexer *lexer)
{
	const char *start = lexer->at;

	while (lexer->at < lexer->end && !is_at_bracket_or_quote(lexer) &&
	       space_length(lexer->at, lexer->end) == 0)
		utf8_next(&lexer->at, lexer->end);
	if (lexer->syntax >= SYNTAX_WEB &&
	    slice_equals((Slice){start, lexer->at - start}, (Slice){"OR", 2}))
		add_token(lexer, TOKEN_OR);
	else
		add_token(lexer, TOKEN_PHRASE)->terms = read_terms(lexer, start, lexer->at);
}

/* A dash before a space, an option such as --force, and an arrow exclude nothing. */
static bool
lex_not(Lexer *lexer)
{
	const char *next = lexer->at + 1;

	if (next == lexer->end || space_length(next, lexer->end) > 0 || strchr("->)", *next))
		return false;
	add_token(lexer, TOKEN_NOT);
	lexer->at = next;
	return true;
}

static bool
lex_scope(Lexer *lexer)
{
	StringInfoData path;
	const char *colon;

	initStringInfo(&path);
	colon = path_parse(lexer->at + 1, lexer->end, ASCII_SPACES ":()", &path);
	if (colon != NULL && lexer->end - colon > 1 && *colon == ':' &&
	    space_length(colon + 1, lexer->end) == 0)
	{
		add_token(lexer, TOKEN_SCOPE)->path =
			(Slice){memcpy(palloc(path.len), path.data, path.len), path.len};
		lexer->at = colon + 1;
	}
	else
		colon = NULL;
	pfree(path.data);
	return colon != NULL;
}

static void
lex_bracket(Lexer *lexer)
{
	if (*lexer->at++ == '(')
	{
		*vector_add(&lexer->open) = (uint32) lexer->tokens.count;
		add_token(lexer, TOKEN_OPEN);
	}
	else if (lexer->open.count > 0)
	{
		lexer->open.count--;
		add_token(lexer, TOKEN_CLOSE);
	}
	else
		lexer->at_operand = false;
}

static void
lex_one(Lexer *lexer)
{
	int space = space_length(lexer->at, lexer->end);
	char sign = *lexer->at;
	bool has_signs = lexer->syntax != SYNTAX_PLAIN;

	if (space > 0)
	{
		lexer->at += space;
		lexer->at_operand = true;
	}
	else if (has_signs && (sign == '(' || sign == ')'))
		lex_bracket(lexer);
	else if (has_signs && quotes_open_at(&lexer->quotes, lexer->at))
		lex_quoted(lexer);
	else if (!has_signs || !lexer->at_operand ||
	         !((sign == '-' && lex_not(lexer)) || (sign == '@' && lex_scope(lexer))))
		lex_unquoted(lexer);
}

static void
drop_unclosed_brackets(Lexer *lexer)
{
	size_t kept = 0;
	size_t dropped = 0;

	for (size_t i = 0; i < lexer->tokens.count; i++)
		if (dropped < lexer->open.count && lexer->open.items[dropped] == i)
			dropped++;
		else
			lexer->tokens.items[kept++] = lexer->tokens.items[i];
	lexer->tokens.count = kept;
}

Token *
query_lex(QueryBuilder *builder, Slice text, Syntax syntax)
{
	Lexer lexer = {.builder = builder,
	               .syntax = syntax,
	               .at = text.bytes,
	               .end = text.bytes + text.length,
	               .quotes = quotes_survey(text),
	               .at_operand = true};

	vector_init(&lexer.tokens);
	vector_init(&lexer.open);
	while (lexer.at < lexer.end)
	{
		CHECK_FOR_INTERRUPTS();
		lex_one(&lexer);
	}
	drop_unclosed_brackets(&lexer);
	add_token(&lexer, TOKEN_END);
	return lexer.tokens.items;
}
