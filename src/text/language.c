/*
 * language.c
 *	  Keeps a stemmer and a stop list for each language that a session uses.
 */
#include "postgres.h"

#include <libstemmer.h>

#include "common/string.h"
#include "nodes/pg_list.h"
#include "storage/fd.h"
#include "tsearch/ts_public.h"
#include "utils/memutils.h"

#include "text/english_endings.h"
#include "text/joiners.h"
#include "text/language.h"
#include "text/tokenizer.h"
#include "text/word_table.h"

/* A longer word is no inflection of anything. */
#define MAX_WORD_BYTES 96

typedef struct Respelling
{
	const char *language;

	/* Pairs of what is folded and what may have been written: endings, or with '*' any place. */
	const char *pairs;
} Respelling;

/* Some stemmers go by accents that folding has dropped. These put them back, as a guess. */
static const Respelling respellings[] = {
	{"arabic", "\u0647 \u0629"},
	{"finnish", "*a ä *o ö"},
	{"french", "ee ée ees ées erent èrent iere ière ieres ières ite ité ites ités ames âmes"},
	{"hungarian", "*a á *e é"},
	{"italian", "ita ità era erà ero erò ira irà iro irò"},
	{"portuguese", "cao ção coes ções avel ável aveis áveis ivel ível encia ência encias ências "
                   "ancia ância arao arão erao erão irao irão avamos ávamos iamos íamos"},
	{"spanish", "cion ción ia ía ias ías ian ían iamos íamos io ió aran arán eran erán iran irán "
                "are aré ere eré ire iré era erá ira irá ais áis eis éis abamos ábamos"},
	{"turkish", "*i ı"},
	{"turkish", "*u ü *o ö"},
};

/*
 * The server has no list for Arabic. These are its question words, pronouns and particles, folded.
 */
static const char *const arabic_stop_words =
	"ما ماذا من متي اين كيف كم لماذا هل اي هو هي هم هذا هذه ذلك تلك الذي التي الذين في علي الي عن مع ان او و ثم قد كان كانت";

/* Their stemmers take off prefixes too. */
static const char *const prefixing[] = {"arabic", "indonesian", "irish", "tamil", "yiddish"};

typedef struct Rule
{
	Slice folded;
	Slice written;
	bool anywhere;
} Rule;

struct Language
{
	const char *name;
	struct sb_stemmer *stemmer;
	List *guesses; /* each a List of Rule */
	bool has_prefixes;
	bool is_arabic;
	bool is_english;
	word_table_hash *stop_words; /* NULL until needed */
	Language *next;
};

typedef struct Spelling
{
	size_t length;
	char bytes[2 * MAX_WORD_BYTES + 16];
} Spelling;

/* One search asks for the same stems several times, for its figures and in each segment. */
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

static Slice
take_item(const char **list)
{
	Slice item = {*list, strcspn(*list, " ")};

	*list += item.length + ((*list)[item.length] == ' ');
	return item;
}

static List *
parse_rules(const char *pairs)
{
	List *rules = NIL;

	while (*pairs != '\0')
	{
		Rule *rule = palloc(sizeof(Rule));

		rule->anywhere = *pairs == '*';
		rule->folded = slice_from(take_item(&pairs), rule->anywhere);
		rule->written = take_item(&pairs);
		rules = lappend(rules, rule);
	}
	return rules;
}

static Language *
create_language(const char *name)
{
	MemoryContext caller = MemoryContextSwitchTo(TopMemoryContext);
	Language *language = palloc0(sizeof(Language));

	language->name = name;
	language->is_arabic = strcmp(name, "arabic") == 0;
	language->is_english = strcmp(name, "english") == 0;
	for (size_t i = 0; i < lengthof(respellings); i++)
		if (strcmp(respellings[i].language, name) == 0)
			language->guesses = lappend(language->guesses, parse_rules(respellings[i].pairs));
	for (size_t i = 0; i < lengthof(prefixing); i++)
		language->has_prefixes |= strcmp(prefixing[i], name) == 0;
	MemoryContextSwitchTo(caller);
	language->stemmer = sb_stemmer_new(name, "UTF_8");
	if (language->stemmer == NULL)
		ereport(ERROR, errcode(ERRCODE_OUT_OF_MEMORY), errmsg("out of memory"));
	language->next = languages;
	return languages = language;
}

static bool
is_named(const char *own, Slice name)
{
	return strlen(own) == name.length && pg_strncasecmp(own, name.bytes, name.length) == 0;
}

