/*
 * lexer.c
 *	  Decides which signs in a search box are syntax, and leaves the rest as punctuation.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "kernel/levenshtein.h"
#include "query/lexer.h"
#include "vector.h"

#define ASCII_SPACES " \t\n\v\f\r"

typedef struct Lexer
{
	QueryBuilder *builder;
	const char *at;
	const char *end;
	const char *last_quote; /* or the start, if there is none */
	bool at_operand;        /* a '-' or '@' here can be syntax */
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

/* The words of [at, end), each with the edits of a '~' that follows it. */
static List *
read_terms(Lexer *lexer, const char *at, const char *end)
{
	List *terms = NIL;

	while (at < end)
	{
		const char *stop = memchr(at, '~', end - at);
		ParsedTerm *last;
		int64 edits;

		stop = stop != NULL ? stop : end;
		terms = query_builder_read_terms(lexer->builder, terms, (Slice){at, stop - at});
		last = terms != NIL ? llast(terms) : NULL;
		at = stop;
		if (last != NULL && last->source_end == stop && read_tilde(&at, end, &edits))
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

static bool
opens_quote(const Lexer *lexer, const char *at)
{
	return *at == '"' && at < lexer->last_quote;
}

static void
lex_quoted(Lexer *lexer)
{
	const char *close = memchr(lexer->at + 1, '"', lexer->end - lexer->at - 1);
	List *terms = read_terms(lexer, lexer->at + 1, close);
	int64 slop;

	lexer->at = close + 1;
	if (!read_tilde(&lexer->at, lexer->end, &slop))
		slop = 0;
	add_token(lexer, TOKEN_PHRASE)->phrase = query_tree_phrase(terms, (uint32) Max(slop, 0));
}

/* Words with no space between them, such as super-mario, are a phrase. */
static void
lex_unquoted(Lexer *lexer)
{
	const char *start = lexer->at;

	while (lexer->at < lexer->end && *lexer->at != '(' && *lexer->at != ')' &&
	       !opens_quote(lexer, lexer->at) && space_length(lexer->at, lexer->end) == 0)
		utf8_next(&lexer->at, lexer->end);
	if (slice_equals((Slice){start, lexer->at - start}, (Slice){"OR", 2}))
		add_token(lexer, TOKEN_OR);
	else
		add_token(lexer, TOKEN_PHRASE)->phrase =
			query_tree_phrase(read_terms(lexer, start, lexer->at), 0);
}

static bool
lex_not(Lexer *lexer)
{
	const char *next = lexer->at + 1;

	if (next == lexer->end || (!starts_word(next, lexer->end) && !strchr("\"(@", *next)))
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

	if (space > 0)
	{
		lexer->at += space;
		lexer->at_operand = true;
	}
	else if (sign == '(' || sign == ')')
		lex_bracket(lexer);
	else if (opens_quote(lexer, lexer->at))
		lex_quoted(lexer);
	else if (!lexer->at_operand ||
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
query_lex(QueryBuilder *builder, Slice text)
{
	Lexer lexer = {.builder = builder,
	               .at = text.bytes,
	               .end = text.bytes + text.length,
	               .last_quote = text.bytes,
	               .at_operand = true};

	vector_init(&lexer.tokens);
	vector_init(&lexer.open);
	for (const char *at = lexer.at; at < lexer.end; at++)
		if (*at == '"')
			lexer.last_quote = at;
	while (lexer.at < lexer.end)
	{
		CHECK_FOR_INTERRUPTS();
		lex_one(&lexer);
	}
	drop_unclosed_brackets(&lexer);
	add_token(&lexer, TOKEN_END);
	return lexer.tokens.items;
}
