/*
 * options.c
 *	  A segment's anchor length, gaps and buckets: from the index's options, or from its text.
 */
#include "postgres.h"

#include <math.h>

#include "index/csi/csi.h"
#include "kernel/bytes.h"

/* An anchor is made long enough to carry this many bits, and has at least DEFAULT_ANCHOR bytes. */
#define ANCHOR_BITS 15.0
#define DEFAULT_ANCHOR 4
#define DEFAULT_GAPS 3

/*
 * More buckets mean fewer false candidates, but sparser sets, which cost more bits a member.
 * A small segment has a bucket for every 32 bytes, and past 2^18 they grow more slowly.
 */
#define SMALL_BUCKET_BITS 18
#define SMALL_TEXT_BITS 5
#define LARGE_TEXT_BITS 9

typedef struct CsiOptions
{
	CommonOptions common;
	int anchor_length; /* 0 for automatic */
	int gaps;          /* the offset of the string */
} CsiOptions;

static void
report_bad_gaps(const char *list)
{
	ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
	        errmsg("invalid value for option \"gaps\": \"%s\"", list),
	        errdetail("Valid values are \"auto\", \"none\", and up to %d ascending numbers from 1 "
	                  "to %d with commas between them.",
	                  CSI_MAX_GAPS, CSI_MAX_GAP));
}

/* Needs the header's anchor length. */
static void
read_gaps(const char *list, CsiHeader *header)
{
	const char *at = list;

	if (pg_strcasecmp(list, "none") == 0)
		return;
	if (pg_strcasecmp(list, "auto") == 0)
	{
		for (; header->gap_count < DEFAULT_GAPS; header->gap_count++)
			header->gaps[header->gap_count] = (uint8) (header->anchor_length << header->gap_count);
		return;
	}
	do
	{
		char *end;
		long gap = strtol(at, &end, 10);

		if (header->gap_count == CSI_MAX_GAPS || gap > CSI_MAX_GAP ||
		    gap <= (header->gap_count > 0 ? header->gaps[header->gap_count - 1] : 0))
			report_bad_gaps(list);
		header->gaps[header->gap_count++] = (uint8) gap;
		at = end + strspn(end, " ");
	} while (*at++ == ',');
	if (at[-1] != '\0')
		report_bad_gaps(list);
}

static void
validate_gaps(const char *list)
{
	CsiHeader header = {0};

	if (list != NULL)
		read_gaps(list, &header);
}

bytea *
csi_options(Datum options, bool validate)
{
	local_relopts definitions;
	CsiOptions *parsed;

	init_local_reloptions(&definitions, sizeof(CsiOptions));
	add_local_int_reloption(&definitions, "anchor_length",
	                        "Bytes in an anchor, or 0 to choose by the text's entropy", 0, 0,
	                        CSI_MAX_ANCHOR, offsetof(CsiOptions, anchor_length));
	add_local_string_reloption(&definitions, "gaps", "Distances between the anchors of a pair",
	                           NULL, validate_gaps, NULL, offsetof(CsiOptions, gaps));
	parsed = (CsiOptions *) options_parse(&definitions, options, validate);
	if (validate && parsed->anchor_length != 0 && parsed->anchor_length < CSI_MIN_ANCHOR)
		ereport(
			ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			errmsg("value %d out of bounds for option \"anchor_length\"", parsed->anchor_length),
			errdetail("Valid values are 0, for automatic, and %d to %d.", CSI_MIN_ANCHOR,
		              CSI_MAX_ANCHOR));
	return (bytea *) parsed;
}

/* Of the bytes as keys see them: ASCII letters in either case are one. */
static double
measure_bytes(const uint32 byte_counts[256], uint8 commonness[256])
{
	double counts[256] = {0};
	double total = 0;
	double entropy = 0;

	for (int byte = 0; byte < 256; byte++)
	{
		counts[ascii_lower((uint8) byte)] += byte_counts[byte];
		total += byte_counts[byte];
	}
	for (int byte = 0; byte < 256; byte++)
	{
		if (counts[byte] > 0)
			entropy -= counts[byte] / total * log2(counts[byte] / total);
		commonness[byte] = (uint8) (4 * log2(1 + counts[ascii_lower((uint8) byte)]));
	}
	return entropy;
}

void
csi_choose_header(Relation index, const uint32 byte_counts[256], uint64 text_bytes,
                  CsiHeader *header)
{
	const CsiOptions *options = (const CsiOptions *) index->rd_options;
	int text_bits = bit_width(text_bytes);
	int bits =
		Max(Min(text_bits - SMALL_TEXT_BITS, SMALL_BUCKET_BITS), text_bits - LARGE_TEXT_BITS);
	double entropy;

	memset(header, 0, sizeof(CsiHeader));
	entropy = measure_bytes(byte_counts, header->commonness);
	header->entropy = (uint32) (entropy * 1000);
	header->bucket_bits = (uint8) Min(Max(bits, CSI_MIN_BUCKET_BITS), CSI_MAX_BUCKET_BITS);
	header->anchor_length = DEFAULT_ANCHOR;
	while (header->anchor_length < CSI_MAX_ANCHOR && header->anchor_length * entropy < ANCHOR_BITS)
		header->anchor_length++;
	if (options != NULL && options->anchor_length >= CSI_MIN_ANCHOR)
		header->anchor_length = (uint8) options->anchor_length;
	read_gaps(options != NULL && options->gaps != 0 ? (const char *) options + options->gaps
	                                                : "auto",
	          header);
}
