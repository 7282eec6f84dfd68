/*
 * format.h
 *	  What a segment format gives the shared layer, which makes an access method of it.
 *
 * A format sees values, row numbers and streams. WAL, locks, TIDs, dead rows, pending rows and
 * snapshots are not its concern. Its callbacks allocate in the current memory context, which
 * the caller frees; only add() runs in a context that is reset after each call.
 */
#ifndef SIEVE_AM_FORMAT_H
#define SIEVE_AM_FORMAT_H

#include "access/amapi.h"
#include "access/reloptions.h"
#include "access/skey.h"

#include "am/json_report.h"
#include "store/writer.h"
#include "text/charset.h"

/* pg_trgm's similarity(), word_similarity() and strict_word_similarity(). */
typedef enum Likeness
{
	LIKENESS_WHOLE,
	LIKENESS_WORD,
	LIKENESS_STRICT_WORD,
	LIKENESS_COUNT
} Likeness;

/* One numbering for every operator class. */
typedef enum Strategy
{
	STRATEGY_MATCH = 1, /* @@@ */
	STRATEGY_LIKE,
	STRATEGY_ILIKE,
	STRATEGY_EQUAL,
	STRATEGY_PREFIX,               /* ^@ */
	STRATEGY_DISTANCE,             /* <=> */
	STRATEGY_CONTAINS,             /* @> */
	STRATEGY_HAS_KEY,              /* ? */
	STRATEGY_HAS_ANY_KEY,          /* ?| */
	STRATEGY_HAS_ALL_KEYS,         /* ?& */
	STRATEGY_PATH_EXISTS,          /* @? */
	STRATEGY_PATH_HOLDS,           /* @@ */
	STRATEGY_REGEX,                /* ~ */
	STRATEGY_IREGEX,               /* ~* */
	STRATEGY_DISTANCE_NULLS_FIRST, /* <<=> */

	/* For filter columns, with STRATEGY_EQUAL. */
	STRATEGY_LESS,
	STRATEGY_LESS_OR_EQUAL,
	STRATEGY_GREATER_OR_EQUAL,
	STRATEGY_GREATER,
	STRATEGY_COLUMN_ORDER, /* <@@>, which no plan uses */
	STRATEGY_HAS_ALL,      /* @> of arrays */
	STRATEGY_HAS_ANY,      /* && */
	STRATEGY_HAS_ONLY,     /* <@ */

	/* pg_trgm's, one of each for every Likeness. */
	STRATEGY_ALIKE,                                        /* %, %> and %>> */
	STRATEGY_UNLIKENESS = STRATEGY_ALIKE + LIKENESS_COUNT, /* <->, <->> and <->>> */
	STRATEGY_END = STRATEGY_UNLIKENESS + LIKENESS_COUNT
} Strategy;

/* Only sieve_trgm_ops has any. */
typedef enum SupportFunction
{
	SUPPORT_TRIGRAMS = 1, /* as GIN's extractValue */
	SUPPORT_MEASURES,     /* one for every Likeness, of a query and a value */
	SUPPORT_END = SUPPORT_MEASURES + LIKENESS_COUNT
} SupportFunction;

#define STRATEGY_BIT(strategy) (1U << (strategy))
#define COMPARISON_STRATEGIES \
	(STRATEGY_BIT(STRATEGY_EQUAL) | STRATEGY_BIT(STRATEGY_LESS) | \
	 STRATEGY_BIT(STRATEGY_LESS_OR_EQUAL) | STRATEGY_BIT(STRATEGY_GREATER_OR_EQUAL) | \
	 STRATEGY_BIT(STRATEGY_GREATER))
#define ARRAY_STRATEGIES \
	(STRATEGY_BIT(STRATEGY_HAS_ALL) | STRATEGY_BIT(STRATEGY_HAS_ANY) | \
	 STRATEGY_BIT(STRATEGY_HAS_ONLY))
#define FILTER_STRATEGIES (COMPARISON_STRATEGIES | ARRAY_STRATEGIES)
#define LIKENESS_STRATEGIES (STRATEGY_BIT(STRATEGY_END) - STRATEGY_BIT(STRATEGY_ALIKE))
#define DISTANCE_STRATEGIES \
	(STRATEGY_BIT(STRATEGY_DISTANCE) | STRATEGY_BIT(STRATEGY_DISTANCE_NULLS_FIRST) | \
	 (STRATEGY_BIT(STRATEGY_END) - STRATEGY_BIT(STRATEGY_UNLIKENESS)))

static inline Likeness
strategy_likeness(Strategy strategy)
{
	return (strategy - STRATEGY_ALIKE) % LIKENESS_COUNT;
}

