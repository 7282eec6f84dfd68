/*
 * language.c
 *	  Keeps a stemmer and a stop list for each language that a session uses.
 */
#include "postgres.h"

#include <libstemmer.h>

#include "common/string.h"
#include "storage/fd.h"
#include "tsearch/ts_public.h"
#include "utils/memutils.h"

#include "text/language.h"
#include "text/word_table.h"

/* What an ending or an article has to leave. */
#define MIN_STEM_LETTERS 3

struct Language
{
	LanguageRules rules;
	struct sb_stemmer *stemmer;  /* or NULL */
	word_table_hash *stop_words; /* NULL until needed */
	Language *next;
};

/* One search asks for the same stems several times, for its statistics and in each segment. */
#define KNOWN_STEMS 512
#define MAX_KNOWN_BYTES 27

typedef struct KnownStem
{
	const Language *language;
	uint8 word_length;
	uint8 stem_length;
	char word[MAX_KNOWN_BYTES];
	char stem[MAX_KNOWN_BYTES];
} KnownStem;

static Language *languages;
static KnownStem known_stems[KNOWN_STEMS];

static bool
is_named(const char *own, Slice name)
{
	return strlen(own) == name.length && pg_strncasecmp(own, name.bytes, name.length) == 0;
}

/* They have no name if there is no such language. */
static LanguageRules
find_rules(Slice name)
{
	for (const LanguageRules *rules = language_rules; rules->name != NULL; rules++)
		if (is_named(rules->name, name) && rules->has_no_stemmer)
			return *rules;
	for (const char **own = sb_stemmer_list(); *own != NULL; own++)
		if (is_named(*own, name))
		{
			const LanguageRules *rules = language_rules;

			while (rules->name != NULL && strcmp(rules->name, *own) != 0)
				rules++;
			return rules->name != NULL ? *rules : (LanguageRules){.name = *own};
		}
	return (LanguageRules){0};
}

static void
report_unknown_language(Slice name)
{
	StringInfoData known;

	initStringInfo(&known);
	for (const char **own = sb_stemmer_list(); *own != NULL; own++)
		if (!find_rules((Slice){*own, strlen(*own)}).has_no_stemmer)
			appendStringInfo(&known, known.len > 0 ? ", %s" : "%s", *own);
	for (const LanguageRules *rules = language_rules; rules->name != NULL; rules++)
		if (rules->has_no_stemmer)
			appendStringInfo(&known, ", %s", rules->name);
	name = charset_from_utf8(name);
	ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
	        errmsg("unknown language \"%.*s\"", (int) name.length, name.bytes),
	        errhint("The languages are %s. \"simple\" serves any other.", known.data));
}

Language *
language_by_name(Slice name)
{
	LanguageRules rules;
	Language *language;

	for (language = languages; language != NULL; language = language->next)
		if (is_named(language->rules.name, name))
			return language;
	rules = find_rules(name);
	if (rules.name == NULL)
		report_unknown_language(name);
	language = MemoryContextAlloc(TopMemoryContext, sizeof(Language));
	*language = (Language){.rules = rules, .next = languages};
	if (!rules.has_no_stemmer && (language->stemmer = sb_stemmer_new(rules.name, "UTF_8")) == NULL)
		ereport(ERROR, errcode(ERRCODE_OUT_OF_MEMORY), errmsg("out of memory"));
	return languages = language;
}

const LanguageRules *
language_rules_of(const Language *language)
{
	return &language->rules;
}

static void
add_stop_words(word_table_hash *words, WordReader *reader, Slice text)
{
	for (word_reader_start(reader, text); word_reader_next(reader);)
	{
		Slice spelling = key_parse(word_reader_key(reader)).spelling;
		bool found;

		spelling.bytes = memcpy(MemoryContextAlloc(TopMemoryContext, spelling.length),
		                        spelling.bytes, spelling.length);
		word_table_insert(words, spelling, &found);
	}
}

