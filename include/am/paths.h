/*
 * paths.h
 *	  Adds the paths over Sieve's indexes that the planner does not make by itself.
 */
#ifndef SIEVE_AM_PATHS_H
#define SIEVE_AM_PATHS_H

extern void paths_install_hooks(void);

#endif
