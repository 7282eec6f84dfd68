/*
 * handler.c
 *	  Makes an access method of a format, and validates its operator classes.
 */
#include "postgres.h"

#include "access/amvalidate.h"
#include "access/htup_details.h"
#include "catalog/pg_amop.h"
#include "catalog/pg_opclass.h"
#include "catalog/pg_type.h"
#include "commands/vacuum.h"
#include "utils/regproc.h"
#include "utils/syscache.h"

#include "am/callbacks.h"

static bool
operator_is_valid(const Format *format, Form_pg_amop member)
{
	unsigned strategy = STRATEGY_BIT(member->amopstrategy);
	bool orders = (strategy & DISTANCE_STRATEGIES) != 0;
	Oid distance = strategy & LIKENESS_STRATEGIES ? FLOAT4OID : FLOAT8OID;

	if (member->amopstrategy == STRATEGY_COLUMN_ORDER && member->amoppurpose == AMOP_ORDER)
		return true;

	if (member->amoppurpose == (orders ? AMOP_ORDER : AMOP_SEARCH) &&
	    ((format->strategies | FILTER_STRATEGIES) & strategy) &&
	    check_amop_signature(member->amopopr, orders ? distance : BOOLOID, member->amoplefttype,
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
	format = format_of_family(class->opcmethod, class->opcfamily);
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

	format_register(format);
	routine->amstrategies = STRATEGY_END - 1;
	routine->amsupport = format_has_variant(format) ? SUPPORT_END - 1 : 0;

	/* am/planner/hooks.c tells the planner which of these apply to an index. */
	routine->amcanorderbyop = true;
	routine->amcanmulticol = true;
	routine->amsearcharray = true;
	routine->amusemaintenanceworkmem = true;
	routine->amparallelvacuumoptions = VACUUM_OPTION_NO_PARALLEL;
	routine->ambuild = am_build;
	routine->ambuildempty = am_build_empty;
	routine->ambuildphasename = am_build_phase_name;
	routine->aminsert = am_insert;
	routine->ambulkdelete = am_bulk_delete;
	routine->amvacuumcleanup = am_vacuum_cleanup;
	routine->amcanreturn = am_can_return;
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
