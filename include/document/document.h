/*
 * document.h
 *	  The stored form of sieve_doc, and one way to read it, text and text[] alike.
 *
 * A sieve_doc is a header, a record for each part, and then each part's section id, text and name
 * in the server's encoding. Equal documents have equal bytes.
 */
#ifndef SIEVE_DOCUMENT_DOCUMENT_H
#define SIEVE_DOCUMENT_DOCUMENT_H

#include "fmgr.h"

#include "kernel/score.h"
#include "text/charset.h"

/* Version 2 adds names. A document that has none is still written as version 1. */
#define DOCUMENT_VERSION_PLAIN 1
#define DOCUMENT_VERSION_NAMED 2

#define MAX_PART_NAME_BYTES 255

typedef struct StoredPart
{
	uint32 offset; /* from the end of the records */
	uint32 section_length;
	uint32 text_length;
	uint8 field;
	bool has_section;
	uint16 name_length;
} StoredPart;

typedef struct SieveDoc
{
	int32 vl_len_;
	uint32 version;
	uint32 part_count;
	StoredPart parts[FLEXIBLE_ARRAY_MEMBER];
} SieveDoc;

StaticAssertDecl(sizeof(SieveDoc) == 12 && sizeof(StoredPart) == 16,
                 "the layout of sieve_doc is stored on disk");

typedef struct DocumentPart
{
	Field field;
	Slice text;
	Slice section; /* bytes is NULL if there is none */
	Slice name;    /* empty if there is none */
} DocumentPart;

#define NO_SECTION ((Slice){NULL, 0})

/* A sieve_doc; or text, which is one part of content; or an array, which has one for each text. */
typedef struct Document
{
	const SieveDoc *stored;
	Slice plain;
	const Datum *elements; /* those that are not NULL */
	uint32 element_count;
} Document;

/* They all detoast. */
extern Document document_of_doc(Datum value);
extern Document document_of_text(Datum value);
extern Document document_of_array(Datum value);

/* Defines sieve_text_NAME, sieve_array_NAME and sieve_doc_NAME, of a function on a Document. */
#define DOCUMENT_FUNCTION(type, name, function) \
	SQL_FUNCTION(sieve_##type##_##name); \
	Datum sieve_##type##_##name(PG_FUNCTION_ARGS) \
	{ \
		return function(fcinfo, document_of_##type(PG_GETARG_DATUM(0))); \
	} \
	extern int no_such_variable
#define DOCUMENT_FUNCTIONS(name, function) \
	DOCUMENT_FUNCTION(text, name, function); \
	DOCUMENT_FUNCTION(array, name, function); \
	DOCUMENT_FUNCTION(doc, name, function)

static inline uint32
document_part_count(Document document)
{
	return document.stored != NULL     ? document.stored->part_count
	       : document.elements != NULL ? document.element_count
	                                   : 1;
}

extern DocumentPart document_part(Document document, uint32 number);

typedef struct DocumentBuilder
{
	StringInfoData records;
	StringInfoData strings;
	bool has_names;
} DocumentBuilder;

extern void document_begin(DocumentBuilder *builder);
extern void document_add(DocumentBuilder *builder, DocumentPart part);
extern Datum document_finish(DocumentBuilder *builder);

extern const char *const field_names[FIELD_COUNT];

/* False if it is not the name of a field. */
extern bool field_from_name(Slice name, Field *field);

/* A name is not empty, not too long, and not that of a field in any case. */
extern bool part_name_is_valid(Slice name);

#define PART_NAME_HINT \
	"A name has 1 to 255 bytes, and is not \"title\", \"heading\" or \"content\"."

#define FIELD_NAMES_HINT "The fields are \"title\", \"heading\" and \"content\"."

#endif
