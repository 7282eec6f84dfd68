/*
 * index_choice.c
 *	  Chooses among a table's indexes by what pg_index says of them, without opening any.
 */
#include "postgres.h"

#include "access/genam.h"
#include "access/htup_details.h"
#include "access/sysattr.h"
#include "access/table.h"
#include "catalog/pg_index.h"
#include "catalog/pg_opclass.h"
#include "optimizer/optimizer.h"
#include "storage/lmgr.h"
#include "utils/builtins.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/ruleutils.h"
#include "utils/snapmgr.h"
#include "utils/syscache.h"

#include "am/columns.h"
#include "am/functions/index_choice.h"

typedef struct Definition
{
	Oid index;
	Oid table;
	const Format *format; /* NULL if it is not one of Sieve's, and the rest is then not set */
	bool is_valid;
	AttrNumber column; /* the one that is searched, or 0 for an expression */
	Node *expression;
	Node *predicate;
} Definition;

static FormData_pg_opclass
read_class(Oid oid)
{
	HeapTuple tuple = SearchSysCache1(CLAOID, ObjectIdGetDatum(oid));
	FormData_pg_opclass class;

	if (!HeapTupleIsValid(tuple))
		elog(ERROR, "cache lookup failed for operator class %u", oid);
	class = *(Form_pg_opclass) GETSTRUCT(tuple);
	ReleaseSysCache(tuple);
	return class;
}

static Node *
read_tree(HeapTuple tuple, TupleDesc description, int attribute)
{
	bool is_null;
	Datum tree = heap_getattr(tuple, attribute, description, &is_null);

	return is_null ? NULL : stringToNode(TextDatumGetCString(tree));
}

static Definition *
read_definition(HeapTuple tuple, TupleDesc description)
{
	Form_pg_index row = (Form_pg_index) GETSTRUCT(tuple);
	Definition *definition = palloc(sizeof(Definition));
	bool is_null;
	const Oid *classes = ((oidvector *) DatumGetPointer(
							  heap_getattr(tuple, Anum_pg_index_indclass, description, &is_null)))
	                         ->values;
	FormData_pg_opclass class;
	int expressions = 0;
	int column = 0;

	while (column + 1 < row->indnkeyatts &&
	       !type_is_searched(read_class(classes[column]).opcintype))
		expressions += row->indkey.values[column++] == 0;
	class = read_class(classes[column]);
	*definition = (Definition){.index = row->indexrelid,
	                           .table = row->indrelid,
	                           .format = format_of_family(class.opcmethod, class.opcfamily),
	                           .is_valid = row->indisvalid};
	if (definition->format == NULL)
		return definition;
	definition->column = row->indkey.values[column];
	if (definition->column == 0)
		definition->expression =
			list_nth((List *) read_tree(tuple, description, Anum_pg_index_indexprs), expressions);
	definition->predicate = read_tree(tuple, description, Anum_pg_index_indpred);
	return definition;
}

/* Those of a table, or that of an index. With no snapshot, the catalog's own is used. */
static List *
read_definitions(Oid relation, bool of_table, Snapshot snapshot)
{
	Relation catalog = table_open(IndexRelationId, AccessShareLock);
	List *definitions = NIL;
	ScanKeyData key;
	SysScanDesc scan;
	HeapTuple tuple;

	ScanKeyInit(&key, of_table ? Anum_pg_index_indrelid : Anum_pg_index_indexrelid,
	            BTEqualStrategyNumber, F_OIDEQ, ObjectIdGetDatum(relation));
	scan = systable_beginscan(catalog, of_table ? IndexIndrelidIndexId : IndexRelidIndexId, true,
	                          snapshot, 1, &key);
	while (HeapTupleIsValid(tuple = systable_getnext(scan)))
		definitions = lappend(definitions, read_definition(tuple, RelationGetDescr(catalog)));
	systable_endscan(scan);
	table_close(catalog, AccessShareLock);
	return definitions;
}

static bool
is_suitable(const Definition *definition, const Requirement *requirement)
{
	return definition->format != NULL &&
	       (requirement->is_met == NULL || requirement->is_met(definition->format));
}

static bool
search_the_same(const Definition *a, const Definition *b)
{
	return a->column == b->column && equal(a->expression, b->expression);
}

static const char *
describe_searched(const Definition *definition)
{
	if (definition->column != 0)
		return get_attname(definition->table, definition->column, false);
	return deparse_expression(
		definition->expression,
		deparse_context_for(get_rel_name(definition->table), definition->table), false, false);
}

static const char *
describe_all(List *definitions)
{
	StringInfoData list;
	ListCell *cell;

	initStringInfo(&list);
	foreach (cell, definitions)
	{
		const Definition *definition = lfirst(cell);

		appendStringInfo(&list, "%s\"%s\" on %s%s", list.len > 0 ? ", " : "",
		                 get_rel_name(definition->index), describe_searched(definition),
		                 definition->predicate != NULL ? " (partial)" : "");
	}
	return list.data;
}

static bool
uses_column(const Definition *definition, const char *name)
{
	AttrNumber column = get_attnum(definition->table, name);
	Bitmapset *used = NULL;

	pull_varattnos(definition->expression, 1, &used);
	return column > 0 && bms_is_member(column - FirstLowInvalidHeapAttributeNumber, used);
}

/* Those on the column or expression that is spelled so, or else on an expression of that column. */
static List *
keep_column(List *definitions, const char *name)
{
	List *exact = NIL;
	List *indirect = NIL;
	ListCell *cell;

	foreach (cell, definitions)
		if (strcmp(describe_searched(lfirst(cell)), name) == 0)
			exact = lappend(exact, lfirst(cell));
		else if (uses_column(lfirst(cell), name))
			indirect = lappend(indirect, lfirst(cell));
	return exact != NIL ? exact : indirect;
}

