/*
 * own_function.c
 *	  Finds one of the extension's functions in the catalog, and makes sure that it is really that
 *	  one.
 */
#include "postgres.h"

#include "catalog/pg_proc.h"
#include "utils/acl.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"

#include "compat.h"
#include "own_function.h"

Oid
own_function_beside(Oid other, const char *name, const Oid *types, int count, PGFunction code)
{
	Oid function = GetSysCacheOid3(PROCNAMEARGSNSP, Anum_pg_proc_oid, CStringGetDatum(name),
	                               PointerGetDatum(buildoidvector(types, count)),
	                               ObjectIdGetDatum(get_func_namespace(other)));
	FmgrInfo info;

	if (!OidIsValid(function))
		return InvalidOid;
	fmgr_info(function, &info);
	return info.fn_addr == code && may_execute(function, ACL_ID_PUBLIC) ? function : InvalidOid;
}
