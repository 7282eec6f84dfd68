/*
 * redefinition.c
 *	  Compares an index that is being built with the one that it replaces.
 *
 * ALTER TABLE drops an index and creates it from its printed definition, which leaves out default
 * operator classes. So a leading filter that becomes text would get the class for searching. The
 * statement's snapshot still shows the index that was dropped.
 */
#include "postgres.h"

#include "access/genam.h"
#include "access/htup_details.h"
#include "access/table.h"
#include "access/xact.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/snapmgr.h"

#include "am/columns.h"
#include "am/write/redefinition.h"

/* The position of the searched column, if the row describes the index's dropped twin; or -1. */
static int
searched_in_twin(Relation index, HeapTuple tuple, TupleDesc description)
{
	Form_pg_index row = (Form_pg_index) GETSTRUCT(tuple);
	bool is_null;
	const oidvector *classes = (const oidvector *) DatumGetPointer(
		heap_getattr(tuple, Anum_pg_index_indclass, description, &is_null));
	bool has_filter = false;

	if (row->indnatts != index->rd_index->indnatts ||
	    memcmp(row->indkey.values, index->rd_index->indkey.values, row->indnatts * sizeof(int16)) !=
	        0 ||
	    !TransactionIdIsCurrentTransactionId(HeapTupleHeaderGetUpdateXid(tuple->t_data)) ||
	    get_rel_name(row->indexrelid) != NULL)
		return -1;
	for (int column = 0; column < row->indnkeyatts; column++)
	{
		Oid type = get_opclass_input_type(classes->values[column]);

		if (type_is_searched(type))
			return has_filter ? column : -1;
		has_filter |= type == ANYELEMENTOID;
	}
	return -1;
}

void
check_searched_column_is_kept(Relation index)
{
	int searched = columns_searched(index);
	Relation catalog;
	ScanKeyData key;
	SysScanDesc scan;
	HeapTuple tuple;

	if (RelationGetNumberOfAttributes(index) == 1 || !ActiveSnapshotSet())
		return;
	catalog = table_open(IndexRelationId, AccessShareLock);
	ScanKeyInit(&key, Anum_pg_index_indrelid, BTEqualStrategyNumber, F_OIDEQ,
	            ObjectIdGetDatum(index->rd_index->indrelid));
	scan = systable_beginscan(catalog, IndexIndrelidIndexId, true, GetActiveSnapshot(), 1, &key);
	while (HeapTupleIsValid(tuple = systable_getnext(scan)))
		if (searched_in_twin(index, tuple, RelationGetDescr(catalog)) > searched)
			ereport(
				ERROR, errcode(ERRCODE_INVALID_OBJECT_DEFINITION),
				errmsg("index \"%s\" would search its filter column \"%s\"",
			           RelationGetRelationName(index),
			           NameStr(TupleDescAttr(RelationGetDescr(index), searched)->attname)),
				errdetail(
					"An index searches the first of its columns that has a type it can search."),
				errhint(
					"Replace it first with an index that lists the searched column before its filters."));
	systable_endscan(scan);
	table_close(catalog, AccessShareLock);
}