Language *
language_by_name(Slice name)
{
	StringInfoData known;

	for (Language *language = languages; language != NULL; language = language->next)
		if (is_named(language->name, name))
			return language;
	initStringInfo(&known);
	for (const char **own = sb_stemmer_list(); *own != NULL; own++)
	{
		if (is_named(*own, name))
			return create_language(*own);
		appendStringInfo(&known, known.len > 0 ? ", %s" : "%s", *own);
	}
	name = charset_from_utf8(name);
	ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
	        errmsg("unknown language \"%.*s\"", (int) name.length, name.bytes),
	        errhint("The languages are %s. \"simple\" serves any other.", known.data));
}

const char *
language_name(const Language *language)
{
	return language->name;
}

/* The server's own reader would convert the words to an encoding that may lack them. */
static word_table_hash *
read_stop_words(const char *name)
{
	const char *path =
		get_tsearch_config_filename(strcmp(name, "porter") == 0 ? "english" : name, "stop");
	FILE *file = AllocateFile(path, "r");
	word_table_hash *words;
	StringInfoData line;
	WordReader reader;
	bool found;

	if (file == NULL && errno != ENOENT)
		ereport(ERROR, errcode_for_file_access(),
		        errmsg("could not open stop-word file \"%s\": %m", path));
	words = word_table_create(TopMemoryContext, 256, NULL);
	if (file == NULL && strcmp(name, "arabic") == 0)
		for (const char *list = arabic_stop_words; *list != '\0';)
			word_table_insert(words, take_item(&list), &found);
	if (file == NULL)
		return words;
	initStringInfo(&line);
	word_reader_init(&reader, false);
	while (pg_get_line_buf(file, &line))
		for (word_reader_start(&reader, (Slice){line.data, line.len}); word_reader_next(&reader);)
		{
			char *kept = MemoryContextAlloc(TopMemoryContext, reader.word.length);

			memcpy(kept, reader.word.bytes, reader.word.length);
			word_table_insert(words, (Slice){kept, reader.word.length}, &found);
		}
	FreeFile(file);
	return words;
}

bool
language_has_stop_word(Language *language, Slice word)
{
	if (language->stop_words == NULL)
		language->stop_words = read_stop_words(language->name);
	return word_table_lookup(language->stop_words, word) != NULL;
}

static void
spelling_append(Spelling *spelling, Slice more)
{
	more.length = Min(more.length, sizeof(spelling->bytes) - spelling->length);
	memcpy(spelling->bytes + spelling->length, more.bytes, more.length);
	spelling->length += more.length;
}

static Slice
spelling_slice(const Spelling *spelling)
{
	return (Slice){spelling->bytes, spelling->length};
}

/* Applies the rules, or with "back" undoes those for any place. False if none applied. */
static bool
respell(List *rules, bool back, Slice word, Spelling *out)
{
	bool changed = false;

	for (out->length = 0; word.length > 0;)
	{
		Slice from = {word.bytes, 1};
		Slice to = from;
		ListCell *cell;

		foreach (cell, rules)
		{
			const Rule *rule = lfirst(cell);
			Slice sought = back ? rule->written : rule->folded;

			if ((rule->anywhere || word.length == sought.length) && slice_starts_with(word, sought))
			{
				from = sought;
				to = back ? rule->folded : rule->written;
				changed = true;
				break;
			}
		}
		spelling_append(out, to);
		word = slice_from(word, from.length);
	}
	return changed;
}

/* Until the next call. */
static Slice
run_stemmer(Language *language, Slice word)
{
	const sb_symbol *stem =
		sb_stemmer_stem(language->stemmer, (const sb_symbol *) word.bytes, (int) word.length);

	if (stem == NULL)
		ereport(ERROR, errcode(ERRCODE_OUT_OF_MEMORY), errmsg("out of memory"));
	return (Slice){(const char *) stem, sb_stemmer_length(language->stemmer)};
}

/*
 * The Arabic stemmer takes more off a word that might be a verb than off the same word with its
 * article. So the article, and what is written onto it, comes off first.
 */
static Slice
without_arabic_particles(Slice word)
{
	static const char *const particles[] = {"وبال", "ولل", "وال", "بال", "كال",
	                                        "فال",  "ال",  "لل",  "و"};
	const size_t letter = strlen("و");

	for (size_t i = 0; i < lengthof(particles); i++)
	{
		Slice particle = {particles[i], strlen(particles[i])};

		if (slice_starts_with(word, particle) &&
		    word.length >= particle.length + (particle.length > letter ? 2 : 3) * letter)
			return slice_from(word, particle.length);
	}
	return word;
}

