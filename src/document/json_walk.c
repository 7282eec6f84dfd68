/*
 * json_walk.c
 *	  Steps the server's iterator to each key and scalar, and keeps count of the depth.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "document/json_walk.h"

void
json_walk_begin(JsonWalk *walk, Jsonb *json)
{
	*walk = (JsonWalk){.iterator = JsonbIteratorInit(&json->root)};
}

bool
json_walk_next(JsonWalk *walk)
{
	for (;;)
	{
		JsonbIteratorToken token = JsonbIteratorNext(&walk->iterator, &walk->value, false);

		CHECK_FOR_INTERRUPTS();
		walk->depth += (token == WJB_BEGIN_OBJECT) - (token == WJB_END_OBJECT);
		walk->at_key = token == WJB_KEY;
		if (token == WJB_DONE || token == WJB_KEY || token == WJB_VALUE || token == WJB_ELEM)
			return token != WJB_DONE;
	}
}