/* Whole before partial, and then by name, which outlives a REINDEX and a dump. */
static int
compare_definitions(const ListCell *first, const ListCell *second)
{
	const Definition *a = lfirst(first);
	const Definition *b = lfirst(second);
	const char *a_name = get_rel_name(a->index);
	const char *b_name = get_rel_name(b->index);

	if ((a->predicate == NULL) != (b->predicate == NULL))
		return a->predicate == NULL ? -1 : 1;
	return strcmp(a_name != NULL ? a_name : "", b_name != NULL ? b_name : "");
}

static List *
find_usable(Oid table, const Requirement *requirement)
{
	List *usable = NIL;
	ListCell *cell;

	foreach (cell, read_definitions(table, true, NULL))
		if (((Definition *) lfirst(cell))->is_valid && is_suitable(lfirst(cell), requirement))
			usable = lappend(usable, lfirst(cell));
	list_sort(usable, compare_definitions);
	return usable;
}

static void
report_missing(Oid relation)
{
	ereport(
		ERROR, errcode(ERRCODE_UNDEFINED_TABLE),
		errmsg("table or index with OID %u does not exist", relation),
		errdetail(
			"REINDEX CONCURRENTLY gives an index a new OID, and a view, policy or function that names the index keeps the old one."),
		errhint("Create it again, and name the table instead of the index."));
}

static void
report_no_index(const IndexRequest *request, Oid table, List *others)
{
	const char *kinds = request->requirement->kinds;

	if (request->column_name == NULL)
		ereport(ERROR, errcode(ERRCODE_WRONG_OBJECT_TYPE),
		        errmsg("table \"%s\" has no valid %s index", get_rel_name(table), kinds));
	ereport(ERROR, errcode(ERRCODE_UNDEFINED_COLUMN),
	        errmsg("no %s index searches column \"%s\" of table \"%s\"", kinds,
	               request->column_name, get_rel_name(table)),
	        others != NIL ? errdetail("The choices are %s.", describe_all(others)) : 0);
}

static IndexChoice
choose_for_table(const IndexRequest *request)
{
	IndexChoice choice = {request->relation, NIL};
	const Definition *best;
	List *usable;
	List *wanted;
	ListCell *cell;

	LockRelationOid(choice.table, request->mode);
	usable = find_usable(choice.table, request->requirement);
	wanted = request->column_name != NULL ? keep_column(usable, request->column_name) : usable;
	if (wanted == NIL && get_rel_name(choice.table) == NULL)
		report_missing(choice.table);
	if (wanted == NIL)
		report_no_index(request, choice.table, usable);
	best = linitial(wanted);
	foreach (cell, wanted)
	{
		const Definition *other = lfirst(cell);

		if (!search_the_same(best, other) || (best->predicate != NULL && !request->takes_any_rows &&
		                                      !equal(best->predicate, other->predicate)))
			ereport(ERROR, errcode(ERRCODE_AMBIGUOUS_COLUMN),
			        errmsg("table \"%s\" has more than one %s index", get_rel_name(choice.table),
			               request->requirement->kinds),
			        errdetail("The choices are %s.", describe_all(wanted)),
			        errhint("Choose one with the argument column_name, or name the index."));
		choice.indexes = lappend_oid(choice.indexes, other->index);
	}
	return choice;
}

/* A name is looked up with no lock, so the index can have been replaced since. Its like will do. */
static IndexChoice
choose_for_index(const IndexRequest *request, const Definition *named)
{
	Oid successor = InvalidOid;
	ListCell *cell;

	LockRelationOid(named->table, request->mode);
	foreach (cell, find_usable(named->table, request->requirement))
	{
		const Definition *other = lfirst(cell);

		if (other->index == named->index ||
		    (!OidIsValid(successor) && request->requirement->is_met != NULL &&
		     search_the_same(named, other) && equal(named->predicate, other->predicate)))
			successor = other->index;
	}
	if (!OidIsValid(successor) && get_rel_name(named->index) == NULL)
		report_missing(named->index);
	if (!OidIsValid(successor))
		ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
		        errmsg("index \"%s\" is not valid", get_rel_name(named->index)));
	if (request->column_name != NULL &&
	    keep_column(list_make1(unconstify(Definition *, named)), request->column_name) == NIL)
		report_no_index(request, named->table, NIL);
	return (IndexChoice){named->table, list_make1_oid(successor)};
}

IndexChoice
index_choose(const IndexRequest *request)
{
	char kind = get_rel_relkind(request->relation);
	List *named;

	if (kind == RELKIND_RELATION || kind == RELKIND_PARTITIONED_TABLE || kind == RELKIND_MATVIEW)
		return choose_for_table(request);
	named = read_definitions(request->relation, false, NULL);

	/*
	 * If it has been dropped since the statement looked its name up, its dead row is still there.
	 */
	if (named == NIL && !request->is_stored)
		named = read_definitions(request->relation, false, SnapshotAny);
	if (named != NIL && is_suitable(linitial(named), request->requirement))
		return choose_for_index(request, linitial(named));
	if (get_rel_name(request->relation) == NULL)
		report_missing(request->relation);
	ereport(ERROR, errcode(ERRCODE_WRONG_OBJECT_TYPE),
	        errmsg("\"%s\" is not a %s index", get_rel_name(request->relation),
	               request->requirement->kinds),
	        named == NIL ? errhint("Name such an index, or its table.") : 0);
}
