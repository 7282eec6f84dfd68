/*
 * json.c
 *	  Matching and ranking jsonb: each string is a part of content, under the path of its keys.
 */
#include "postgres.h"

#include "compat.h"
#include "document/json_walk.h"
#include "match/matcher.h"

SQL_FUNCTION(sieve_json_matches);
SQL_FUNCTION(sieve_json_rank);
SQL_FUNCTION(sieve_json_distance);

/* For a rank, every string is read, since they all add to the row's length. */
static Matcher *
read_json(FunctionCallInfo fcinfo, bool for_rank)
{
	Matcher *matcher = matcher_for_argument(fcinfo, 1);
	Uint32Vector path_lengths; /* by depth */
	ByteVector path;
	JsonWalk walk;

	vector_init(&path);
	vector_init(&path_lengths);
	*vector_add(&path_lengths) = 0;
	matcher_reset(matcher);
	matcher_row(matcher)->has_paths = true;
	for (json_walk_begin(&walk, PG_GETARG_JSONB_P(0)); json_walk_next(&walk);)
		if (walk.at_key)
		{
			Slice key = json_string(&walk.value);

			path_lengths.count = walk.depth;
			path.count = *vector_last(&path_lengths);
			bytes_append(&path, key.bytes, key.length);
			*vector_add(&path) = '\0';
			*vector_add(&path_lengths) = (uint32) path.count;
		}
		else if (walk.value.type == jbvString)
		{
			Slice keys = {(const char *) path.items, path_lengths.items[walk.depth]};

			if (for_rank || program_looks_under(matcher_program(matcher), keys))
				matcher_read_string(matcher, keys, json_string(&walk.value));
		}
	return matcher;
}

Datum
sieve_json_matches(PG_FUNCTION_ARGS)
{
	PG_RETURN_BOOL(matcher_matches(read_json(fcinfo, false)));
}

Datum
sieve_json_rank(PG_FUNCTION_ARGS)
{
	PG_RETURN_FLOAT8(matcher_rank(read_json(fcinfo, true)).rank);
}

Datum
sieve_json_distance(PG_FUNCTION_ARGS)
{
	PG_RETURN_FLOAT8(rank_to_distance(DatumGetFloat8(sieve_json_rank(fcinfo))));
}
