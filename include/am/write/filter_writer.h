/*
 * filter_writer.h
 *	  Keeps a new segment's filter values in memory, and sorts them at the end.
 */
#ifndef SIEVE_AM_WRITE_FILTER_WRITER_H
#define SIEVE_AM_WRITE_FILTER_WRITER_H

#include "am/columns.h"

typedef struct FilterWriter FilterWriter;

extern FilterWriter *filter_writer_create(const Columns *columns);
extern void filter_writer_add(FilterWriter *filters, Slice values);

/* The bytes that finishing would take now. */
extern size_t filter_writer_memory(const FilterWriter *filters);

/* The same for each row, before its values are known. */
extern size_t filter_writer_usual_row_memory(int filter_count);
extern void filter_writer_finish(FilterWriter *filters, Writer *writer);

#endif
