/*
 * restart.h
 *	  Starts a reader of views again, when replay on a standby has reused the pages under it.
 */
#ifndef SIEVE_STORE_RESTART_H
#define SIEVE_STORE_RESTART_H

/* How often one reader starts again before it lets the serialization failure through. */
#define MAX_RESTARTS 100

/*
 * Calls the reader until no view that it opens is overtaken. It has to close all that it opens, and
 * to begin by undoing whatever an earlier call left in its state. The pins, snapshots, files and
 * locks of a call that fails are released.
 */
extern void restart_if_overtaken(void (*read)(void *state), void *state);

#endif
