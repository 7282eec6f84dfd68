/*
 * json_report.h
 *	  Builds the JSON that sieve_index_info() returns.
 */
#ifndef SIEVE_AM_JSON_REPORT_H
#define SIEVE_AM_JSON_REPORT_H

#include "utils/jsonb.h"

typedef struct Report
{
	JsonbParseState *state;
} Report;

/* The key is NULL at the top and inside an array. */
extern void report_open(Report *report, const char *key, JsonbIteratorToken begin);
extern JsonbValue *report_close(Report *report, JsonbIteratorToken end);
extern void report_integer(Report *report, const char *key, uint64 value);
extern void report_boolean(Report *report, const char *key, bool value);
extern void report_decimal(Report *report, const char *key, double value);
extern void report_string(Report *report, const char *key, const char *value);

#endif
