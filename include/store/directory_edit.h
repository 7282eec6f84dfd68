/*
 * directory_edit.h
 *	  Replaces the list of an index's runs, in one WAL record.
 */
#ifndef SIEVE_STORE_DIRECTORY_EDIT_H
#define SIEVE_STORE_DIRECTORY_EDIT_H

#include "store/directory.h"

extern void directory_create(Relation index, ForkNumber fork, uint8 kind, uint8 format_version,
                             uint32 setting);

/* An edit holds the directory lock, and ends in a commit or a cancel. */
extern Directory *directory_edit(Relation index);

/* Adds a run that is being built, and takes its claim. */
extern Run *directory_claim_new_run(Directory *directory);
extern void directory_commit(Directory *directory);
extern void directory_cancel(Directory *directory);

#endif
