/*
 * query_finder.c
 *	  Finders for @@@: probes find a word's letters, and the words around them are then read.
 */
#include "postgres.h"

#include "compat.h"
#include "index/csi/finder.h"
#include "match/matcher.h"
#include "match/term_literals.h"
#include "search/query_type.h"
#include "text/terminal_codes.h"

/* How far to look for the ASCII separators around a place. */
#define NEARBY 48

/* The first excerpt has this many bytes on each side for each word that a phrase can span. */
#define BYTES_PER_WORD 10

typedef struct PhraseVerifier
{
	Matcher *matcher;
	const Term *only_term; /* NULL for several */
	size_t sure_length;    /* of an exact term that is all in its probe; otherwise SIZE_MAX */
	uint64 reach;          /* how many words after a match's first its last can be */
	WordReader words;
	Uint32Vector starts; /* of the whole words in an excerpt */
} PhraseVerifier;

static bool
verify_whole_row(void *matcher, Reader *reader, Hit *hit)
{
	return matcher_matches_text(matcher, texts_span(reader->segment, hit->row));
}

/*
 * The text between the separators around a place. The second separator can be read too, as it
 * decides whether a sign ends a name. False if they are not near, or on this page, or if what
 * comes before the first can bear on the word.
 */
static inline bool
find_enclosure(Reader *reader, Hit *hit, Slice *enclosure)
{
	Slice ahead = stream_window(reader->text, hit->offset);
	const char *first = ahead.bytes - Min(hit->offset - reader->text->window_start, NEARBY);
	const char *last = ahead.bytes + Min(ahead.length, NEARBY);
	const char *start = ahead.bytes;
	const char *end = ahead.bytes;

	while (start > first && !is_ascii_separator(start[-1]))
		start--;
	while (end < last && !is_ascii_separator(*end))
		end++;
	if (start == first || end == last || is_terminal_code_byte(start[-1]) || start[-1] == ',')
		return false;
	*enclosure = (Slice){start, end - start};
	hit->resume = hit->offset + (uint32) (end - ahead.bytes);
	return true;
}

static bool
has_term(PhraseVerifier *verifier, Slice text)
{
	if (verifier->only_term->reach != 0)
		return matcher_finds_word(verifier->matcher, text);
	word_reader_start(&verifier->words, text);
	while (word_reader_next(&verifier->words))
		if (term_tier(verifier->only_term, verifier->words.word) != TIER_NONE)
			return true;
	return false;
}

/* Part of a row, cut between characters. */
typedef struct Excerpt
{
	Slice text;
	uint32 start;
	bool cut_before;
	bool cut_after;
} Excerpt;

static Excerpt
cut_excerpt(Reader *reader, const Hit *hit, uint64 radius)
{
	Excerpt excerpt = {.cut_before = hit->offset > hit->row.start + 1 + radius,
	                   .cut_after = hit->offset + radius + 1 < hit->row.end};
	uint32 end = excerpt.cut_after ? (uint32) (hit->offset + radius + 1) : hit->row.end;

	excerpt.start = excerpt.cut_before ? (uint32) (hit->offset - radius) : hit->row.start + 1;
	excerpt.text = stream_slice(reader->text, excerpt.start, end - excerpt.start);
	if (excerpt.cut_after)
		excerpt.text.length =
			utf8_clip(excerpt.text.bytes, excerpt.text.length, excerpt.text.length - 1);
	for (; excerpt.text.length > 0 && utf8_is_continuation(*excerpt.text.bytes); excerpt.start++)
		excerpt.text = (Slice){excerpt.text.bytes + 1, excerpt.text.length - 1};
	if (excerpt.cut_before)
	{
		size_t unsafe = word_reader_unsafe_start(excerpt.text);

		excerpt.start += unsafe;
		excerpt.text = slice_from(excerpt.text, unsafe);
	}
	return excerpt;
}

/*
 * Gives the matcher the excerpt's words, but for the one at each cut, which may not be whole.
 * Returns how many of them end at or before the place, or -1 if the word at the first cut does not.
 */
