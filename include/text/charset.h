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

#include "kernel/utf8.h"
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

/* Whether the server's encoding has every character of some Unicode text. */
extern bool charset_can_spell(Slice utf8);

extern bool charset_is_opaque(uint32 code);

/* For utf8_starts_character(). The next three go by the server's characters too. */
extern bool charset_joins_opaque(void);
extern size_t charset_count(Slice utf8);
extern size_t charset_first_length(Slice utf8);

/* The longest prefix of whole characters within a number of bytes. */
extern size_t charset_clip(Slice utf8, size_t limit);

/*
 * SQL_ASCII often holds UTF-8, of which a client refuses half a character. This narrows a part of
 * a converted text so that it splits none. It looks at most CHARSET_CONTEXT_BYTES beyond the part.
 */
#define CHARSET_CONTEXT_BYTES 9
extern Slice charset_trim_split_ends(Slice utf8, Slice part);

#endif
