/*
 * suffix_sort.c
 *	  Sorts suffixes in a way that can be cancelled.
 *
 * libdivsufsort has no way to stop, and takes most of a minute over a chromosome. So a long text
 * is sorted by a child process, which touches nothing of the server's, and is killed on an error.
 */
#include "postgres.h"

#include <divsufsort.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif

#include "miscadmin.h"
#include "storage/ipc.h"

#include "compat.h"
#include "index/suffix_tree/suffix_tree.h"

/* This much takes a few tenths of a second. */
#define MAX_UNINTERRUPTED_BYTES (3 << 20)

#define POLL_MICROSECONDS 2000

typedef struct Sorter
{
	pid_t child; /* 0 once it has been waited for */
	void *suffixes;
	size_t bytes;
} Sorter;

static bool
sort_here(const char *text, uint32 length, void *suffixes)
{
	return divsufsort((const sauchar_t *) text, suffixes, (saidx_t) length) == 0;
}

static pid_t
start_child(const char *text, uint32 length, void *suffixes)
{
	sigset_t all;
	sigset_t before;
	pid_t child;

	/* The server's signal handlers must never run in the child. */
	sigfillset(&all);
	sigprocmask(SIG_SETMASK, &all, &before);
	child = fork();
	if (child == 0)
	{
#ifdef __linux__
		prctl(PR_SET_PDEATHSIG, SIGKILL);
#endif
		_exit(sort_here(text, length, suffixes) ? 0 : 1);
	}
	sigprocmask(SIG_SETMASK, &before, NULL);
	return child;
}

static void
clean_up(int code UNUSED, Datum argument)
{
	Sorter *sorter = (Sorter *) DatumGetPointer(argument);

	if (sorter->child > 0)
	{
		kill(sorter->child, SIGKILL);
		while (waitpid(sorter->child, NULL, 0) < 0 && errno == EINTR)
			continue;
	}
	munmap(sorter->suffixes, sorter->bytes);
}

/* False if it ran out of memory. */
static bool
wait_for_child(Sorter *sorter)
{
	int status = -1;

	while (waitpid(sorter->child, &status, WNOHANG) == 0)
	{
		CHECK_FOR_INTERRUPTS();
		pg_usleep(POLL_MICROSECONDS);
	}
	sorter->child = 0;

	/* Most likely for its memory. If the backend met the same end, the server would restart. */
	if (WIFSIGNALED(status))
		ereport(
			ERROR, errcode(ERRCODE_INSUFFICIENT_RESOURCES),
			errmsg("the process that sorts suffixes was terminated by signal %d", WTERMSIG(status)),
			errhint("The system may be out of memory. Lower maintenance_work_mem, or split "
		            "large values over several rows."));
	return status == 0;
}

/* If there can be no child, the sort is done here after all. */
bool
tree_sort_suffixes(const char *text, uint32 length, uint32 *suffixes)
{
	Sorter sorter = {.bytes = (size_t) length * sizeof(uint32), .suffixes = MAP_FAILED};
	volatile bool has_child = false;
	volatile bool sorted = false;

	if (length > MAX_UNINTERRUPTED_BYTES)
		sorter.suffixes =
			mmap(NULL, sorter.bytes, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
	if (sorter.suffixes == MAP_FAILED)
		return sort_here(text, length, suffixes);
	PG_ENSURE_ERROR_CLEANUP(clean_up, PointerGetDatum(&sorter));
	{
		sorter.child = start_child(text, length, sorter.suffixes);
		has_child = sorter.child > 0;
		sorted = has_child && wait_for_child(&sorter);
		for (size_t done = 0; sorted && done < sorter.bytes; done += MAX_UNINTERRUPTED_BYTES)
		{
			CHECK_FOR_INTERRUPTS();
			memcpy((char *) suffixes + done, (char *) sorter.suffixes + done,
			       Min(MAX_UNINTERRUPTED_BYTES, sorter.bytes - done));
		}
	}
	PG_END_ENSURE_ERROR_CLEANUP(clean_up, PointerGetDatum(&sorter));
	clean_up(0, PointerGetDatum(&sorter));
	return has_child ? sorted : sort_here(text, length, suffixes);
}