/* The start of every format's options. */
typedef struct CommonOptions
{
	int32 vl_len_;
	int pending_limit;      /* in kB */
	bool shared_statistics; /* only a format that has statistics offers it */
} CommonOptions;

/* Makes one segment. Rows are numbered in the order in which they arrive. */
typedef struct BuildMethods
{
	/* The largest weight that a segment should have, given that many bytes of memory. */
	uint64 (*capacity)(size_t memory);

	/* The weight that an insert can merge in a fraction of a second. */
	uint64 insert_capacity;

	/* For a format that merges quickly, and whose searches take long for each segment. */
	bool merges_eagerly;

	/* Raises any error that add() would, so that no pending row is one that cannot be flushed. */
	void (*admit)(Relation index, const struct varlena *value);

	void *(*begin)(Relation index, Writer *writer, size_t memory);

	/* The value is NULL only in a format that has an order. Others get an empty one instead. */
	void (*add)(void *builder, const struct varlena *value);

	/* Adds a segment's rows, in order, but for the dead ones. NULL if they can be added as text. */
	void (*absorb)(void *builder, Segment *segment);

	/* About the bytes of the values so far. */
	uint64 (*weight)(void *builder);
	void (*finish)(void *builder);
} BuildMethods;

typedef struct SegmentEstimate
{
	double max_rows;
	double time; /* in nanoseconds */
} SegmentEstimate;

/* Finds the rows for which all of a scan's keys hold. No key's argument is NULL. */
typedef struct SearchMethods
{
	/* For the planner: every row that is found will be rechecked. */
	bool only_filters;

	/* For the planner: next() does the work, where others do much of it in open(). */
	bool is_lazy;

	/*
	 * False for a key that has to be left to the executor, as one that may raise an error is. NULL
	 * if there are none.
	 */
	bool (*accepts)(const ScanKeyData *key);

	void *(*prepare)(Relation index, ScanKey keys, int count);

	/* Sets *is_lossy if the cursor may also give rows for which the keys do not hold. */
	void *(*open)(void *search, Segment *segment, bool *is_lossy);

	/* If not NULL, lets a new cursor pass over the rows that have no bit. The bits have to last. */
	void (*narrow)(void *cursor, const uint64 *rows);

	/* The next row, dead or not. */
	bool (*next)(void *cursor, uint32 *row);

	/*
	 * If not NULL, does all of that at once: clears the bit of each row for which the keys do not
	 * hold, or which is NULL. It sets *is_lossy as open() does.
	 */
	void (*select)(void *search, Segment *segment, uint64 *rows, bool *is_lossy);

	/* If not NULL, the nanoseconds that a search takes even among very few rows. */
	double (*least_time)(const ScanKeyData *key, Segment *segment);

	/*
	 * The nanoseconds that a search for one key takes, for each byte that is indexed. argument is
	 * NULL if the planner does not know it. Negative if the key would not be accepted.
	 */
	double (*time_per_byte)(Relation index, Strategy strategy, Oid collation,
	                        const struct varlena *argument);

	/* If not NULL, sharpens that for an accepted key with what one segment knows. */
	SegmentEstimate (*estimate)(Segment *segment, Strategy strategy,
	                            const struct varlena *argument);

	/* If not NULL, about how many of a segment's rows have a word, or a word that starts so. */
	double (*count_word)(Segment *segment, Slice word, bool is_prefix);
} SearchMethods;

typedef struct Step
{
	double distance; /* no later step has a smaller one */
	bool has_row;
	bool gives_up; /* the rows that it has not given are to be ranked in the table */
	uint32 row;
} Step;

/* The rows of a segment that a scan has use for. Others need not be given. */
typedef struct Wanted
{
	const uint64 *bits; /* NULL for all */

	/* If not NULL, a further test, which is too slow to be made of every row. */
	bool (*holds)(void *state, uint32 row);
	void *state;
} Wanted;

static inline bool
wanted_passes(const Wanted *wanted, uint32 row)
{
	return (wanted->bits == NULL || bitmap_has(wanted->bits, row)) &&
	       (wanted->holds == NULL || wanted->holds(wanted->state, row));
}

/* Reads a row in the table. One that the scan has no use for gets a distance of 0. */
typedef struct Gauge
{
	double (*distance)(void *state, uint32 row);
	void *state;
} Gauge;

typedef struct KnownDistance
{
	LogRecord record;
	double distance; /* 0 for a NULL */
} KnownDistance;

typedef VECTOR(KnownDistance) KnownDistances;

