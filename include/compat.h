/*
 * compat.h
 *	  Differences between compilers and between PostgreSQL versions.
 */
#ifndef SIEVE_COMPAT_H
#define SIEVE_COMPAT_H

#if PG_VERSION_NUM < 150000
#error "Sieve needs PostgreSQL 15 or later"
#endif

/* Marks a parameter that a callback's signature demands and its body does not need. */
#define UNUSED pg_attribute_unused()

/* Before 16, PG_FUNCTION_INFO_V1 does not export the function itself. */
#define SQL_FUNCTION(name) \
	extern PGDLLEXPORT Datum name(PG_FUNCTION_ARGS); \
	PG_FUNCTION_INFO_V1(name)

#if PG_VERSION_NUM >= 160000
#include "varatt.h"
#define relation_file(relation) ((relation)->rd_locator)
#define owns_relation(relation, role) object_ownercheck(RelationRelationId, relation, role)
#define may_execute(function, role) \
	(object_aclcheck(ProcedureRelationId, function, role, ACL_EXECUTE) == ACLCHECK_OK)
#define tuplesort_next_datum(sort, value, isnull) \
	tuplesort_getdatum(sort, true, true, value, isnull, NULL)
#define grouping_sets_path(root, rel, input, having, strategy, rollups, costs, groups) \
	create_groupingsets_path(root, rel, input, having, strategy, rollups, costs)
#define root_group_clause(root) ((root)->processed_groupClause)
#define abort_buffer_io() ((void) 0) /* the resource owner does it */
#else
#define relation_file(relation) ((relation)->rd_node)
#define owns_relation(relation, role) pg_class_ownercheck(relation, role)
#define may_execute(function, role) (pg_proc_aclcheck(function, role, ACL_EXECUTE) == ACLCHECK_OK)
#define tuplesort_next_datum(sort, value, isnull) \
	tuplesort_getdatum(sort, true, value, isnull, NULL)
#define grouping_sets_path create_groupingsets_path
#define root_group_clause(root) ((root)->parse->groupClause)
#define abort_buffer_io() AbortBufferIO()
#endif

#if PG_VERSION_NUM >= 170000
#define lock_is_mine(tag, mode) LockHeldByMe(tag, mode, false)
#define estimate_element_count(root, array) estimate_array_length(root, array)
#define window_has_run_condition(window) false
#define call_has_run_condition(call) ((call)->runCondition != NIL)
#define snapshots_can_expire() false
#define TestForOldSnapshot(snapshot, relation, page) ((void) 0)
#else
#define lock_is_mine(tag, mode) LockHeldByMe(tag, mode)
#define estimate_element_count(root, array) estimate_array_length(array)
#define window_has_run_condition(window) ((window)->runCondition != NIL)
#define call_has_run_condition(call) false
#define RestrictSearchPath() ((void) 0)
#define snapshots_can_expire() (old_snapshot_threshold >= 0)
#endif

#if PG_VERSION_NUM >= 180000
#define index_begin_plain_scan(table, index, snapshot, keys) \
	index_beginscan(table, index, snapshot, NULL, keys, 0)
#define attribute_is_never_null(description, number) \
	(TupleDescCompactAttr(description, number)->attnullability == ATTNULLABLE_VALID)
#define vacuum_pause() vacuum_delay_point(false)
#define vacuum_truncates(options) \
	((options) != NULL && (options)->vacuum_truncate_set ? (options)->vacuum_truncate \
	                                                     : vacuum_truncate)
#define pathkey_descends(key) ((key)->pk_cmptype == COMPARE_GT)
#else
#define index_begin_plain_scan(table, index, snapshot, keys) \
	index_beginscan(table, index, snapshot, keys, 0)
#define attribute_is_never_null(description, number) \
	(TupleDescAttr(description, number)->attnotnull)
#define vacuum_pause() vacuum_delay_point()
#define vacuum_truncates(options) ((options) == NULL || (options)->vacuum_truncate)
#define pathkey_descends(key) ((key)->pk_strategy == BTGreaterStrategyNumber)
#endif

#endif
