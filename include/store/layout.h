/*
 * layout.h
 *	  What every Sieve index has on disk, whatever its segment format.
 *
 * Block 0 is the metapage. Every other page in use belongs to one "run": a sequence of pages,
 * in one or more extents, that the directory on the metapage lists. A page that no run lists is
 * free, so there is no free list to keep in step or to leak from.
 */
#ifndef SIEVE_STORE_LAYOUT_H
#define SIEVE_STORE_LAYOUT_H

#include "access/htup_details.h"
#include "storage/bufpage.h"
#include "storage/itemptr.h"

#define STORE_MAGIC 0x53494556

/*
 * Version 2 adds LOG_RECORD_DEAD and filter columns. An index takes the new number only when it
 * first needs to, so that sessions which loaded the library before an upgrade can go on using it.
 */
#define STORE_VERSION 2
#define STORE_FIRST_VERSION 1
#define STORE_PAGE_ID 0xFF9A

#define META_BLOCK 0

/* Never used twice in one index. 0 stands for the metapage. */
typedef uint64 RunId;

/* A page's special space. Its content lies between the page header and pd_lower. */
typedef struct PageStamp
{
	RunId owner;
	uint32 ordinal; /* within the run */
	uint16 unused;
	uint16 page_id; /* for tools that tell index types apart */
} PageStamp;

#define PAGE_CONTENT_START MAXALIGN(SizeOfPageHeaderData)
#define PAGE_CAPACITY (BLCKSZ - PAGE_CONTENT_START - sizeof(PageStamp))

/* The metapage: this, then the directory's RunEntry records, each followed by its extents. */
typedef struct Meta
{
	uint32 magic;
	uint16 store_version;
	uint8 kind;
	uint8 format_version;
	uint32 unicode_version; /* 0 once segments have been written under different ones */
	uint32 directory_bytes;
	uint32 setting; /* the format's own */
	uint32 unused;
	RunId next_id;
	uint64 epoch;  /* advances whenever runs are retired */
	uint64 sweeps; /* how often VACUUM has marked rows dead */

	/* The last page of the log that takes inserts; open_log is 0 if there is none. */
	RunId open_log;
	BlockNumber log_tail;
	uint32 log_pages;

	/* Consecutive pages with as much of the directory as the metapage has no room for. */
	RunId overflow_id;
	BlockNumber overflow_start;
	uint32 overflow_pages;
} Meta;

typedef enum RunState
{
	RUN_LOG = 1,  /* pending rows */
	RUN_SEGMENT,  /* searchable */
	RUN_BUILDING, /* reserved by whoever holds its claim */
	RUN_RETIRED,  /* replaced, but scans that began before may still read it */
	RUN_READERS   /* no pages: marks a past epoch in which a scan may have begun */
} RunState;

typedef struct RunEntry
{
	RunId id;
	uint64 first_epoch; /* the scans that can see it began in these epochs */
	uint64 last_epoch;  /* until it is retired, this also has the ATTEMPTED_BY bits */
	uint64 bytes;       /* of a segment's streams and footer */
	uint64 weight;      /* about the size of the values that a segment was made from */
	uint32 rows;
	uint32 dead_rows; /* can lag behind the bitmap, but only while VACUUM has freed none of them */
	uint32 state;
	uint32 extent_count;
} RunEntry;

/*
 * Set on a log or segment before it is flushed or merged. If that succeeds the run is gone, so
 * whoever finds the bit knows that the work is under way or has failed, and leaves it.
 */
#define ATTEMPTED_BY_INSERT (UINT64CONST(1) << 63)
#define ATTEMPTED_BY_VACUUM (UINT64CONST(1) << 62)

typedef struct Extent
{
	BlockNumber start;
	uint32 pages_through; /* the pages of the run up to this extent's end */
} Extent;

/*
 * A log is a sequence of these, each followed by its value and padded to four bytes. A row that
 * does not fit on the last page starts a new one, and goes on over as many as it needs.
 */
typedef struct LogRecord
{
	ItemPointerData tid;
	uint16 flags;
	uint32 checksum; /* CRC-32C of the value, which goes to code that trusts its input */
	uint32 length;   /* of the varlena, header included; 0 for NULL */
} LogRecord;

#define LOG_RECORD_DEAD 1 /* set by VACUUM, in a log that could not be flushed */

/*
 * In an index with filter columns. The varlena then holds the uint32 length of the row's filter
 * values (am/columns.h), those, padding to four bytes, and the searched value unless it is NULL.
 */
#define LOG_RECORD_FILTERS 2

/*
 * A segment is its streams, each aligned to eight bytes, then this footer, and then, on pages
 * of its own, a bit for each row that VACUUM has found dead. Only those bits ever change. The first
 * and the last two streams are the shared layer's, and the rest are described by the format.
 */
#define SEGMENT_STREAMS 12

/*
 * An ItemPointerData for each row, if that is the stream's length. Otherwise each TID_GROUP_ROWS
 * rows have their lowest block number as a uint32, and then packed numbers of one width for the
 * whole stream: a row's block less that, its offset in TID_OFFSET_BITS, and a bit for being NULL.
 */
#define STREAM_TIDS 0
#define TID_GROUP_ROWS 64
#define TID_OFFSET_BITS bit_width(MaxHeapTuplesPerPage)
#define TID_GROUP_BYTES(width) (sizeof(BlockNumber) + (size_t) TID_GROUP_ROWS / 8 * (width))

#define STREAM_FILTERS (SEGMENT_STREAMS - 2) /* see am/filter_reader.h */
#define STREAM_ZONES (SEGMENT_STREAMS - 1)   /* a Zone for each ZONE_ROWS rows */

#define ZONE_ROWS 256

/* The blocks of the table that some rows lie between. */
typedef struct Zone
{
	BlockNumber first_block;
	BlockNumber last_block;
} Zone;

#define TID_IS_NULL 0x8000 /* in its offset number: the row's value is NULL */

typedef struct SegmentFooter
{
	struct
	{
		uint64 offset;
		uint64 length;
	} streams[SEGMENT_STREAMS];
} SegmentFooter;

#define ROWS_PER_DEAD_PAGE ((uint32) PAGE_CAPACITY * 8)

StaticAssertDecl(sizeof(PageStamp) == 16 && sizeof(Meta) == 80 && sizeof(RunEntry) == 56 &&
                     sizeof(Extent) == 8 && sizeof(LogRecord) == 16 &&
                     sizeof(SegmentFooter) == 192 && PAGE_CAPACITY % 8 == 0,
                 "these layouts are stored on disk");

/* Whether the server can take it for the address of a row. */
static inline bool
tid_is_possible(ItemPointerData tid)
{
	return tid.ip_posid > 0 && tid.ip_posid <= MaxHeapTuplesPerPage &&
	       ItemPointerGetBlockNumberNoCheck(&tid) != InvalidBlockNumber;
}

static inline uint32
pages_for(uint64 bytes)
{
	return (uint32) ((bytes + PAGE_CAPACITY - 1) / PAGE_CAPACITY);
}

/* Of the directory, on the metapage. */
#define INLINE_CAPACITY (PAGE_CAPACITY - sizeof(Meta))

static inline uint32
overflow_pages_for(size_t directory_bytes)
{
	return pages_for(directory_bytes - Min(directory_bytes, INLINE_CAPACITY));
}

static inline uint32
dead_pages_for(uint32 rows)
{
	return pages_for(((uint64) rows + 7) / 8);
}

#endif
