#include "core/exchange/somno-timestamp.h"

#include "core/base/somno-parse.h"

#include <string.h>

#define MAX_TOKENS 12
#define MAX_DIGITS 9
#define CENTURY_PIVOT 85 /* as in EDF */

/* Long past any recording, yet safe to add to. */
#define MAX_OFFSET_S 1e11

typedef struct
{
  int value;
  int n_digits; /* 0 for the name of a month */
  char next;    /* the character after it */
} Token;

typedef struct
{
  Token tokens[MAX_TOKENS];
  guint n_tokens;
  int meridiem; /* 0, or 'a' or 'p' */
} Spelling;

SomnoTimestamp
somno_timestamp_from_start (const SomnoStart *start)
{
  SomnoTimestamp stamp = { .is_clock = TRUE, .time = start->clock };

  if (g_date_valid (&start->date))
    {
      stamp.year = g_date_get_year (&start->date);
      stamp.numbers[0] = g_date_get_day (&start->date);
      stamp.numbers[1] = g_date_get_month (&start->date);
      stamp.order = SOMNO_DATE_ORDER_DAY_FIRST;
    }

  return stamp;
}

static gboolean
is_letter (char byte)
{
  return g_ascii_isalpha (byte) || (guchar) byte >= 0x80;
}

static gboolean
split (const char *at, Spelling *spelling)
{
  while (*at != '\0')
    {
      const char *start = at;
      Token token = { 0 };

      if (g_ascii_isdigit (*at))
        for (; g_ascii_isdigit (*at); at++)
          {
            if (++token.n_digits > MAX_DIGITS)
              return FALSE;
            token.value = 10 * token.value + (*at - '0');
          }
      else if (is_letter (*at))
        {
          g_autofree char *word = NULL;

          while (is_letter (*at))
            at++;
          word = g_ascii_strdown (start, at - start);
          if (g_str_equal (word, "am") || g_str_equal (word, "pm")
              || (word[1] == '\0' && strchr ("ap", word[0]) != NULL))
            spelling->meridiem = word[0];
          token.value = somno_parse_month (word);
        }
      else
        at++;

      if (token.n_digits == 0 && token.value == 0)
        continue;
      if (spelling->n_tokens == MAX_TOKENS)
        return FALSE;

      token.next = *at;
      spelling->tokens[spelling->n_tokens++] = token;
    }

  return TRUE;
}

static gboolean
read_date (const Token *tokens, guint n_tokens, SomnoTimestamp *stamp)
{
  GDate date;

  if (n_tokens == 1 && tokens[0].n_digits == 8)
    {
      const Token parts[] = { { tokens[0].value / 10000, 4 },
                              { tokens[0].value / 100 % 100, 2 },
                              { tokens[0].value % 100, 2 } };

      return read_date (parts, 3, stamp);
    }

  if (n_tokens != 3)
    return FALSE;

  if (tokens[0].n_digits == 4)
    {
      stamp->year = tokens[0].value;
      stamp->order = SOMNO_DATE_ORDER_MONTH_FIRST;
      tokens++;
    }
  else
    {
      stamp->year = tokens[2].value;
      if (tokens[2].n_digits <= 2)
        stamp->year += stamp->year >= CENTURY_PIVOT ? 1900 : 2000;
      if (tokens[0].n_digits == 0 || tokens[1].n_digits == 0)
        stamp->order =
            tokens[0].n_digits == 0 ? SOMNO_DATE_ORDER_MONTH_FIRST : SOMNO_DATE_ORDER_DAY_FIRST;
    }

  stamp->numbers[0] = tokens[0].value;
  stamp->numbers[1] = tokens[1].value;

  /* De-identified files have 00.00.00 or 01.01.85. */
  if ((stamp->numbers[0] == 0 && stamp->numbers[1] == 0)
      || (stamp->year == 1985 && stamp->numbers[0] == 1 && stamp->numbers[1] == 1))
    {
      stamp->year = 0;
      return TRUE;
    }

  return somno_timestamp_get_date (stamp, SOMNO_DATE_ORDER_DAY_FIRST, &date)
         || somno_timestamp_get_date (stamp, SOMNO_DATE_ORDER_MONTH_FIRST, &date);
}

/* Returns: how many tokens make up the time, or 0 */
static guint
read_time (const Token *tokens, guint n_tokens, int meridiem, SomnoTime *time)
{
  gboolean has_seconds = n_tokens >= 3 && tokens[1].next == tokens[0].next;
  gboolean has_fraction =
      has_seconds && n_tokens >= 4 && (tokens[2].next == '.' || tokens[2].next == ',');
  int hours = tokens[0].value;

  if (n_tokens < 2 || tokens[0].n_digits == 0 || tokens[0].n_digits > 3 || tokens[1].value > 59
      || (has_seconds && tokens[2].value > 60) || (meridiem != 0 && hours > 12))
    return 0;

  if (meridiem != 0)
    hours = hours % 12 + (meridiem == 'p' ? 12 : 0);

  *time = hours * SOMNO_HOUR + tokens[1].value * SOMNO_MINUTE;
  if (has_seconds)
    *time += tokens[2].value * SOMNO_SECOND;
  if (has_fraction)
    *time += somno_time_from_s (tokens[3].value / pow (10, tokens[3].n_digits));

  return 2 + has_seconds + has_fraction;
}

