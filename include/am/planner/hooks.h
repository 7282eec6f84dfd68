/*
 * hooks.h
 *	  Adds the paths over Sieve's indexes that the planner does not make by itself.
 */
#ifndef SIEVE_AM_PLANNER_HOOKS_H
#define SIEVE_AM_PLANNER_HOOKS_H

extern void planner_install_hooks(void);

#endif
