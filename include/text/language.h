/*
 * language.h
 *	  A language's stems and stop words.
 */
#ifndef SIEVE_TEXT_LANGUAGE_H
#define SIEVE_TEXT_LANGUAGE_H

#include "text/language_rules.h"
#include "text/word_key.h"

typedef struct Language Language;

typedef struct Stem
{
	size_t length;
	char bytes[2 * MAX_SPELLED_BYTES];
} Stem;

/* Raises an error that lists the languages if there is no such one. It lasts for the session. */
extern Language *language_by_name(Slice name);
extern const LanguageRules *language_rules_of(const Language *language);

/* Both take a spelling. */
extern bool language_has_stop_word(Language *language, Slice word);
extern Slice language_stem(Language *language, Slice word, Stem *room);

/* The next item of one of the rules' lists, which it moves past. Empty at the end. */
static inline Slice
rules_take_item(const char **list)
{
	Slice item = {*list, 0};

	if (*list == NULL)
		return (Slice){"", 0};
	item.length = strcspn(*list, " ");
	*list += item.length + ((*list)[item.length] == ' ');
	return item;
}

#define foreach_item(item, list) \
	for (const char *item##_rest = (list); item##_rest != NULL; item##_rest = NULL) \
		for (Slice item; ((item) = rules_take_item(&item##_rest)).length > 0;)

#endif
