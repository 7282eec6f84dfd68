/*
 * absent.c
 *	  Takes the place of the rest of this folder in a build without the parsers.
 */
#include "postgres.h"

#include "compat.h"
#include "own_function.h"

SQL_FUNCTION(sieve_html);
SQL_FUNCTION(sieve_markdown);

static void
refuse(const char *language)
{
	ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
	        errmsg("this build of Sieve cannot parse %s", language),
	        errdetail("It was built with WITH_MARKUP=no."),
	        errhint("Build Sieve again with WITH_MARKUP=yes."));
}

Datum
sieve_html(PG_FUNCTION_ARGS)
{
	refuse("HTML");
	PG_RETURN_NULL();
}

Datum
sieve_markdown(PG_FUNCTION_ARGS)
{
	refuse("Markdown");
	PG_RETURN_NULL();
}
