/*
 * Preloaded beside ASan's runtime, and initialized before every other library.
 *
 * ASan starts at the first allocation.  If that is made by a library that
 * holds glibc's locale lock, as p11-kit does, the server deadlocks on start.
 */
#include <stdlib.h>

__attribute__((constructor)) static void
allocate_first(void)
{
	void *volatile block = malloc(1);

	free(block);
}
