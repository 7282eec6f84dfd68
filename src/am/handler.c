/*
 * handler.c
 *	  Ties formats, access methods and indexes to one another.
 */
#include "postgres.h"

#include "access/amvalidate.h"
#include "access/htup_details.h"
#include "catalog/pg_amop.h"
#include "catalog/pg_opclass.h"
#include "catalog/pg_type.h"
#include "commands/vacuum.h"
#include "port/pg_bitutils.h"
#include "utils/regproc.h"
#include "utils/syscache.h"

#include "am/callbacks.h"
#include "text/fold.h"

#define MAX_FORMATS 4

/* The server calls an index's handler before it lets anything use the index. */
static const Format *formats[MAX_FORMATS];

static const Format *
format_of_routine(const IndexAmRoutine *routine)
{
	for (int i = 0; routine != NULL && i < MAX_FORMATS; i++)
		if (formats[i] != NULL && formats[i]->options == routine->amoptions)
			return formats[i];
	return NULL;
}

const Format *
format_of(Relation index)
{
	return format_of_routine(index->rd_indam);
}

static bool
operator_is_valid(const Format *format, Form_pg_amop member)
{
	bool orders = member->amopstrategy == STRATEGY_DISTANCE ||
	              member->amopstrategy == STRATEGY_DISTANCE_NULLS_FIRST;

	if (member->amoppurpose == (orders ? AMOP_ORDER : AMOP_SEARCH) &&
	    (format->strategies & STRATEGY_BIT(member->amopstrategy)) &&
	    check_amop_signature(member->amopopr, orders ? FLOAT8OID : BOOLOID, member->amoplefttype,
	                         member->amoprighttype))
		return true;
	ereport(INFO, errcode(ERRCODE_INVALID_OBJECT_DEFINITION),
	        errmsg("access method %s cannot serve operator %s as strategy %d", format->name,
	               format_operator(member->amopopr), member->amopstrategy));
	return false;
}

static bool
validate_class(Oid class_oid)
{
	HeapTuple tuple = SearchSysCache1(CLAOID, ObjectIdGetDatum(class_oid));
	Form_pg_opclass class;
	const Format *format;
	CatCList *members;
	bool valid = true;

	if (!HeapTupleIsValid(tuple))
		elog(ERROR, "cache lookup failed for operator class %u", class_oid);
	class = (Form_pg_opclass) GETSTRUCT(tuple);
	format = format_of_routine(GetIndexAmRoutineByAmId(class->opcmethod, false));
	members = SearchSysCacheList1(AMOPSTRATEGY, ObjectIdGetDatum(class->opcfamily));
	for (int i = 0; i < members->n_members; i++)
		valid &= operator_is_valid(format, (Form_pg_amop) GETSTRUCT(&members->members[i]->tuple));
	ReleaseCatCacheList(members);
	ReleaseSysCache(tuple);
	return valid;
}

IndexAmRoutine *
format_access_method(const Format *format)
{
	IndexAmRoutine *routine = makeNode(IndexAmRoutine);

	formats[format->kind - 1] = format;
	routine->amstrategies = (uint16) pg_leftmost_one_pos32(format->strategies);
	routine->amcanorderbyop = format->order != NULL;
	routine->amsearcharray = true;
	routine->amusemaintenanceworkmem = true;
	routine->amparallelvacuumoptions = VACUUM_OPTION_NO_PARALLEL;
	routine->ambuild = am_build;
	routine->ambuildempty = am_build_empty;
	routine->ambuildphasename = am_build_phase_name;
	routine->aminsert = am_insert;
	routine->ambulkdelete = am_bulk_delete;
	routine->amvacuumcleanup = am_vacuum_cleanup;
	routine->amcanreturn = format->holds_texts ? am_can_return : NULL;
	routine->amcostestimate = am_estimate_cost;
	routine->amoptions = format->options;
	routine->amvalidate = validate_class;
	routine->ambeginscan = am_begin_scan;
	routine->amrescan = am_rescan;
	routine->amgettuple = am_get_tuple;
	routine->amgetbitmap = am_get_bitmap;
	routine->amendscan = am_end_scan;
	return routine;
}

uint32
format_setting(Relation index)
{
	Buffer buffer = directory_lock_meta(index);
	uint32 setting = ((const Meta *) page_content(BufferGetPage(buffer)))->setting;

	UnlockReleaseBuffer(buffer);
	return setting;
}

View *
format_open_view(Relation index, Snapshot snapshot)
{
	const Format *format = format_of(index);
	View *view = view_open(index, snapshot);
	const Meta *meta = &view->directory->meta;

	if (meta->kind != format->kind)
		report_corruption(index, META_BLOCK, "the metapage is of another kind of index");
	if (meta->format_version > format->version)
		report_unknown_version(index, "format", meta->format_version, format->version);
	return view;
}

bool
format_is_outdated(Relation index, const Meta *meta)
{
	return meta->format_version < format_of(index)->version;
}

static bool
has_our_unicode(Relation index, const Meta *meta)
{
	return !format_of(index)->folds_text || meta->unicode_version == fold_unicode_version();
}

bool
format_can_search(Relation index, const Meta *meta)
{
	return has_our_unicode(index, meta) && !format_is_outdated(index, meta);
}

View *
format_open_search_view(Relation index, Snapshot snapshot)
{
	View *view = format_open_view(index, snapshot);

	if (!has_our_unicode(index, &view->directory->meta))
		ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
		        errmsg("index \"%s\" was built with another version of the Unicode tables",
		               RelationGetRelationName(index)),
		        errhint("Please REINDEX it."));
	return view;
}
