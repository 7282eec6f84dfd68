/*
 * html_parser.c
 *	  Runs Gumbo inside a backend.
 *
 * Gumbo has no limits and no way to stop, but it allocates for every token, through our function.
 * So that is where it is interrupted and held to limits. It owns nothing but that memory, so an
 * error can jump out of it.
 *
 * It also has assertions that some misnested SVG and MathML trip, and distributions build it with
 * them. Their abort() is caught too.
 */
#include "postgres.h"

#include <signal.h>
#include <unistd.h>

#include "miscadmin.h"
#include "utils/memutils.h"

#include "compat.h"
#include "document/html_parser.h"

#define MAX_TREE_BYTES ((size_t) 256 << 20)
#define ALLOCATIONS_PER_CHECK 256

/* Each tag can cost a step for each open element. Those beyond the usual count against a budget. */
#define USUAL_DEPTH 100
#define MAX_DEPTH 5000
#define MAX_EXTRA_STEPS 100000000

/* Each attribute of a tag is compared with all before it, and allocates a few times. */
#define MAX_ALLOCATIONS_PER_NODE 40000

/* An open element is one of its parent's last children. It can stand before a table. */
#define LAST_CHILDREN 4

typedef struct Guard
{
	MemoryContext memory;
	size_t max_bytes;
	const GumboOutput *output; /* Gumbo's first allocation */
	uint64 allocations;
	uint64 allocations_at_last_node;
	uint64 extra_steps;
} Guard;

static sigjmp_buf assertion_failed;
static struct sigaction usual_abort;
static volatile sig_atomic_t in_gumbo;

static void
report_too_complex(const char *detail)
{
	ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED), errmsg("HTML is too complex to parse"),
	        errdetail_internal("%s", detail));
}

/* Gumbo sets an element's end when it closes it. */
static int
count_open_elements(const GumboNode *node, int limit)
{
	const GumboVector *children = &node->v.element.children;
	int count = 1;

	check_stack_depth();
	for (unsigned i = children->length - Min(children->length, LAST_CHILDREN);
	     i < children->length && count <= limit; i++)
	{
		const GumboNode *child = children->data[i];

		if ((child->type == GUMBO_NODE_ELEMENT || child->type == GUMBO_NODE_TEMPLATE) &&
		    child->v.element.end_pos.line == 0)
			count += count_open_elements(child, limit - count);
	}
	return count;
}

static void
check_limits(Guard *guard)
{
	int depth =
		guard->output->root != NULL ? count_open_elements(guard->output->root, MAX_DEPTH) : 0;

	CHECK_FOR_INTERRUPTS();
	guard->extra_steps += (uint64) Max(depth - USUAL_DEPTH, 0) * ALLOCATIONS_PER_CHECK;
	if (depth > MAX_DEPTH || guard->extra_steps > MAX_EXTRA_STEPS)
		report_too_complex("Its elements are nested too deeply.");
	if (guard->allocations - guard->allocations_at_last_node > MAX_ALLOCATIONS_PER_NODE)
		report_too_complex("It has too many attributes in one tag, or stray tags in a row.");
	if (MemoryContextMemAllocated(guard->memory, false) > guard->max_bytes)
		report_too_complex("It has too many elements.");
}

static void *
allocate(void *state, size_t size)
{
	Guard *guard = state;
	void *memory;

	in_gumbo = false;
	if (++guard->allocations % ALLOCATIONS_PER_CHECK == 0)
		check_limits(guard);
	if (size == sizeof(GumboNode))
		guard->allocations_at_last_node = guard->allocations;
	memory = MemoryContextAllocHuge(guard->memory, size);
	if (guard->output == NULL)
		guard->output = memset(memory, 0, size);
	in_gumbo = true;
	return memory;
}

static void
release(void *state UNUSED, void *memory)
{
	if (memory != NULL)
		pfree(memory);
}

static void
catch_abort(int number, siginfo_t *sender, void *context UNUSED)
{
	if (in_gumbo && sender->si_pid == getpid())
		siglongjmp(assertion_failed, 1);
	sigaction(SIGABRT, &usual_abort, NULL);
	raise(number);
}

static const GumboOutput *
run_gumbo(const GumboOptions *options, const StringInfoData *html)
{
	if (sigsetjmp(assertion_failed, true) != 0)
		return NULL;
	in_gumbo = true;
	return gumbo_parse_with_options(options, html->data, html->len);
}

/* NULL if an assertion failed. */
static const GumboOutput *
try_parse(const StringInfoData *html)
{
	Guard guard = {
		.memory = AllocSetContextCreate(CurrentMemoryContext, "sieve HTML", ALLOCSET_DEFAULT_SIZES),
		.max_bytes = MAX_TREE_BYTES + 4 * (size_t) html->len};
	struct sigaction on_abort = {.sa_sigaction = catch_abort, .sa_flags = SA_SIGINFO};
	GumboOptions options = kGumboDefaultOptions;
	const GumboOutput *volatile output;

	options.allocator = allocate;
	options.deallocator = release;
	options.userdata = &guard;
	options.max_errors = 0;
	sigaction(SIGABRT, &on_abort, &usual_abort);
	PG_TRY();
	{
		output = run_gumbo(&options, html);
	}
	PG_FINALLY();
	{
		in_gumbo = false;
		sigaction(SIGABRT, &usual_abort, NULL);
	}
	PG_END_TRY();
	if (output == NULL)
		MemoryContextDelete(guard.memory);
	return output;
}

const GumboNode *
html_parse(StringInfo html)
{
	const GumboOutput *output = try_parse(html);

	if (output == NULL)
	{
		html_disable_tag(html, "svg", 0);
		html_disable_tag(html, "math", 0);
		output = try_parse(html);
	}
	if (output == NULL)
		ereport(ERROR, errcode(ERRCODE_DATA_EXCEPTION), errmsg("could not parse HTML"),
		        errdetail("Its tags are misnested in a way that the parser cannot repair."));
	return output->root;
}

static bool
is_tag_name_at(const char *at, const char *name)
{
	size_t length = strlen(name);

	return pg_strncasecmp(at, name, length) == 0 && strchr(" \t\n\f\r/>", at[length]) != NULL;
}

void
html_disable_tag(StringInfo html, const char *name, int from)
{
	for (char *at = html->data + from; (at = strchr(at, '<')) != NULL;)
		if (is_tag_name_at(++at, name))
			*at = 'z';
}

int
html_find_last_end_tag(const StringInfoData *html, const char *name)
{
	int last = 0;

	for (const char *at = html->data; (at = strstr(at, "</")) != NULL; at += 2)
		if (is_tag_name_at(at + 2, name))
			last = (int) (at - html->data);
	return last;
}
