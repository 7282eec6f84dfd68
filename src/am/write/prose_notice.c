/*
 * prose_notice.c
 *	  Gives a NOTICE when a filter column looks like prose, as in USING sieve (title, body).
 */
#include "postgres.h"

#include "access/tableam.h"
#include "access/xact.h"
#include "commands/progress.h"
#include "parser/scansup.h"
#include "storage/bufmgr.h"
#include "tcop/pquery.h"
#include "utils/backend_status.h"
#include "utils/fmgrprotos.h"
#include "utils/lsyscache.h"

#include "am/columns.h"
#include "am/format.h"
#include "am/write/prose_notice.h"
#include "compat.h"
#include "text/charset.h"
#include "text/tokenizer.h"
#include "text/word_table.h"

#define SAMPLED_PAGES 4
#define SAMPLED_VALUES 32
#define SAMPLED_CHARACTERS 400

/* A category's name can be as long as a sentence, but then it recurs. */
#define SENTENCE_WORDS 6
#define PARAGRAPH_WORDS 16
#define UNSPACED_CHARACTERS_PER_WORD 3

static const char *const prose_names[] = {"abstract",    "body",    "comment", "content",
                                          "description", "message", "summary"};

typedef struct Sample
{
	int column;
	int values;
	int prose_values;
	uint64 hashes[SAMPLED_VALUES];
} Sample;

typedef VECTOR(Sample) Samples;

/* Only spaces part words here, so that a URL, an address or a path is one. */
static int
count_words(Slice text)
{
	WordReader reader;
	int spaced = 0;
	int unspaced = 0;

	word_reader_init(&reader, false);
	for (word_reader_start(&reader, text); word_reader_next(&reader);)
		if (reader.unspaced)
			unspaced++;
		else if (reader.start == 0 || scanner_isspace(text.bytes[reader.start - 1]))
			spaced++;
	if (memchr(text.bytes, '/', text.length) != NULL && spaced <= 1)
		return spaced;
	return spaced + unspaced / UNSPACED_CHARACTERS_PER_WORD;
}

static void
sample_value(Sample *sample, Datum value)
{
	Slice start = text_to_utf8(DatumGetTextPP(DirectFunctionCall3(
		text_substr, value, Int32GetDatum(1), Int32GetDatum(SAMPLED_CHARACTERS))));
	uint64 hash = XXH3_64bits(start.bytes, start.length);
	int needed = SENTENCE_WORDS;

	if (start.length == 0)
		return;
	for (int i = 0; i < sample->values; i++)
		if (sample->hashes[i] == hash)
			needed = PARAGRAPH_WORDS;
	sample->hashes[sample->values++] = hash;
	sample->prose_values += count_words(start) >= needed;
}

static void
sample_row(Relation index UNUSED, ItemPointer tid UNUSED, Datum *values, bool *nulls,
           bool alive UNUSED, void *state)
{
	Samples *samples = state;

	for (Sample *sample = samples->items; sample < samples->items + samples->count; sample++)
		if (!nulls[sample->column] && sample->values < SAMPLED_VALUES)
			sample_value(sample, values[sample->column]);
}

static const char *
column_name(Relation index, int column)
{
	return NameStr(TupleDescAttr(RelationGetDescr(index), column)->attname);
}

static bool
looks_like_prose(Relation index, const Sample *sample)
{
	if (sample->values > 0)
		return 2 * sample->prose_values > sample->values;
	for (size_t i = 0; i < lengthof(prose_names); i++)
		if (pg_strcasecmp(column_name(index, sample->column), prose_names[i]) == 0)
			return true;
	return false;
}

/* The first such filter after the searched column, or -1. */
static int
find_prose_filter(Relation table, Relation index, IndexInfo *info)
{
	BlockNumber pages = RelationGetNumberOfBlocks(table);
	Samples samples;

	vector_init(&samples);
	for (int i = columns_searched(index) + 1; i < IndexRelationGetNumberOfKeyAttributes(index); i++)
	{
		Oid type = getBaseType(TupleDescAttr(RelationGetDescr(index), i)->atttypid);

		if (type == TEXTOID || type == VARCHAROID)
			*vector_add(&samples) = (Sample){.column = i};
	}
	if (samples.count > 0 && pages > 0)
		table_index_build_range_scan(table, index, info, false, false, false, 0,
		                             Min(pages, SAMPLED_PAGES), sample_row, &samples, NULL);
	for (size_t i = 0; i < samples.count; i++)
		if (looks_like_prose(index, &samples.items[i]))
			return samples.items[i].column;
	return -1;
}

/*
 * The table that CREATE INDEX names, which can be partitioned; InvalidOid in any other command.
 * Nothing but the progress report tells a build whether it is for REINDEX CONCURRENTLY.
 */
static Oid
table_of_create_index(void)
{
	int64 command;

	if (MyBEEntry == NULL || MyBEEntry->st_progress_command != PROGRESS_COMMAND_CREATE_INDEX)
		return InvalidOid;

	/* ALTER TABLE reports the indexes that it makes again as new ones. */
	if (ActivePortal != NULL && ActivePortal->commandTag == CMDTAG_ALTER_TABLE)
		return InvalidOid;
	command = MyBEEntry->st_progress_param[PROGRESS_CREATEIDX_COMMAND];
	return command == PROGRESS_CREATEIDX_COMMAND_CREATE ||
	               command == PROGRESS_CREATEIDX_COMMAND_CREATE_CONCURRENTLY
	           ? MyBEEntry->st_progress_command_target
	           : InvalidOid;
}

void
notice_prose_filter(Relation table, Relation index, IndexInfo *info)
{
	/* Of the last notice, so that partitions do not repeat it. */
	static TimestampTz last_statement;
	static Oid last_table;
	Oid named = table_of_create_index();
	int column;

	if (!OidIsValid(named) ||
	    (named == last_table && GetCurrentStatementStartTimestamp() == last_statement))
		return;
	column = find_prose_filter(table, index, info);
	if (column < 0)
		return;
	last_statement = GetCurrentStatementStartTimestamp();
	last_table = named;
	ereport(
		NOTICE,
		errmsg("column \"%s\" will be a filter, and its words will not be searched",
	           column_name(index, column)),
		errdetail("This index searches only \"%s\".", column_name(index, columns_searched(index))),
		format_of(index)->strategies & STRATEGY_BIT(STRATEGY_DISTANCE)
			? errhint(
				  "To search several columns, index one document made of them, such as sieve_doc(title, NULL, body).")
			: errhint("To search several columns, give each an index of its own."));
}