static int64
read_excerpt(PhraseVerifier *verifier, Excerpt excerpt, uint32 place)
{
	WordReader *words = &verifier->words;
	int64 before = excerpt.cut_before ? -1 : 0;

	verifier->starts.count = 0;
	matcher_reset(verifier->matcher);
	matcher_start_part(verifier->matcher, FIELD_CONTENT);
	word_reader_start(words, excerpt.text);
	for (bool skip = excerpt.cut_before; word_reader_next(words); skip = false)
	{
		before += excerpt.start + words->end <= place;
		if (skip)
			continue;
		*vector_add(&verifier->starts) = excerpt.start + (uint32) words->start;
		matcher_add_word(verifier->matcher, words);
	}
	if (excerpt.cut_after && verifier->starts.count > 0)
		matcher_drop_last_word(verifier->matcher);
	return before;
}

/* Reads ever larger excerpts, until one has a match or has room for any match at the place. */
static bool
verify_in_excerpts(PhraseVerifier *verifier, Reader *reader, Hit *hit)
{
	for (uint64 radius = (verifier->reach + 2) * BYTES_PER_WORD;; radius *= 4)
	{
		Excerpt excerpt = cut_excerpt(reader, hit, radius);
		int64 before = read_excerpt(verifier, excerpt, hit->offset);
		const Uint32Vector *starts = &verifier->starts;

		if (matcher_matches(verifier->matcher))
			return true;
		if (excerpt.cut_before && before < (int64) verifier->reach)
			continue;
		if (!excerpt.cut_after)
			return false;
		if (starts->count > verifier->reach &&
		    starts->items[starts->count - 1 - verifier->reach] > hit->offset)
		{
			hit->resume = starts->items[starts->count - 1 - verifier->reach];
			return false;
		}
	}
}

static bool
verify_phrase(void *state, Reader *reader, Hit *hit)
{
	PhraseVerifier *verifier = state;
	Slice enclosure;

	if (verifier->only_term != NULL && find_enclosure(reader, hit, &enclosure))
		return (hit->is_literal && enclosure.length == verifier->sure_length) ||
		       has_term(verifier, (Slice){enclosure.bytes, enclosure.length + 1});
	return verify_in_excerpts(verifier, reader, hit);
}

static List *
add_literal_probes(List *probes, Slice literal, bool starts_word, bool ends_word)
{
	int before = list_length(probes);

	probes = probes_add(probes, literal, COMPARE_WORDS);
	for (int i = before; i < list_length(probes); i++)
	{
		Probe *probe = list_nth(probes, i);

		probe->starts_word = starts_word && probe->literal.bytes == literal.bytes;
		probe->ends_word = ends_word && probe->literal.bytes + probe->literal.length ==
		                                    literal.bytes + literal.length;
	}
	return probes;
}

static List *
add_term_probes(List *probes, const Term *term)
{
	const LikePattern *pattern = term->wildcards;

	if (term->reach & ~REACH_LETTERS)
	{
		Slice literal = term_required_literal(term);

		return literal.length > 0 ? add_literal_probes(probes, literal, false, false) : probes;
	}
	if (pattern == NULL)
		return add_literal_probes(probes, term->letters,
		                          !term->unspaced && !word_is_sign(term->letters),
		                          !term->unspaced && !word_ends_in_sign(term->letters));
	for (int i = 0; i < pattern->literal_count; i++)
		probes = add_literal_probes(probes, pattern->literals[i].text, !pattern->literals[i].floats,
		                            i == pattern->literal_count - 1 && !pattern->open_ended);
	return probes;
}

/* Probes for what every match contains. One-character words in a row make one literal. */
static List *
required_probes(const Term *terms, const QueryNode *node)
{
	List *probes = NIL;

	for (uint32 first = 0, end; first < node->term_count; first = end)
	{
		StringInfoData run;

		for (end = first + 1; end < node->term_count && terms[first].unspaced &&
		                      terms[end].unspaced && terms[end].reach == 0 &&
		                      (terms[end].joined || node->slop == 0);)
			end++;
		if (end == first + 1)
		{
			if (terms[first].edits == 0)
				probes = add_term_probes(probes, &terms[first]);
			continue;
		}
		initStringInfo(&run);
		for (uint32 i = first; i < end; i++)
			appendBinaryStringInfo(&run, terms[i].letters.bytes, (int) terms[i].letters.length);
		probes = probes_add(probes, (Slice){run.data, run.len}, COMPARE_UNSPACED);
	}
	return probes;
}