/* The shortest that any guess at the word's spelling gives. */
static void
work_out_stem(Language *language, Slice word, Spelling *stem)
{
	ListCell *cell;

	if (language->is_arabic)
		word = without_arabic_particles(word);
	stem->length = 0;
	spelling_append(stem, run_stemmer(language, word));
	foreach (cell, language->guesses)
	{
		Spelling guess;

		if (!respell(lfirst(cell), false, word, &guess))
			continue;
		respell(lfirst(cell), true, run_stemmer(language, spelling_slice(&guess)), &guess);
		if (guess.length < stem->length)
			*stem = guess;
	}
}

static void
find_stem(Language *language, Slice word, Spelling *stem)
{
	KnownStem *known = &known_stems[XXH3_64bits(word.bytes, word.length) % KNOWN_STEMS];

	if (known->language == language && slice_equals(word, (Slice){known->word, known->word_length}))
	{
		memcpy(stem->bytes, known->stem, MAX_KNOWN_BYTES);
		stem->length = known->stem_length;
		return;
	}
	work_out_stem(language, word, stem);
	if (word.length > MAX_KNOWN_BYTES || stem->length > MAX_KNOWN_BYTES)
		return;
	*known = (KnownStem){language, (uint8) word.length, (uint8) stem->length, "", ""};
	memcpy(known->word, word.bytes, word.length);
	memcpy(known->stem, stem->bytes, stem->length);
}

/* Whether a form can lack the stem's last letter, as library does "librari", and making "make". */
static bool
may_lose_last_letter(const Language *language, Slice stem, size_t letters)
{
	if (letters > 2 && strchr("eiy", stem.bytes[stem.length - 1]) != NULL)
		return true;
	return letters > 4 &&
	       (!language->is_english || memcmp(stem.bytes + stem.length - 2, "bl", 2) == 0);
}

/* The longest start of the stem that the word has, at its own start or anywhere. */
static Slice
shared_part(Slice word, Slice stem, bool anywhere)
{
	Slice best = {word.bytes, 0};

	for (size_t start = 0; start < (anywhere ? word.length : 1); start++)
	{
		size_t length = 0;

		while (start + length < word.length && length < stem.length &&
		       word.bytes[start + length] == stem.bytes[length])
			length++;
		length = utf8_clip(stem.bytes, stem.length, length);
		if (length > best.length)
			best = (Slice){word.bytes + start, length};
	}
	return best;
}

Forms
forms_of_word(Language *language, Slice word)
{
	Forms forms = {.floats = language->has_prefixes};
	Spelling stem;
	size_t letters;

	if (word.length > MAX_WORD_BYTES)
		return forms;
	find_stem(language, word, &stem);
	forms.core = shared_part(word, spelling_slice(&stem), forms.floats);
	letters = utf8_count(forms.core.bytes, forms.core.length);
	if (letters < 2)
		return forms;

	if (forms.core.length == stem.length &&
	    may_lose_last_letter(language, spelling_slice(&stem), letters))
		forms.core.length = utf8_clip(forms.core.bytes, forms.core.length, forms.core.length - 1);
	forms.language = language;
	forms.stem = slice_copy(spelling_slice(&stem));
	return forms;
}

static inline bool
ending_fits(const Forms *forms, Slice word, bool is_unfinished)
{
	return forms->language->is_english
	           ? english_endings_fit(word, forms->stem, forms->core.length, is_unfinished)
	           : is_all_letters(slice_from(word, forms->core.length));
}

bool
forms_may_start_with(const Forms *forms, Slice bytes)
{
	return bytes.length <= forms->core.length || ending_fits(forms, bytes, true);
}

bool
forms_include(const Forms *forms, Slice word)
{
	const char *core = forms->floats
	                       ? memmem(word.bytes, word.length, forms->core.bytes, forms->core.length)
	                       : word.bytes;
	Spelling stem;

	if (word.length > MAX_WORD_BYTES || core == NULL ||
	    !slice_starts_with(slice_from(word, core - word.bytes), forms->core) ||
	    !is_all_letters((Slice){word.bytes, core - word.bytes}) ||
	    !ending_fits(forms, slice_from(word, core - word.bytes), false))
		return false;
	find_stem(forms->language, word, &stem);
	return slice_equals(spelling_slice(&stem), forms->stem);
}
