/*
 * sieve.c
 *	  What happens when the library is loaded.
 */
#include "postgres.h"

#include "fmgr.h"
#include "utils/guc.h"

#include "am/planner/hooks.h"
#include "index/sieve/sieve.h"
#include "index/sieve/vocabulary/lookup_cache.h"
#include "index/trigram/trigram.h"
#include "store/writer.h"

PG_MODULE_MAGIC;

extern PGDLLEXPORT void _PG_init(void); /* NOLINT(bugprone-reserved-identifier) */

void
_PG_init(void)
{
	DefineCustomIntVariable("sieve.lookup_cache_size",
	                        "Sets the memory in which a session keeps what its searches looked up.",
	                        NULL, &lookup_cache_size, DEFAULT_LOOKUP_CACHE_SIZE, 0, 1024 * 1024,
	                        PGC_USERSET, GUC_UNIT_KB, NULL, NULL, NULL);
	DefineCustomIntVariable(
		"sieve.debug_publish_lock",
		"For tests: an advisory lock that flushes and merges wait for before they take effect.",
		NULL, &writer_debug_lock, 0, 0, PG_INT32_MAX, PGC_SUSET, GUC_NOT_IN_SAMPLE, NULL, NULL,
		NULL);
	MarkGUCPrefixReserved("sieve");
	format_register_variant(&sieve_format, &trigram_format);
	planner_install_hooks();
}
