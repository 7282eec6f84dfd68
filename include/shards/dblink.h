/*
 * dblink.h
 *	  Talks to another server through the functions of dblink, as the current user could in SQL.
 */
#ifndef SIEVE_SHARDS_DBLINK_H
#define SIEVE_SHARDS_DBLINK_H

#include "access/tupdesc.h"
#include "fmgr.h"
#include "utils/tuplestore.h"

typedef struct Dblink Dblink;

/* Raises an error unless that extension is there, and the user may call its functions. */
extern Dblink *dblink_find(void);

/* Each of these takes the name of a connection. */
extern void dblink_open(Dblink *dblink, const char *name, const char *server);
extern bool dblink_is_alive(Dblink *dblink, const char *name);
extern void dblink_close_if_open(Dblink *dblink, const char *name, bool is_running);
extern void dblink_send(Dblink *dblink, const char *name, const char *commands);

/*
 * Waits for the result of the next command, and raises its error if it failed. That is its status,
 * or a query's rows with the given columns. NULL if it has no rows, or there is no next command.
 */
extern Tuplestorestate *dblink_receive(Dblink *dblink, const char *name, TupleDesc columns);

#endif
