/*
 * scripts.c
 *	  Tells those scripts apart, and has their counterparts and particles.
 */
#include "postgres.h"

#include <utf8proc.h>

#include "text/han_variants.h"
#include "text/language.h"
#include "text/scripts.h"

#define FIRST_HIRAGANA 0x3041
#define FIRST_KATAKANA 0x30A1
#define PAIRED_KANA 86

static const char lone_particles[] = "のはがをにへとでもや的";

/* The longest first. */
static const char korean_particles[] =
	"으로부터 에서부터 에게서 에서는 에서도 에서의 으로는 으로서 으로써 으로의 이라고 이라는 로부터 에게는 "
	"에서 에게 한테 으로 부터 까지 보다 처럼 마다 라고 라는 에는 에도 와의 과의 로는 이란 이나 "
	"은 는 이 가 을 를 의 에 와 과 로 도 만";

Script
script_of(uint32 code)
{
	if (code >= 0x3040 && code < 0x3100)
		return code < 0x30A0 ? SCRIPT_HIRAGANA : SCRIPT_KATAKANA;
	if (code_is_hangul(code))
		return SCRIPT_SYLLABIC;
	if ((code >= 0x3400 && code < 0xA000) || (code >= 0x20000 && code < 0x40000) || code == 0x3005)
		return SCRIPT_HAN;
	if (utf8proc_category((int32) code) != UTF8PROC_CATEGORY_LO)
		return SCRIPT_SYMBOL;
	return code < 0x3400 ? SCRIPT_ALPHABET : SCRIPT_SYLLABIC;
}

uint32
kana_counterpart(uint32 code)
{
	if (code - FIRST_HIRAGANA < PAIRED_KANA)
		return code - FIRST_HIRAGANA + FIRST_KATAKANA;
	return code - FIRST_KATAKANA < PAIRED_KANA ? code - FIRST_KATAKANA + FIRST_HIRAGANA : code;
}

HanSpellings
han_spellings(uint32 code)
{
	HanSpellings spellings = {1, {code}};
	size_t low = 0;

	for (size_t end = han_variant_count; low < end;)
		if (han_variants[(low + end) / 2 * 2] < code)
			low = (low + end) / 2 + 1;
		else
			end = (low + end) / 2;
	for (; low < han_variant_count && han_variants[2 * low] == code &&
	       spellings.count < (int) lengthof(spellings.codes);
	     low++)
		spellings.codes[spellings.count++] = han_variants[2 * low + 1];
	return spellings;
}

bool
is_lone_particle(uint32 code)
{
	for (const char *at = lone_particles; *at != '\0';)
		if (utf8_next(&at, lone_particles + sizeof(lone_particles)) == code)
			return true;
	return false;
}

int
korean_particle_length(const uint32 *codes, int count)
{
	uint8 bytes[MAX_PARTICLE_SYLLABLES * UTF8_MAX_BYTES];
	Slice end = {(char *) bytes, 0};

	if (count <= 0 || !code_is_hangul(codes[count - 1]))
		return 0;
	for (int i = 0; i < count; i++)
		end.length += utf8proc_encode_char((int32) codes[i], bytes + end.length);
	foreach_item (particle, korean_particles)
		if (slice_ends_with(end, particle))
			return (int) utf8_count(particle.bytes, particle.length);
	return 0;
}
