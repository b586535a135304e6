/* Times and dates as scoring files spell them. */

#pragma once

#include "core/exchange/somno-exchange.h"

G_BEGIN_DECLS

typedef struct
{
  gboolean is_clock;
  SomnoTime time; /* the time of day, or else from the file's start */

  /* The date, when the year is not 0: its other two numbers in the order written. */
  int year;
  int numbers[2];
  SomnoDateOrder order; /* as far as the spelling shows it */

  gboolean has_zone;
  SomnoTime zone; /* ahead of UTC */
} SomnoTimestamp;

static inline SomnoTimestamp
somno_timestamp_from_offset (SomnoTime offset)
{
  return (SomnoTimestamp){ .time = offset };
}

SomnoTimestamp somno_timestamp_from_start (const SomnoStart *start);

/* Reads a number of @unit, or a time of day with or without a date. */
gboolean somno_timestamp_parse (const char *text, SomnoTime unit, SomnoTimestamp *stamp);

/* Reads a number of @unit, or hours, minutes and seconds. */
gboolean somno_timestamp_parse_length (const char *text, SomnoTime unit, SomnoTime *length);

/* Whether the stamp has a date that exists when read in @order, unless it shows its own. */
gboolean somno_timestamp_get_date (const SomnoTimestamp *self, SomnoDateOrder order, GDate *date);

G_END_DECLS
