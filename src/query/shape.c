/*
 * shape.c
 *	  Builds shapes, and turns a word's positions into the evidence for its score.
 */
#include "postgres.h"

#include "query/shape.h"

const char *const field_names[FIELD_COUNT] = {"title", "heading", "content"};

void
shape_reset(Shape *shape)
{
	shape->parts.count = 0;
	memset(shape->field_lengths, 0, sizeof(shape->field_lengths));
}

void
shape_add_part(Shape *shape, Field field, uint32 words)
{
	uint32 start = shape_length(shape);

	*vector_add(&shape->parts) = (Part){start, start, shape->field_lengths[field], field, {"", 0}};
	shape_extend(shape, words);
}

Weighing
shape_weigh(const Shape *shape, Hits hits, Scope scope)
{
	const Part *part = shape->parts.items;
	Evidence evidence = {.row_length = shape_length(shape)};
	Weighing weighing = {0};

	for (uint32 i = 0; i < hits.count; i++)
	{
		part = shape_part_at(shape, part, hits.positions[i]);
		if (!scope_has_part(scope, part))
			continue;
		if (weighing.part == NULL || part->field < evidence.field)
		{
			weighing.part = part;
			evidence.field = part->field;
			evidence.position = part->field_start + hits.positions[i] - part->start;
			evidence.field_length = shape->field_lengths[part->field];
		}
		evidence.count++;
		weighing.fields |= 1U << part->field;
	}
	if (weighing.part != NULL)
		weighing.score = score_word(evidence);
	return weighing;
}
