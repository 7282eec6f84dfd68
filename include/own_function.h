/*
 * own_function.h
 *	  Finds one of the extension's SQL functions, for a plan to call.
 */
#ifndef SIEVE_OWN_FUNCTION_H
#define SIEVE_OWN_FUNCTION_H

#include "fmgr.h"

/*
 * It is looked for in the schema of another. InvalidOid if it is not there, as before an update, or
 * is not that C function, or is not for everyone to call.
 */
extern Oid own_function_beside(Oid other, const char *name, const Oid *types, int count,
                               PGFunction code);

#endif
