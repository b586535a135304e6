#include "core/recording/somno-parts.h"

#include "core/recording/somno-fingerprint.h"

#include <glib/gi18n.h>
#include <string.h>

#define MAX_PARTS 200
#define MAX_MISSING_PARTS 2

/* Headers give their start in whole seconds. */
#define START_TOLERANCE (2 * SOMNO_SECOND)

/* Philips numbers the parts in brackets, which says that they belong together even with a pause
 * between them. Files numbered in any other way are joined only when they meet exactly. */
#define MAX_PHILIPS_PAUSE (3 * SOMNO_HOUR)

typedef struct
{
  SomnoSource *source;
  SomnoTime onset;
} Part;

typedef struct
{
  char *before;
  char *after;
  int number;
  int width;
  gboolean in_brackets;
} Name;

static gboolean
read_samples (gpointer reader, guint signal, gint64 first, gsize n_samples, SomnoScale scale,
              float *values, GError **error)
{
  const GArray *parts = reader;

  for (guint i = 0; i < parts->len && n_samples > 0; i++)
    {
      const SomnoSource *part = g_array_index (parts, Part, i).source;
      const SomnoSignal *own = somno_source_get_signal (part, signal);
      gint64 n_stored = llround (somno_time_to_s (somno_source_get_recorded (part)) * own->rate_hz);
      gsize n_taken = first < n_stored ? MIN ((gsize) (n_stored - first), n_samples) : 0;
      SomnoScale both = { scale.gain * own->scale.gain,
                          scale.gain * own->scale.offset + scale.offset };

      if (!own->usable)
        both.offset = NAN;
      if (n_taken > 0
          && !part->funcs->read (part->reader, signal, first, n_taken, both, values, error))
        return FALSE;

      first = MAX (first - n_stored, 0);
      values += n_taken;
      n_samples -= n_taken;
    }

  /* Lengths are rounded to microseconds, which may leave a sample over. */
  for (gsize i = 0; i < n_samples; i++)
    values[i] = NAN;

  return TRUE;
}

static gboolean
read_annotations (gpointer reader, GArray *annotations, GPtrArray *warnings, GError **error)
{
  const GArray *parts = reader;

  for (guint i = 0; i < parts->len; i++)
    {
      const Part *part = &g_array_index (parts, Part, i);
      guint first = annotations->len;

      if (!part->source->funcs->read_annotations (part->source->reader, annotations, warnings,
                                                  error))
        return FALSE;

      for (guint j = first; j < annotations->len; j++)
        {
          g_array_index (annotations, SomnoAnnotation, j).span.start += part->onset;
          g_array_index (annotations, SomnoAnnotation, j).span.end += part->onset;
        }
    }

  return TRUE;
}

static gboolean
parse_name (const char *path, Name *name)
{
  g_autoptr (GRegex) pattern = g_regex_new ("^(.*\\D)(\\d{1,4})(\\]?\\.(edf|bdf|rec))$",
                                            G_REGEX_CASELESS | G_REGEX_RAW, 0, NULL);
  g_autoptr (GMatchInfo) match = NULL;
  g_autofree char *digits = NULL;

  if (!g_regex_match (pattern, path, 0, &match))
    return FALSE;

  digits = g_match_info_fetch (match, 2);
  name->before = g_match_info_fetch (match, 1);
  name->after = g_match_info_fetch (match, 3);
  name->number = (int) g_ascii_strtoll (digits, NULL, 10);
  name->width = (int) strlen (digits);
  name->in_brackets = name->after[0] == ']';
  return TRUE;
}

/* Finds the time between the end of @first and the start of @second, if they are of one night. */
static gboolean
find_pause (const SomnoSource *first, const SomnoSource *second, gboolean in_brackets,
            SomnoTime *pause)
{
  g_autofree char *first_layout = somno_fingerprint_layout (first);
  g_autofree char *second_layout = somno_fingerprint_layout (second);
  SomnoTime step = second->start_clock - first->start_clock;

  if (!g_str_equal (first_layout, second_layout) || first->start_clock == SOMNO_CLOCK_UNKNOWN
      || second->start_clock == SOMNO_CLOCK_UNKNOWN
      || g_strcmp0 (first->patient.id, second->patient.id) != 0
      || g_strcmp0 (first->patient.name, second->patient.name) != 0)
    return FALSE;

  if (g_date_valid (&first->start_date) && g_date_valid (&second->start_date))
    step += g_date_days_between (&first->start_date, &second->start_date) * SOMNO_DAY;
  else if (step < 0)
    step += SOMNO_DAY;

  *pause = step - somno_spans_get_end (first->segments);
  if (ABS (*pause) <= START_TOLERANCE && step > 0)
    {
      *pause = *pause < SOMNO_SECOND ? 0 : *pause;
      return TRUE;
    }

  return in_brackets && *pause > 0 && *pause <= MAX_PHILIPS_PAUSE;
}

