/*
 * lower.c
 *	  Tells how a collation compares and lowers text, by asking the server.
 */
#include "postgres.h"

#include "utils/builtins.h"
#include "utils/lsyscache.h"

#include "text/lower.h"

bool
collation_is_bytewise(Oid collation)
{
	return OidIsValid(collation) && get_collation_isdeterministic(collation);
}

Slice
collation_lower(Oid collation, const text *value)
{
	return text_to_utf8(
		DatumGetTextPP(DirectFunctionCall1Coll(lower, collation, PointerGetDatum(value))));
}

bool
collation_lowers_ascii_plainly(Oid collation)
{
	static const char expected[] = "abcdefghijklmnopqrstuvwxyz";

	return slice_equals(collation_lower(collation, cstring_to_text("ABCDEFGHIJKLMNOPQRSTUVWXYZ")),
	                    (Slice){expected, sizeof(expected) - 1});
}
