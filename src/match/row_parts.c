/*
 * row_parts.c
 *	  Adds parts to a row, and turns a word's positions into the evidence for its score.
 */
#include "postgres.h"

#include "kernel/bytes.h"
#include "match/row_parts.h"

void
row_parts_reset(RowParts *row_parts)
{
	row_parts->parts.count = 0;
	memset(row_parts->field_lengths, 0, sizeof(row_parts->field_lengths));
}

void
row_parts_add(RowParts *row_parts, Field field, uint32 words)
{
	uint32 start = row_parts_length(row_parts);

	*vector_add(&row_parts->parts) =
		(Part){start, start, row_parts->field_lengths[field], field, {"", 0}};
	row_parts_extend(row_parts, words);
}

bool
part_names_agree(Slice a, Slice b)
{
	if (a.length != b.length)
		return false;
	for (size_t i = 0; i < a.length; i++)
		if (ascii_lower(a.bytes[i] != '\0' ? a.bytes[i] : '.') !=
		    ascii_lower(b.bytes[i] != '\0' ? b.bytes[i] : '.'))
			return false;
	return true;
}

WordScore
row_parts_score_word(const RowParts *row_parts, Hits hits, Scope scope, uint32 query_words)
{
	const Part *part = row_parts->parts.items;
	Evidence evidence = {.row_length = row_parts_length(row_parts), .query_words = query_words};
	WordScore word_score = {0};

	for (uint32 i = 0; i < hits.count; i++)
	{
		part = row_parts_at(row_parts, part, hits.positions[i]);
		if (!scope_has_part(scope, part))
			continue;
		if (word_score.part == NULL || part->field < evidence.field)
		{
			word_score.part = part;
			evidence.field = part->field;
			evidence.position = part->field_start + hits.positions[i] - part->start;
			evidence.field_length = row_parts->field_lengths[part->field];
		}
		evidence.count++;
		word_score.counts[part->field]++;
	}
	if (word_score.part != NULL)
		word_score.score = score_word(evidence);
	return word_score;
}