/* The server's own reader would convert the words to an encoding that may lack them. */
static void
add_server_stop_words(word_table_hash *words, WordReader *reader, const char *name)
{
	const char *path =
		get_tsearch_config_filename(strcmp(name, "porter") == 0 ? "english" : name, "stop");
	FILE *file = AllocateFile(path, "r");
	StringInfoData line;

	if (file == NULL && errno != ENOENT)
		ereport(ERROR, errcode_for_file_access(),
		        errmsg("could not open stop-word file \"%s\": %m", path));
	if (file == NULL)
		return;
	initStringInfo(&line);
	while (pg_get_line_buf(file, &line))
		add_stop_words(words, reader, (Slice){line.data, line.len});
	FreeFile(file);
}

bool
language_has_stop_word(Language *language, Slice word)
{
	if (language->stop_words == NULL)
	{
		word_table_hash *words = word_table_create(TopMemoryContext, 256, NULL);
		const char *own = language->rules.stop_words;
		WordReader reader;

		word_reader_init(&reader, false);
		if (own != NULL)
			add_stop_words(words, &reader, (Slice){own, strlen(own)});
		else
			add_server_stop_words(words, &reader, language->rules.name);
		language->stop_words = words;
	}
	return word_table_lookup(language->stop_words, word) != NULL;
}

static inline size_t
count_letters(Slice text)
{
	return utf8_count(text.bytes, text.length);
}

/* One of a single letter is often the word's own, so it has to leave more. */
static Slice
without_article(const LanguageRules *rules, Slice word)
{
	foreach_item (article, rules->articles)
		if (slice_starts_with(word, article) &&
		    count_letters(slice_from(word, article.length)) + (count_letters(article) > 1) >=
		        MIN_STEM_LETTERS)
			return slice_from(word, article.length);
	return word;
}

static void
stem_append(Stem *stem, Slice more)
{
	more.length = utf8_clip(more.bytes, more.length, sizeof(stem->bytes) - stem->length);
	memcpy(stem->bytes + stem->length, more.bytes, more.length);
	stem->length += more.length;
}

static void
replace_ending(const LanguageRules *rules, Slice word, Stem *stem)
{
	stem->length = 0;
	foreach_item (replacement, rules->endings)
	{
		Slice ending = slice_take_until(&replacement, '=');

		if (slice_ends_with(word, ending) &&
		    count_letters(word) - count_letters(ending) >= MIN_STEM_LETTERS)
		{
			stem_append(stem, (Slice){word.bytes, word.length - ending.length});
			stem_append(stem, replacement);
			return;
		}
	}
	stem_append(stem, word);
}

static void
work_out_stem(Language *language, Slice word, Stem *stem)
{
	const sb_symbol *bytes;

	replace_ending(&language->rules, without_article(&language->rules, word), stem);
	if (language->stemmer == NULL)
		return;
	bytes = sb_stemmer_stem(language->stemmer, (const sb_symbol *) stem->bytes, (int) stem->length);
	if (bytes == NULL)
		ereport(ERROR, errcode(ERRCODE_OUT_OF_MEMORY), errmsg("out of memory"));
	stem->length = 0;
	stem_append(stem, (Slice){(const char *) bytes, sb_stemmer_length(language->stemmer)});
}

Slice
language_stem(Language *language, Slice word, Stem *room)
{
	KnownStem *known = &known_stems[XXH3_64bits(word.bytes, word.length) % KNOWN_STEMS];

	if (known->language == language && slice_equals(word, (Slice){known->word, known->word_length}))
		return (Slice){memcpy(room->bytes, known->stem, MAX_KNOWN_BYTES), known->stem_length};
	work_out_stem(language, word, room);
	if (word.length <= MAX_KNOWN_BYTES && room->length <= MAX_KNOWN_BYTES)
	{
		*known = (KnownStem){language, (uint8) word.length, (uint8) room->length, "", ""};
		memcpy(known->word, word.bytes, word.length);
		memcpy(known->stem, room->bytes, room->length);
	}
	return (Slice){room->bytes, room->length};
}
