/*
 * optional_work.h
 *	  Runs work that the caller can do without, and survives its running out of resources.
 */
#ifndef SIEVE_AM_WRITE_OPTIONAL_WORK_H
#define SIEVE_AM_WRITE_OPTIONAL_WORK_H

/*
 * Returns NULL, or the error if memory, disk space or a limit ran out; any other error is raised.
 * The work must change nothing transactional, and the caller must hold no lightweight lock. What
 * the work allocates in the current memory context is freed.
 */
extern const ErrorData *optional_work_run(void (*work)(void *state), void *state);

#endif
