/*
 * probe.h
 *	  Finds the places in a segment's text where a short literal may stand.
 *
 * The postings narrow the search to candidate chunks. In most of those, comparing bytes finds
 * every place. Where the comparison is looser than that and the chunk has a character that it
 * might treat specially, the chunk is folded and its key text searched instead.
 */
#ifndef SIEVE_INDEX_CSI_PROBE_H
#define SIEVE_INDEX_CSI_PROBE_H

#include "index/csi/reader.h"
#include "kernel/needle.h"
#include "nodes/pg_list.h"

typedef enum Comparison
{
	COMPARE_BYTES,
	COMPARE_LOWERED,     /* after a collation's lower(); the literal has been through it */
	COMPARE_LOWERED_ODD, /* the same, if that does something unusual to ASCII */
	COMPARE_WORDS,       /* after the word fold */
	COMPARE_UNSPACED     /* the same, for one-character words with any separators between them */
} Comparison;

typedef struct Probe
{
	Comparison comparison;
	Slice literal;
	char key[CSI_WINDOW + KEY_PADDING];
	size_t key_length;
	bool starts_word; /* only such places are wanted, though others may be given */
	bool ends_word;

	/* For the segment in hand. */
	Reader *reader;
	Needle needle;
	Needle key_needle;
	const uint64 *candidates; /* NULL for all */
	uint32 candidate_count;
	const uint64 *irregular; /* chunks to be folded */
	const uint64 *unknown;   /* chunks in which every place has to be tried */
	uint32 visited;          /* the last chunk searched */
	uint32 ahead;            /* the last chunk prefetched */
	uint32 folded_chunk;
	uint64 folded_hits[(CHUNK_BYTES + 63) / 64];
} Probe;

/* Cuts a literal into windows and appends a Probe for each, until the list is long enough. */
extern List *probes_add(List *probes, Slice literal, Comparison comparison);

extern void probe_open(Probe *probe, Reader *reader);

/* Whether any candidate chunk overlaps the span. */
extern bool probe_may_start_in(const Probe *probe, Span span);

/* The first place in the span, or its end. *is_literal says if the bytes agree there. */
extern uint32 probe_next(Probe *probe, Span span, bool *is_literal);

/* Sets a probe's candidates to the chunks that have all of its keys, or near enough. */
extern void candidates_find(Probe *probe);

#endif