/* Gives the rows that match a query, nearest first. Theirs are the distances below 0. */
typedef struct OrderMethods
{
	void *(*prepare)(Relation index, ScanKey order);

	/* Of a value. It runs in a memory context that is reset afterwards. */
	double (*distance)(void *prepared, const struct varlena *value);

	/*
	 * If not NULL, the distances of a log's first rows, if they can be had without their values.
	 * The log may have changed since it had those records.
	 */
	KnownDistances (*recall_log)(void *prepared, const View *view, RunId log);

	/* No row has a higher rank. NULL if the format has no STRATEGY_MATCH. */
	double (*highest_rank)(Datum query);

	void *(*open)(void *prepared, Segment *segment, Wanted wanted, Gauge gauge);

	/* Does a little work, which may or may not yield a row. False at the end. */
	bool (*step)(void *cursor, Step *step);
} OrderMethods;

/* For sieve_contains(), sieve_count() and sieve_find(). They cover dead rows too. */
typedef struct SubstringMethods
{
	void *(*open)(Segment *segment, Slice utf8_pattern);

	/* The occurrences that are left, if they can be counted without listing them; or NULL. */
	uint64 (*count)(void *cursor);

	/* An occurrence's offset in TEXTS_BYTES, in any order. */
	bool (*next)(void *cursor, uint32 *offset);
} SubstringMethods;

/* Is given each row of a segment with a digest of what the segment holds for it. */
typedef void (*DigestSink)(void *state, uint32 row, uint64 digest);

typedef struct InspectMethods
{
	/* Names for the streams after STREAM_TIDS. */
	const char *stream_names[SEGMENT_STREAMS];

	/* Adds the format's own figures for one segment. */
	void (*describe)(Segment *segment, Report *report);

	/* Verifies the format's invariants, and gives the sink every row. */
	void (*check)(Segment *segment, DigestSink sink, void *state);

	/* What check() gives for a row with this value. */
	uint64 (*digest)(Relation index, const struct varlena *value);
} InspectMethods;

typedef struct Format
{
	const char *name;
	const char *searched_types; /* for messages */
	uint8 kind;
	uint8 version;
	unsigned strategies;
	bool folds_text;     /* so its segments depend on the version of Unicode */
	bool holds_texts;    /* in the streams of am/stored_text.h */
	bool has_plain_tids; /* its version is older than packed ones */

	/* Calls options_parse(). Being the format's own, it also tells its indexes from others. */
	amoptions_function options;

	/* If not NULL, a number that is fixed when the index is built; see format_setting(). */
	uint32 (*setting)(Relation index);

	const BuildMethods *build;
	const SearchMethods *search;

	/* Or NULL. With an order, a scan needs no key, so NULLs are kept. */
	const OrderMethods *order;
	const SubstringMethods *substring; /* or NULL */
	const InspectMethods *inspect;
} Format;

/* For the format's handler function to return. */
extern IndexAmRoutine *format_access_method(const Format *format);

/* Otherwise every scan has a strict condition on the searched column, and needs no such rows. */
extern bool format_keeps_nulls(Relation index);

extern void format_register(const Format *format);

/*
 * The variant shares the format's access method and options. It is for the indexes that have an
 * operator class with support functions.
 */
extern void format_register_variant(const Format *format, const Format *variant);
extern bool format_has_variant(const Format *format);

/* NULL if it is not one of Sieve's. The family is that of the searched column. */
extern const Format *format_of(Relation index);
extern const Format *format_of_family(Oid access_method, Oid family);

/* Opens a view, having checked that the index is of its format, and of no later version. */
extern View *format_open_view(Relation index, Snapshot snapshot);

/* The same, and also that the index has this library's Unicode tables, if it folds text. */
extern View *format_open_search_view(Relation index, Snapshot snapshot);

/*
 * Whether an earlier release wrote the segments, in another version of the format. Until it is
 * rebuilt, only the store's part of them is read, and new rows stay pending.
 */
extern bool format_is_outdated(Relation index, const Meta *meta);

/* False if the index is outdated, or has other Unicode tables. Every row is then a candidate. */
extern bool format_can_search(Relation index, const Meta *meta);

/* The number of pages at which a log is over its limit. */
extern uint32 options_pending_pages(Relation index);

extern bool options_share_statistics(Relation index);
extern uint32 format_setting(Relation index);

/*
 * Whether an operator on two texts, with this argument, which may be NULL, goes by bytes and raises
 * no error that depends on the row.
 */
extern bool text_condition_is_plain(Strategy strategy, Oid collation, const text *argument);

/* Parses the common options along with those that the format has added to the definitions. */
extern bytea *options_parse(local_relopts *definitions, Datum options, bool validate);
extern bytea *options_parse_common(Datum options, bool validate);

#endif
