/*
 * document.h
 *	  The stored form of sieve_doc, and one way to read it and plain text alike.
 *
 * A sieve_doc is a header, a record for each part, and then each part's section id and text in
 * the server's encoding.
 */
#ifndef SIEVE_DOCUMENT_DOCUMENT_H
#define SIEVE_DOCUMENT_DOCUMENT_H

#include "fmgr.h"

#include "kernel/score.h"
#include "text/charset.h"

#define DOCUMENT_VERSION 1

typedef struct StoredPart
{
	uint32 offset; /* from the end of the records */
	uint32 section_length;
	uint32 text_length;
	uint8 field;
	bool has_section;
	uint16 unused;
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
} DocumentPart;

#define NO_SECTION ((Slice){NULL, 0})

/* A sieve_doc, or plain text, which is one part of content. */
typedef struct Document
{
	const SieveDoc *stored;
	Slice plain;
} Document;

/* Both detoast. */
extern Document document_of_doc(Datum value);
extern Document document_of_text(Datum value);

static inline uint32
document_part_count(Document document)
{
	return document.stored != NULL ? document.stored->part_count : 1;
}

extern DocumentPart document_part(Document document, uint32 number);

typedef struct DocumentBuilder
{
	StringInfoData records;
	StringInfoData strings;
} DocumentBuilder;

extern void document_begin(DocumentBuilder *builder);
extern void document_add(DocumentBuilder *builder, DocumentPart part);
extern Datum document_finish(DocumentBuilder *builder);

extern const char *const field_names[FIELD_COUNT];

/* False if it is not the name of a field. */
extern bool field_from_name(Slice name, Field *field);

#define FIELD_NAMES_HINT "The fields are \"title\", \"heading\" and \"content\"."

#endif
