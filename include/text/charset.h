/*
 * charset.h
 *	  Lossless conversion between the server's encoding and UTF-8, in which Sieve works.
 *
 * A character with no Unicode equivalent that converts back to it (every high byte of SQL_ASCII,
 * for one) becomes "opaque": a private-use code point for each of its bytes. So conversion
 * never fails, and one string contains another after it exactly if it did before.
 */
#ifndef SIEVE_TEXT_CHARSET_H
#define SIEVE_TEXT_CHARSET_H

#include "slice.h"

/* Both return their argument when it needs no conversion. */
extern Slice charset_to_utf8(Slice server);
extern Slice charset_from_utf8(Slice utf8);

extern Slice text_slice(const text *value);
extern Slice text_to_utf8(const text *value);
extern text *text_from_utf8(Slice utf8);

/*
 * Folding can give a character that the server's encoding lacks. charset_from_utf8() spells it
 * \u{3bc}, and this reads such spellings back.
 */
extern Slice charset_unescape(Slice utf8);

extern bool charset_is_opaque(uint32 code);

/* Whether a character of the server's encoding starts at this byte of UTF-8 text. */
extern bool charset_starts_character(const char *at, const char *end);

/* Whether each character of the server's encoding is a single code point. */
extern bool charset_is_one_to_one(void);

#endif