static gboolean
parse_clock (const char *text, SomnoTimestamp *stamp)
{
  Spelling spelling = { 0 };
  const Token *tokens = spelling.tokens;
  guint first = 0; /* of the time's tokens */
  guint n_used;

  if (!split (text, &spelling))
    return FALSE;

  while (first < spelling.n_tokens && tokens[first].next != ':')
    first++;

  /* With dots throughout, the date comes first. */
  if (first == spelling.n_tokens)
    {
      first = spelling.n_tokens >= 6 ? 3 : 0;
      if (spelling.n_tokens < 3 || tokens[first].next != '.' || tokens[first + 1].next != '.')
        return FALSE;
    }

  *stamp = (SomnoTimestamp){ .is_clock = TRUE };
  n_used = read_time (tokens + first, spelling.n_tokens - first, spelling.meridiem, &stamp->time);
  if (n_used == 0)
    return FALSE;

  if (first > 0)
    return stamp->time <= SOMNO_DAY && read_date (tokens, first, stamp);
  if (spelling.n_tokens == n_used + 3)
    return stamp->time <= SOMNO_DAY && read_date (tokens + n_used, 3, stamp);

  return spelling.n_tokens == n_used;
}

/* An offset from UTC ends a date and time, as in "2024-10-27T02:30:00+02:00" or "…+0200". */
static void
read_zone (const char *text, SomnoTimestamp *stamp)
{
  const char *colon = strchr (text, ':');
  const char *sign = colon != NULL ? strpbrk (colon, "+-") : NULL;
  int digits[4] = { 0 };
  guint n_digits = 0;

  if (sign == NULL || stamp->year == 0 || sign[1 + strspn (sign + 1, "0123456789:")] != '\0')
    return;

  for (const char *at = sign + 1; *at != '\0'; at++)
    if (*at != ':' && n_digits++ < G_N_ELEMENTS (digits))
      digits[n_digits - 1] = *at - '0';

  stamp->has_zone = n_digits == 2 || n_digits == 4;
  if (stamp->has_zone)
    stamp->zone =
        (*sign == '-' ? -1 : 1)
        * ((10 * digits[0] + digits[1]) * SOMNO_HOUR + (10 * digits[2] + digits[3]) * SOMNO_MINUTE);
}

static gboolean
parse_offset (const char *text, SomnoTime unit, SomnoTime *offset)
{
  const char *suffix = strpbrk (text, "sS");
  gboolean names_seconds =
      suffix != NULL && (suffix[1] == '\0' || g_ascii_strcasecmp (suffix, "sec") == 0);
  g_autofree char *digits =
      g_strndup (text, names_seconds ? (gsize) (suffix - text) : strlen (text));
  double number;

  if (names_seconds)
    unit = SOMNO_SECOND;
  if (!somno_parse_number (digits, &number)
      || fabs (number) * somno_time_to_s (unit) > MAX_OFFSET_S)
    return FALSE;

  *offset = llround (number * (double) unit);
  return TRUE;
}

gboolean
somno_timestamp_parse (const char *text, SomnoTime unit, SomnoTimestamp *stamp)
{
  *stamp = somno_timestamp_from_offset (0);
  if (text == NULL || parse_offset (text, unit, &stamp->time))
    return text != NULL;
  if (!parse_clock (text, stamp))
    return FALSE;

  read_zone (text, stamp);
  stamp->has_zone |= stamp->year != 0 && g_str_has_suffix (text, "Z");
  return TRUE;
}

gboolean
somno_timestamp_parse_length (const char *text, SomnoTime unit, SomnoTime *length)
{
  const char *colon = text != NULL ? strchr (text, ':') : NULL;
  SomnoTimestamp stamp;

  /* 0:20 may be minutes or seconds. */
  if (!somno_timestamp_parse (text, unit, &stamp) || stamp.time < 0 || stamp.year != 0
      || (stamp.is_clock && (colon == NULL || colon == strrchr (text, ':'))))
    return FALSE;

  *length = stamp.time;
  return TRUE;
}

gboolean
somno_timestamp_get_date (const SomnoTimestamp *self, SomnoDateOrder order, GDate *date)
{
  gboolean month_first = (self->order != SOMNO_DATE_ORDER_UNKNOWN ? self->order : order)
                         == SOMNO_DATE_ORDER_MONTH_FIRST;

  return somno_parse_date (self->numbers[month_first], self->numbers[!month_first], self->year,
                           date);
}
