/*
 * related.c
 *	  Scores each stem of the examples as BM25 would, and keeps the best.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "search/related.h"
#include "search/selection.h"
#include "text/joiners.h"
#include "text/scripts.h"

#define RELATED_WORDS 50

/* The index is asked about so many, which the examples have most often. */
#define COUNTED_WORDS 400

/* Of so many examples or more, a word has to be in two. */
#define SEVERAL_EXAMPLES 4

/* A word that may be in no other row finds nothing new. */
#define LONE_WORD_SHARE 0.5

#define MAX_RELATED_BYTES 64

typedef struct Candidate
{
	Slice spelling; /* of its first occurrence */
	double weight;  /* by how often the examples have it */
	double score;   /* and by how rare it is */
	int examples;
	double frequency; /* in the example at hand */
	Question *count;
} Candidate;

typedef struct Collector
{
	const SearchOptions *options;
	word_table_hash *numbers; /* by stem */
	VECTOR(Candidate) candidates;
	Uint32Vector seen; /* in the example at hand */
	WordReader reader;
} Collector;

#define ST_SORT sort_best_first
#define ST_ELEMENT_TYPE Candidate
#define ST_COMPARE(a, b) \
	((a)->score != (b)->score ? ((a)->score < (b)->score ? 1 : -1) \
	                          : slice_compare((a)->spelling, (b)->spelling))
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

static void
add_occurrence(Collector *collector, Slice spelling, Slice stem, float weight)
{
	bool found;
	TableWord *entry = word_table_insert(collector->numbers, stem, &found);
	Candidate *candidate;

	if (!found)
	{
		entry->word = slice_copy(stem);
		entry->number = (uint32) collector->candidates.count;
		*vector_add(&collector->candidates) = (Candidate){.spelling = slice_copy(spelling)};
	}
	candidate = &collector->candidates.items[entry->number];
	if (candidate->frequency == 0)
		*vector_add(&collector->seen) = entry->number;
	candidate->frequency += weight;
}

static void
add_word(Collector *collector, WordKey key, float weight)
{
	Language *language = collector->options->language;
	Stem room;

	if (key.spelling.length > MAX_RELATED_BYTES ||
	    utf8_count(key.word.bytes, key.word.length) < 2 || word_is_marker(key.word) ||
	    spelling_is_fraction(key.spelling) ||
	    (language != NULL && language_has_stop_word(language, key.spelling)))
		return;
	add_occurrence(collector, key.spelling,
	               language != NULL && is_all_letters(key.word)
	                   ? language_stem(language, key.spelling, &room)
	                   : key.spelling,
	               weight);
}

static bool
is_letter(Slice character)
{
	const char *at = character.bytes;

	return script_of(utf8_next(&at, at + character.length)) != SCRIPT_SYMBOL;
}

/* Where there are no spaces, each pair of characters is a word. Returns the part's length. */
static uint32
add_part(Collector *collector, DocumentPart part)
{
	WordReader *reader = &collector->reader;
	float weight = collector->options->field_weights[part.field];
	char pair[MAX_RELATED_BYTES];
	size_t first_length = 0;
	size_t first_end = 0;
	uint32 words = 0;

	for (word_reader_start(reader, charset_to_utf8(part.text));
	     weight > 0 && word_reader_next(reader); words++)
	{
		Slice word = reader->word;
		bool pairs = reader->unspaced && word.length <= sizeof(pair) / 2 && is_letter(word);

		CHECK_FOR_INTERRUPTS();
		if (!reader->unspaced)
			add_word(collector, key_parse(word_reader_key(reader)), weight);
		else if (pairs && first_length > 0 && first_end == reader->start)
		{
			memcpy(pair + first_length, word.bytes, word.length);
			add_occurrence(collector, (Slice){pair, first_length + word.length},
			               (Slice){pair, first_length + word.length}, weight);
		}
		first_length = pairs ? word.length : 0;
		first_end = reader->end;
		memcpy(pair, word.bytes, first_length);
	}
	return words;
}

