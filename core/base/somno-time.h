#pragma once

#include <glib.h>
#include <math.h>

G_BEGIN_DECLS

/* Microseconds from the start of the recording, gaps included. */
typedef gint64 SomnoTime;

#define SOMNO_SECOND ((SomnoTime) G_USEC_PER_SEC)
#define SOMNO_MINUTE (60 * SOMNO_SECOND)
#define SOMNO_HOUR (60 * SOMNO_MINUTE)
#define SOMNO_DAY (24 * SOMNO_HOUR)
#define SOMNO_EPOCH_S 30
#define SOMNO_EPOCH (SOMNO_EPOCH_S * SOMNO_SECOND)

/* A stretch of time; @end is not part of it. */
typedef struct
{
  SomnoTime start;
  SomnoTime end;
} SomnoSpan;

static inline SomnoTime
somno_time_from_s (double seconds)
{
  return llround (seconds * SOMNO_SECOND);
}

static inline double
somno_time_to_s (SomnoTime time)
{
  return (double) time / SOMNO_SECOND;
}

static inline SomnoTime
somno_span_length (SomnoSpan span)
{
  return span.end - span.start;
}

static inline gboolean
somno_span_contains (SomnoSpan span, SomnoTime time)
{
  return time >= span.start && time < span.end;
}

/* How long both spans last together; 0 when they are apart. */
static inline SomnoTime
somno_span_overlap (SomnoSpan a, SomnoSpan b)
{
  SomnoTime start = MAX (a.start, b.start);
  SomnoTime end = MIN (a.end, b.end);

  return MAX (end - start, 0);
}

/* The time of day at which a recording starts, when its file does not say. */
#define SOMNO_CLOCK_UNKNOWN ((SomnoTime) -1)

/**
 * somno_time_format_clock:
 * @start_clock: the time of day at the recording's start, or %SOMNO_CLOCK_UNKNOWN
 *
 * Returns: (transfer full): @time as "23:41" or "23:41:30"; the time elapsed when the clock is
 *   unknown
 */
char *somno_time_format_clock (SomnoTime start_clock, SomnoTime time, gboolean with_seconds);

/* Returns: (transfer full) (nullable): @date as "2024-12-31"; %NULL when it is %NULL or invalid */
char *somno_date_format (const GDate *date);

G_END_DECLS