/* A near spelling has one of the term's pieces. NULL if they cannot all be probed for. */
static Finder *
finder_by_pieces(PhraseVerifier *verifier, const Term *term)
{
	Slice pieces[LEVENSHTEIN_MAX_EDITS + 2];
	List *alternatives = NIL;
	int count = term->edits + 1;

	if (term->edits == 0 || !term_split_for_edits(term, pieces))
		return NULL;

	/*
	 * A word that has all the letters in a row has every piece, but other wildcard matches do not.
	 */
	if (term->wildcards != NULL && term->wildcards->literal_count > 1)
		pieces[count++] = term->wildcards->literals[0].text;
	else if (term->forms.language != NULL || term->run != NULL)
		pieces[count++] = term_core(term);
	for (int i = 0; i < count; i++)
	{
		List *probes = pieces[i].length > 0 ? probes_add(NIL, pieces[i], COMPARE_WORDS) : NIL;

		if (probes == NIL)
			return NULL;
		alternatives = lappend(alternatives, finder_verified(probes, verify_phrase, verifier));
	}
	return finder_or(alternatives);
}

static Finder *
finder_for_phrase(const SieveQuery *query, const QueryNode *node)
{
	PhraseVerifier *verifier = palloc0(sizeof(PhraseVerifier));
	const Term *terms;
	List *probes;

	verifier->matcher = matcher_create(query, node);
	terms = matcher_program(verifier->matcher)->terms;
	verifier->only_term = node->term_count == 1 ? terms : NULL;
	verifier->reach = Min((node->term_count - 1) * ((uint64) node->slop + 1), PG_UINT32_MAX);
	word_reader_init(&verifier->words, false);
	vector_init(&verifier->starts);

	probes = required_probes(terms, node);
	verifier->sure_length = SIZE_MAX;
	if (probes != NIL && term_is_exact(terms) && !word_ends_in_sign(terms->letters) &&
	    ((Probe *) linitial(probes))->literal.length == terms->letters.length)
		verifier->sure_length = terms->letters.length;
	if (probes != NIL)
		return finder_verified(probes, verify_phrase, verifier);
	for (uint32 i = 0; i < node->term_count; i++)
	{
		Finder *finder = finder_by_pieces(verifier, &terms[i]);

		if (finder != NULL)
			return finder;
	}
	return finder_verified(NIL, verify_whole_row, verifier->matcher);
}

/* Plain text is content, so under any other scope no word is found. */
static Finder *
finder_for_node(const SieveQuery *query, const QueryNode *node, bool in_scope)
{
	List *children = NIL;

	if (node->kind == NODE_PHRASE)
		return in_scope ? finder_for_phrase(query, node) : finder_or(NIL);
	if (node->kind == NODE_SCOPE && (scope_fields(query, node) & 1U << FIELD_CONTENT) == 0)
		in_scope = false;
	foreach_child (child, node)
		if (child->kind != NODE_OPTIONAL)
			children = lappend(children, finder_for_node(query, child, in_scope));
	if (node->kind == NODE_NOT)
		return finder_not(linitial(children));
	return node->kind == NODE_OR ? finder_or(children) : finder_and(children);
}

Finder *
finder_for_query_key(ScanKey key)
{
	const SieveQuery *query = DatumGetQuery(key->sk_argument);
	Finder *finder;

	if (query->node_count == 0)
		return finder_or(NIL);
	finder = finder_for_node(query, query->nodes, true);
	if (query->node_count == 1)
		return finder;

	/* Many searches of the text can take longer than reading its words once. */
	return finder_either(finder,
	                     finder_verified(NIL, verify_whole_row, matcher_create(query, NULL)));
}
