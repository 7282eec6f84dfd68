/*
 * json_report.c
 *	  Short calls for pushJsonbValue().
 */
#include "postgres.h"

#include <math.h>

#include "am/json_report.h"

static JsonbValue
string_value(const char *string)
{
	return (JsonbValue){.type = jbvString, .val.string = {(int) strlen(string), pstrdup(string)}};
}

static void
push_key(Report *report, const char *key)
{
	if (key != NULL)
	{
		JsonbValue value = string_value(key);

		pushJsonbValue(&report->state, WJB_KEY, &value);
	}
}

static void
push_scalar(Report *report, const char *key, JsonbValue value)
{
	push_key(report, key);
	pushJsonbValue(&report->state, key != NULL ? WJB_VALUE : WJB_ELEM, &value);
}

void
report_open(Report *report, const char *key, JsonbIteratorToken begin)
{
	push_key(report, key);
	pushJsonbValue(&report->state, begin, NULL);
}

JsonbValue *
report_close(Report *report, JsonbIteratorToken end)
{
	return pushJsonbValue(&report->state, end, NULL);
}

void
report_integer(Report *report, const char *key, uint64 value)
{
	push_scalar(report, key,
	            (JsonbValue){.type = jbvNumeric, .val.numeric = int64_to_numeric((int64) value)});
}

void
report_boolean(Report *report, const char *key, bool value)
{
	push_scalar(report, key, (JsonbValue){.type = jbvBool, .val.boolean = value});
}

void
report_decimal(Report *report, const char *key, double value)
{
	Numeric hundredths = int64_div_fast_to_numeric((int64) rint(value * 100), 2);

	push_scalar(report, key, (JsonbValue){.type = jbvNumeric, .val.numeric = hundredths});
}

void
report_string(Report *report, const char *key, const char *value)
{
	push_scalar(report, key, string_value(value));
}
