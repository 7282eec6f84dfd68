/*
 * format.c
 *	  Finds an index's format, and compares its version with the metapage.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "utils/lsyscache.h"

#include "am/filter_value.h"
#include "am/format.h"
#include "text/fold.h"

#define MAX_FORMATS 4

/* The server calls an index's handler before it lets anything use the index. */
static const Format *formats[MAX_FORMATS];
static const Format *variants[MAX_FORMATS];

void
format_register(const Format *format)
{
	formats[format->kind - 1] = format;
}

void
format_register_variant(const Format *format, const Format *variant)
{
	variants[format->kind - 1] = variant;
}

bool
format_has_variant(const Format *format)
{
	return variants[format->kind - 1] != NULL;
}

static const Format *
format_of_routine(const IndexAmRoutine *routine)
{
	for (int i = 0; routine != NULL && i < MAX_FORMATS; i++)
		if (formats[i] != NULL && formats[i]->options == routine->amoptions)
			return formats[i];
	return NULL;
}

const Format *
format_of(Relation index)
{
	const Format *format = format_of_routine(index->rd_indam);
	int slots = format != NULL ? index->rd_indam->amsupport : 0;

	for (int column = 0; slots > 0 && column < RelationGetNumberOfAttributes(index); column++)
		if (type_is_searched(index->rd_opcintype[column]))
			return OidIsValid(index->rd_support[(size_t) column * slots])
			           ? variants[format->kind - 1]
			           : format;
	return format;
}

const Format *
format_of_family(Oid access_method, Oid family)
{
	IndexAmRoutine *routine;
	const Format *format;

	if (access_method < FirstNormalObjectId)
		return NULL;
	routine = GetIndexAmRoutineByAmId(access_method, false);
	format = format_of_routine(routine);
	pfree(routine);
	if (format != NULL && format_has_variant(format) &&
	    OidIsValid(get_opfamily_proc(family, TEXTOID, TEXTOID, SUPPORT_TRIGRAMS)))
		return variants[format->kind - 1];
	return format;
}

bool
format_keeps_nulls(Relation index)
{
	return format_of(index)->order != NULL || RelationGetNumberOfAttributes(index) > 1;
}

uint32
format_setting(Relation index)
{
	Buffer buffer = directory_lock_meta(index);
	uint32 setting = ((const Meta *) page_content(BufferGetPage(buffer)))->setting;

	UnlockReleaseBuffer(buffer);
	return setting;
}

View *
format_open_view(Relation index, Snapshot snapshot)
{
	const Format *format = format_of(index);
	View *view = view_open(index, snapshot);
	const Meta *meta = &view->directory->meta;

	if (meta->kind != format->kind)
		report_corruption(index, META_BLOCK, "the metapage is of another kind of index");
	if (meta->format_version > format->version)
		report_unknown_version(index, "format", meta->format_version, format->version);
	return view;
}

bool
format_is_outdated(Relation index, const Meta *meta)
{
	return meta->format_version < format_of(index)->version;
}

static bool
has_our_unicode(Relation index, const Meta *meta)
{
	return !format_of(index)->folds_text || meta->unicode_version == fold_unicode_version();
}

bool
format_can_search(Relation index, const Meta *meta)
{
	return has_our_unicode(index, meta) && !format_is_outdated(index, meta);
}

View *
format_open_search_view(Relation index, Snapshot snapshot)
{
	View *view = format_open_view(index, snapshot);

	if (!has_our_unicode(index, &view->directory->meta))
		ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
		        errmsg("index \"%s\" was built with another version of the Unicode tables",
		               RelationGetRelationName(index)),
		        errhint("Please REINDEX it."));
	return view;
}
