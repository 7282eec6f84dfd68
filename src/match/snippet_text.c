/*
 * snippet_text.c
 *	  Cuts a passage into words and what lies between them, shortens the longest, and adds marks.
 */
#include "postgres.h"

#include "match/snippet_text.h"
#include "text/tokenizer.h"

/* A snippet has at most this many characters of text for each word that it may have. */
#define CHARACTERS_PER_WORD 32
#define MIN_CHARACTERS 200

/* If it would have more, pieces are cut to this length, or to a half or a quarter of it. */
#define LONGEST_PIECE 64

typedef struct Piece
{
	Slice text;
	bool is_marked;
} Piece;

typedef struct Pieces
{
	VECTOR(Piece) list;
	bool cut_before;
	bool cut_after;
} Pieces;

/* Adds the text up to an offset. */
static void
add_piece(Pieces *pieces, Slice text, size_t *done, size_t offset, bool is_marked)
{
	if (offset <= *done)
		return;
	*vector_add(&pieces->list) = (Piece){{text.bytes + *done, offset - *done}, is_marked};
	*done = offset;
}

/* A vowel mark or a skin tone is ignored, but must not be parted from its character. */
static size_t
visible_end(Slice text, size_t offset)
{
	const char *end = text.bytes + text.length;
	const char *at = text.bytes + offset;

	for (const char *next = at; at < end && fold_character(utf8_next(&next, end))->unit_count == 0;)
		at = next;
	return at - text.bytes;
}

/* Of the words that one character folds to, the first decides whether it is marked. */
static Pieces
cut_pieces(Slice text, uint32 first, uint32 count, const Mark *marks)
{
	Pieces pieces = {.cut_before = first > 0};
	WordReader reader;
	size_t done = 0;

	vector_init(&pieces.list);
	word_reader_init(&reader, false);
	word_reader_start(&reader, text);
	for (uint32 position = 0; word_reader_next(&reader); position++)
	{
		if (position >= first + count)
		{
			pieces.cut_after = true;
			return pieces;
		}
		if (position < first || word_is_gap(reader.word))
			continue;
		if (pieces.cut_before && pieces.list.count == 0)
			done = reader.start;
		add_piece(&pieces, text, &done, reader.start, false);
		add_piece(&pieces, text, &done, visible_end(text, reader.end),
		          marks[position - first].strength > 0);
	}
	add_piece(&pieces, text, &done, text.length, false);
	return pieces;
}

static uint64
count_characters(const Pieces *pieces, size_t longest)
{
	uint64 total = 0;

	for (size_t i = 0; i < pieces->list.count; i++)
	{
		size_t characters = charset_count(pieces->list.items[i].text);

		total += Min(characters, longest);
	}
	return total;
}

static size_t
choose_longest_piece(const Pieces *pieces, uint32 max_words)
{
	uint64 limit = Max((uint64) max_words * CHARACTERS_PER_WORD, MIN_CHARACTERS);
	size_t longest = SIZE_MAX;

	while (count_characters(pieces, longest) > limit)
		longest = Min(longest / 2, LONGEST_PIECE);
	return longest;
}

static void
append_escaped(StringInfo out, Slice text)
{
	static const char special[] = "&<>\"'";
	static const char *const escaped[] = {"&amp;", "&lt;", "&gt;", "&quot;", "&#39;"};

	for (size_t i = 0; i < text.length; i++)
	{
		const char *found = memchr(special, text.bytes[i], lengthof(escaped));

		if (found != NULL)
			appendStringInfoString(out, escaped[found - special]);
		else
			appendStringInfoCharMacro(out, text.bytes[i]);
	}
}

static void
append_piece(StringInfo out, Slice text, size_t longest, const SnippetStyle *style)
{
	Slice kept = {text.bytes, longest < text.length ? 0 : text.length};

	for (size_t i = 0; i < longest && kept.length < text.length; i++)
		kept.length += charset_first_length(slice_from(text, kept.length));
	kept = charset_trim_split_ends(text, kept);
	if (style->escape)
		append_escaped(out, kept);
	else
		append_slice(out, kept);
	if (kept.length < text.length)
		append_slice(out, style->ellipsis);
}

void
snippet_append_ellipsis(StringInfo out, const SnippetStyle *style)
{
	Slice written = {out->data, out->len};

	if (written.length < style->ellipsis.length ||
	    !slice_equals(slice_from(written, written.length - style->ellipsis.length),
	                  style->ellipsis))
		append_slice(out, style->ellipsis);
}

/* Marked words that touch, as Chinese ones do, share one pair of marks. */
void
snippet_append(StringInfo out, Slice text, uint32 first, uint32 count, const Mark *marks,
               const SnippetStyle *style)
{
	Pieces pieces = cut_pieces(text, first, count, marks);
	size_t longest = choose_longest_piece(&pieces, Max(count, (uint32) style->max_words));
	bool is_marking = false;

	if (pieces.cut_before)
		snippet_append_ellipsis(out, style);
	for (size_t i = 0; i < pieces.list.count; i++)
	{
		Piece piece = pieces.list.items[i];

		if (piece.is_marked != is_marking)
			append_slice(out, piece.is_marked ? style->start_mark : style->stop_mark);
		is_marking = piece.is_marked;
		append_piece(out, piece.text, longest, style);
	}
	if (is_marking)
		append_slice(out, style->stop_mark);
	if (pieces.cut_after)
		snippet_append_ellipsis(out, style);
}

SliceVector
snippet_find_marked(Slice text, const Mark *marks, uint32 count)
{
	Pieces pieces = cut_pieces(text, 0, count, marks);
	SliceVector marked;

	vector_init(&marked);
	for (size_t i = 0; i < pieces.list.count; i++)
	{
		const Piece *piece = &pieces.list.items[i];

		if (piece->is_marked && i > 0 && piece[-1].is_marked)
			vector_last(&marked)->length += piece->text.length;
		else if (piece->is_marked)
			*vector_add(&marked) = piece->text;
	}
	pfree(pieces.list.items);
	return marked;
}