static char *
find_file (const Name *name, int number)
{
  g_autofree char *padded =
      g_strdup_printf ("%s%0*d%s", name->before, name->width, number, name->after);
  g_autofree char *plain = g_strdup_printf ("%s%d%s", name->before, number, name->after);

  if (g_file_test (padded, G_FILE_TEST_IS_REGULAR))
    return g_steal_pointer (&padded);

  return g_file_test (plain, G_FILE_TEST_IS_REGULAR) ? g_steal_pointer (&plain) : NULL;
}

/* Adds the parts after the last of @parts, or with a @direction of -1 those before the first. */
static void
extend (GArray *parts, const Name *name, int direction, SomnoPartOpener open_part,
        GPtrArray *warnings)
{
  guint n_missing = 0;

  for (int number = name->number + direction; number >= 0; number += direction)
    {
      Part edge = g_array_index (parts, Part, direction > 0 ? parts->len - 1 : 0);
      g_autofree char *path = find_file (name, number);
      g_autoptr (SomnoSource) source = path != NULL ? open_part (path, NULL) : NULL;
      const SomnoSource *earlier = direction > 0 ? edge.source : source;
      SomnoTime pause;
      Part part;

      if (path == NULL && name->in_brackets && n_missing++ < MAX_MISSING_PARTS)
        continue;

      if (source == NULL || parts->len == MAX_PARTS || source->funcs != edge.source->funcs
          || !find_pause (earlier, direction > 0 ? source : edge.source, name->in_brackets, &pause))
        {
          if (path != NULL && name->in_brackets)
            somno_warn (warnings,
                        _ ("Part %d of the night does not continue its neighbour, or "
                           "cannot be read, and was left out."),
                        number);
          return;
        }

      part.onset = edge.onset + direction * (somno_spans_get_end (earlier->segments) + pause);
      part.source = g_steal_pointer (&source);
      g_array_insert_val (parts, direction > 0 ? parts->len : 0, part);
      n_missing = 0;
    }
}

static void
add_part (SomnoSource *self, const Part *part)
{
  for (guint i = 0; i < part->source->segments->len; i++)
    {
      SomnoSpan segment = g_array_index (part->source->segments, SomnoSpan, i);

      segment = (SomnoSpan){ segment.start + part->onset, segment.end + part->onset };
      if (self->segments->len > 0 && segment.start == somno_spans_get_end (self->segments))
        g_array_index (self->segments, SomnoSpan, self->segments->len - 1).end = segment.end;
      else
        g_array_append_val (self->segments, segment);
    }

  somno_warn_all (self->warnings, part->source->warnings->pdata);
  self->growing = part->source->growing;
  g_ptr_array_add (self->parts, part->source);
}

/* Each part has a scale of its own, so the whole has none. */
static SomnoSource *
join (GArray *parts)
{
  static const SomnoSourceFuncs funcs = { read_samples, read_annotations,
                                          (GDestroyNotify) g_array_unref };
  const Part first = g_array_index (parts, Part, 0);
  SomnoSource *self = somno_source_new (first.source->path, NULL);

  self->funcs = &funcs;
  self->reader = g_array_ref (parts);
  self->format = first.source->format;
  self->start_clock = first.source->start_clock;
  self->start_date = first.source->start_date;
  self->synthetic = first.source->synthetic;
  self->patient = first.source->patient;
  self->patient.id = g_strdup (self->patient.id);
  self->patient.name = g_strdup (self->patient.name);

  for (guint i = 0; i < first.source->signals->len; i++)
    {
      SomnoSignal signal = *somno_source_get_signal (first.source, i);

      signal.label = g_strdup (signal.label);
      signal.unit = g_strdup (signal.unit);
      signal.scale = (SomnoScale){ 1, 0 };
      g_array_append_val (self->signals, signal);
    }

  somno_warn (self->warnings,
              ngettext ("The night is in %u file.", "The night is in %u files, which were joined.",
                        parts->len),
              parts->len);
  for (guint i = 0; i < parts->len; i++)
    {
      g_array_index (parts, Part, i).onset -= first.onset;
      add_part (self, &g_array_index (parts, Part, i));
    }

  somno_source_warn_of_gaps (self);
  return self;
}

static void
clear_part (gpointer part)
{
  somno_source_unref (((Part *) part)->source);
}

SomnoSource *
somno_parts_join (SomnoSource *part, SomnoPartOpener open_part)
{
  g_autoptr (GArray) parts = NULL;
  Name name = { 0 };

  if (part->signals->len == 0 || part->funcs->read_annotations == NULL
      || !parse_name (part->path, &name))
    return somno_source_ref (part);

  parts = g_array_new (FALSE, FALSE, sizeof (Part));
  g_array_set_clear_func (parts, clear_part);
  g_array_append_vals (parts, &(Part){ somno_source_ref (part) }, 1);
  extend (parts, &name, -1, open_part, part->warnings);
  extend (parts, &name, 1, open_part, part->warnings);
  g_free (name.before);
  g_free (name.after);

  return parts->len > 1 ? join (parts) : somno_source_ref (part);
}
