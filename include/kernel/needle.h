/*
 * needle.h
 *	  Search for a short byte string, exactly or ignoring ASCII case.
 */
#ifndef SIEVE_KERNEL_NEEDLE_H
#define SIEVE_KERNEL_NEEDLE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The cap keeps a search linear in the text. Callers compare the rest of a longer string. */
#define NEEDLE_MAX_BYTES 96
#define NEEDLE_PROBES 3

typedef struct Needle
{
	uint8_t bytes[NEEDLE_MAX_BYTES];
	uint8_t case_bits[NEEDLE_MAX_BYTES]; /* 0x20 where either case will do */
	uint8_t probes[NEEDLE_PROBES];       /* the offsets that are tested first */
	uint8_t length;
} Needle;

/*
 * Takes the first NEEDLE_MAX_BYTES of a non-empty string. commonness, which may be NULL, ranks
 * the 256 byte values by their frequency in the text, so that the rarest are probed.
 */
extern void needle_init(Needle *needle, const char *bytes, size_t length, bool ignore_case,
                        const uint8_t *commonness);

/* The first occurrence that lies wholly inside the text, or NULL. */
extern const char *needle_find(const Needle *needle, const char *text, size_t length);
extern const char *needle_find_portable(const Needle *needle, const char *text, size_t length);

/* Whether the text starts with the needle, or ends before it can be told that it does not. */
extern bool needle_may_be_at(const Needle *needle, const char *text, size_t length);

#endif
