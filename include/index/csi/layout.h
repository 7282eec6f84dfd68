/*
 * layout.h
 *	  The streams of a csi segment.
 *
 * The text (am/stored_text.h) is cut into chunks. Each key that starts in a chunk (anchors.h)
 * hashes to a bucket, and each bucket has the set of its chunks.
 */
#ifndef SIEVE_INDEX_CSI_LAYOUT_H
#define SIEVE_INDEX_CSI_LAYOUT_H

#include "am/stored_text.h"
#include "text/fold.h"

#define CSI_KIND 1
#define CSI_VERSION 3

enum
{
	CSI_POSTINGS = TEXTS_END, /* an intset of chunks for each bucket, and then for each Trait */
	CSI_BUCKETS,              /* uint32: where each of those sets starts, and where the last ends */
	CSI_HEADER
};

/* A chunk's keys reach this many key bytes past its end, so a window never needs two chunks. */
#define CSI_WINDOW 64

#define CSI_MIN_ANCHOR 2
#define CSI_MAX_ANCHOR 8
#define CSI_MAX_GAPS 8
#define CSI_MAX_GAP (CSI_WINDOW - CSI_MAX_ANCHOR)
#define CSI_MIN_BUCKET_BITS 10
#define CSI_MAX_BUCKET_BITS 20

typedef struct CsiHeader
{
	uint8 anchor_length;
	uint8 bucket_bits;
	uint8 gap_count;
	uint8 unused;
	uint32 entropy; /* of the text's bytes, in thousandths of a bit */
	uint8 gaps[CSI_MAX_GAPS];
	uint8 commonness[256]; /* of each byte value, on a logarithmic scale */
} CsiHeader;

StaticAssertDecl(sizeof(CsiHeader) == 272, "CsiHeader is stored on disk");

#endif