static void
add_example(Collector *collector, const Example *example, double mean_length)
{
	double length = 0;
	double factor;

	collector->seen.count = 0;
	for (uint32 i = 0; i < document_part_count(example->document); i++)
		length += add_part(collector, document_part(example->document, i));
	factor = mean_length > 0 ? 1 / (1 - LENGTH_EFFECT + LENGTH_EFFECT * length / mean_length) : 1;
	for (size_t i = 0; i < collector->seen.count; i++)
	{
		Candidate *candidate = &collector->candidates.items[collector->seen.items[i]];

		candidate->weight += example->weight * saturate((float) (candidate->frequency * factor));
		candidate->score = candidate->weight;
		candidate->examples++;
		candidate->frequency = 0;
	}
}

static void
keep_best(Collector *collector, size_t count)
{
	sort_best_first(collector->candidates.items, collector->candidates.count);
	collector->candidates.count = Min(collector->candidates.count, count);
	while (collector->candidates.count > 0 && vector_last(&collector->candidates)->score <= 0)
		collector->candidates.count--;
}

static void
weigh_by_rarity(Collector *collector, StatisticsSource *source)
{
	Candidate *end = collector->candidates.items + collector->candidates.count;
	List *batch = NIL;

	for (Candidate *candidate = collector->candidates.items; candidate < end; candidate++)
	{
		Expansion word = {.kind = EXPANSION_WORD, .terms = words_read(candidate->spelling)};

		if (list_length(word.terms) == 1)
			term_widen(collector->options, expansion_term(&word));
		candidate->count =
			word.terms != NIL ? question_ask_expansion(&batch, &word, SAMPLED_ROWS) : NULL;
	}
	source->answer(source, batch);
	for (Candidate *candidate = collector->candidates.items; candidate < end; candidate++)
	{
		double rows = candidate->count != NULL ? candidate->count->rows : 0;

		candidate->score *=
			rarity(rows, source->collection.rows) * (rows == 0                     ? 0
		                                             : rows <= candidate->examples ? LONE_WORD_SHARE
		                                                                           : 1);
	}
}

static double
count_typed_words(const SearchOptions *options)
{
	TypedText text = typed_text_read(options);
	double count = 0;

	for (const TypedWord *word = text.words.items; word < typed_text_end(&text); word++)
		count += !word->is_stop_word;
	return count;
}

/* Together they count for as much as the typed words, if there are any. */
static List *
list_chosen(const Collector *collector)
{
	const Candidate *best = collector->candidates.items;
	const Candidate *end = best + collector->candidates.count;
	double typed = count_typed_words(collector->options);
	double sum = 0;
	double most = 0;
	List *chosen = NIL;

	for (const Candidate *candidate = best; candidate < end; candidate++)
	{
		sum += candidate->weight;
		most = fmax(most, candidate->weight);
	}
	for (const Candidate *candidate = best; candidate < end; candidate++)
	{
		RelatedWord *word = palloc(sizeof(RelatedWord));
		double share = typed > 0 ? typed * candidate->weight / sum : candidate->weight / most;

		*word =
			(RelatedWord){candidate->spelling, (int) fmin(ceil(100 * share), MAX_RELATED_PERCENT)};
		chosen = lappend(chosen, word);
	}
	return chosen;
}

void
related_words_choose(SearchOptions *options, const Example *examples, int count,
                     StatisticsSource *source)
{
	Collector collector = {options, .numbers = word_table_create(CurrentMemoryContext, 256, NULL)};
	bool has_statistics = source != NULL && source->collection.rows > 0;
	double mean_length = 0;

	vector_init(&collector.candidates);
	vector_init(&collector.seen);
	word_reader_init(&collector.reader, false);
	for (int field = 0; field < FIELD_COUNT && has_statistics; field++)
		mean_length += source->collection.mean_lengths[field];
	for (int i = 0; i < count; i++)
		add_example(&collector, &examples[i], mean_length);
	for (size_t i = 0; i < collector.candidates.count && count >= SEVERAL_EXAMPLES; i++)
		collector.candidates.items[i].score *= collector.candidates.items[i].examples > 1;
	keep_best(&collector, COUNTED_WORDS);
	if (has_statistics)
		weigh_by_rarity(&collector, source);
	keep_best(&collector, RELATED_WORDS);
	options->related = list_chosen(&collector);
}
