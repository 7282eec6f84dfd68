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
 *
 * No page is an error, since that would tell of a row that a policy hides. One that Gumbo cannot
 * take loses its tags instead.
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
#define MAX_DEPTH 1500
#define MAX_EXTRA_STEPS 100000000

/* Each attribute of a tag is compared with all before it, and allocates a few times. */
#define MAX_ALLOCATIONS_PER_NODE 40000

/* An open element is one of its parent's last children. It can stand before a table. */
#define LAST_CHILDREN 4

typedef struct Guard
{
	MemoryContext memory;
	size_t max_bytes;          /* 0 for no limits */
	const GumboOutput *output; /* Gumbo's first allocation */
	uint64 allocations;
	uint64 allocations_at_last_node;
	uint64 extra_steps;
} Guard;

typedef enum Outcome
{
	PARSED,
	ASSERTION_FAILED,
	TOO_COMPLEX
} Outcome;

static sigjmp_buf giving_up;
static struct sigaction usual_abort;
static volatile sig_atomic_t in_gumbo;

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
	if (guard->max_bytes > 0 &&
	    (depth > MAX_DEPTH || guard->extra_steps > MAX_EXTRA_STEPS ||
	     guard->allocations - guard->allocations_at_last_node > MAX_ALLOCATIONS_PER_NODE ||
	     MemoryContextMemAllocated(guard->memory, false) > guard->max_bytes))
		siglongjmp(giving_up, TOO_COMPLEX);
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
		siglongjmp(giving_up, ASSERTION_FAILED);
	sigaction(SIGABRT, &usual_abort, NULL);
	raise(number);
}

static Outcome
run_gumbo(const GumboOptions *options, const StringInfoData *html, const GumboNode **root)
{
	switch (sigsetjmp(giving_up, true))
	{
		case PARSED:
			in_gumbo = true;
			*root = gumbo_parse_with_options(options, html->data, html->len)->root;
			return PARSED;
		case TOO_COMPLEX:
			return TOO_COMPLEX;
		default:
			return ASSERTION_FAILED;
	}
}

static Outcome
try_parse(const StringInfoData *html, bool has_limits, const GumboNode **root)
{
	Guard guard = {
		.memory = AllocSetContextCreate(CurrentMemoryContext, "sieve HTML", ALLOCSET_DEFAULT_SIZES),
		.max_bytes = has_limits ? MAX_TREE_BYTES + 4 * (size_t) html->len : 0};
	struct sigaction on_abort = {.sa_sigaction = catch_abort, .sa_flags = SA_SIGINFO};
	GumboOptions options = kGumboDefaultOptions;
	volatile Outcome outcome;

	options.allocator = allocate;
	options.deallocator = release;
	options.userdata = &guard;
	options.max_errors = 0;
	sigaction(SIGABRT, &on_abort, &usual_abort);
	PG_TRY();
	{
		outcome = run_gumbo(&options, html, root);
	}
	PG_FINALLY();
	{
		in_gumbo = false;
		sigaction(SIGABRT, &usual_abort, NULL);
	}
	PG_END_TRY();
	if (outcome != PARSED)
		MemoryContextDelete(guard.memory);
	return outcome;
}

static void
blank_out_tags(StringInfo html)
{
	for (char *at = html->data; (at = strchr(at, '<')) != NULL;)
	{
		bool is_tag = (uint8) ((at[1] | 0x20) - 'a') < 26 || at[1] == '/' || at[1] == '!';
		size_t length = is_tag ? 1 + strcspn(at + 1, "<>") : 1;

		memset(at, ' ', length + (at[length] == '>'));
	}
}

const GumboNode *
html_parse(StringInfo html)
{
	const GumboNode *root = NULL;
	Outcome outcome = try_parse(html, true, &root);

	if (outcome == ASSERTION_FAILED)
	{
		html_disable_tag(html, "svg", 0);
		html_disable_tag(html, "math", 0);
		outcome = try_parse(html, true, &root);
	}
	if (outcome != PARSED)
	{
		blank_out_tags(html);
		outcome = try_parse(html, false, &root);
	}
	if (outcome != PARSED)
		elog(ERROR, "could not parse text that has no tags");
	return root;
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
