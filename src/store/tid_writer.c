/*
 * tid_writer.c
 *	  Packs TIDs in the width that the widest group of rows needs.
 */
#include "postgres.h"

#include "store/spool.h"
#include "store/tid_writer.h"

/* Its size is a power of two, so that none is split between a spool's blocks. */
typedef struct SpooledTid
{
	ItemPointerData tid;
	uint16 unused;
} SpooledTid;

struct TidWriter
{
	Spool *spool;
	uint32 rows;
	VECTOR(Zone) zones;
	Zone group;         /* the last */
	BlockNumber widest; /* span of any group */
};

TidWriter *
tid_writer_create(size_t memory)
{
	TidWriter *tids = palloc0(sizeof(TidWriter));

	tids->spool = spool_create(1, memory);
	vector_init(&tids->zones);
	return tids;
}

static inline void
widen(Zone *zone, BlockNumber block)
{
	*zone = (Zone){Min(zone->first_block, block), Max(zone->last_block, block)};
}

void
tid_writer_add(TidWriter *tids, ItemPointerData tid)
{
	BlockNumber block = ItemPointerGetBlockNumberNoCheck(&tid);

	if (tids->rows % ZONE_ROWS == 0)
		*vector_add(&tids->zones) = (Zone){block, block};
	if (tids->rows++ % TID_GROUP_ROWS == 0)
		tids->group = (Zone){block, block};
	widen(vector_last(&tids->zones), block);
	widen(&tids->group, block);
	tids->widest = Max(tids->widest, tids->group.last_block - tids->group.first_block);
	spool_append(tids->spool, 0, &(SpooledTid){.tid = tid}, sizeof(SpooledTid));
}

static void
write_group(Writer *writer, const ItemPointerData *group, int count, int width)
{
	uint8 bytes[TID_GROUP_BYTES(32) + sizeof(uint64)];
	uint32 numbers[TID_GROUP_ROWS] = {0};
	BlockNumber lowest = MaxBlockNumber;

	if (width == 0)
	{
		writer_append(writer, group, count * sizeof(ItemPointerData));
		return;
	}
	for (int i = 0; i < count; i++)
		lowest = Min(lowest, ItemPointerGetBlockNumberNoCheck(&group[i]));
	for (int i = 0; i < count; i++)
		numbers[i] =
			(ItemPointerGetBlockNumberNoCheck(&group[i]) - lowest) << (TID_OFFSET_BITS + 1) |
			(group[i].ip_posid & ~TID_IS_NULL) << 1 | ((group[i].ip_posid & TID_IS_NULL) != 0);
	memcpy(bytes, &lowest, sizeof(lowest));
	bits_pack(numbers, TID_GROUP_ROWS, width, bytes + sizeof(lowest));
	writer_append(writer, bytes, TID_GROUP_BYTES(width));
}

void
tid_writer_write_tids(TidWriter *tids, Writer *writer, bool may_pack)
{
	int width = bit_width(tids->widest) + TID_OFFSET_BITS + 1;
	ItemPointerData group[TID_GROUP_ROWS];
	uint32 row = 0;
	Slice block;

	if (!may_pack || width > 32 ||
	    (tids->rows / TID_GROUP_ROWS + 1) * TID_GROUP_BYTES(width) >=
	        tids->rows * sizeof(ItemPointerData))
		width = 0;
	writer_start_stream(writer, STREAM_TIDS);
	for (size_t i = 0; (block = spool_block(tids->spool, 0, i)).length > 0; i++)
		for (size_t at = 0; at < block.length; at += sizeof(SpooledTid))
		{
			int place = (int) (row++ % TID_GROUP_ROWS);

			memcpy(&group[place], block.bytes + at, sizeof(ItemPointerData));
			if (place + 1 == TID_GROUP_ROWS || row == tids->rows)
				write_group(writer, group, place + 1, width);
		}
	spool_free(tids->spool);
}

void
tid_writer_write_zones(const TidWriter *tids, Writer *writer)
{
	writer_start_stream(writer, STREAM_ZONES);
	writer_append(writer, tids->zones.items, tids->zones.count * sizeof(Zone));
}
