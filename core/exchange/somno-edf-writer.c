/* EDFlib cuts an annotation off at 40 bytes, so the bytes are laid out here. The tests have EDFlib
 * read them. */

#include "core/exchange/somno-edf-writer.h"

#include "core/base/somno-output.h"
#include "core/recording/somno-edflib.h"

#include <errno.h>
#include <glib/gi18n.h>
#include <stdio.h>
#include <string.h>

#define DIGITAL_MAX 32767
#define DIGITAL_MIN (-32768)
#define FIELD_WIDTH 8
#define BYTES_PER_HEADER 256
#define MAX_STAMP_BYTES 24
#define MAX_ANNOTATION_BYTES (1 << 20) /* in one record */
#define USUAL_RECORD_BYTES 60000       /* a little under what the standard advises */
#define TEXT_END "\024"
#define DURATION_MARK "\025"

typedef struct
{
  gsize n_samples; /* in a record */
  double minimum;
  double step;
} Channel;

struct _SomnoEdfWriter
{
  char *path;
  SomnoOutput *output;
  FILE *file;
  Channel *channels;
  guint n_channels;
  guint record_s; /* 0 in a file of annotations alone */
  guint n_records;
  guint n_written;
  SomnoTime first_stamp; /* the part of a second that the header's start cannot hold */
  short *record;         /* the samples of the last one written */
  GPtrArray *texts;      /* of the annotations, as they must read back */
  GPtrArray *lists;      /* the same with their times, as they are stored */
  guint next_list;
  gsize annotation_bytes; /* in each record */
};

static gboolean
fail (const SomnoEdfWriter *self, const char *cause, GError **error)
{
  g_set_error (error, G_IO_ERROR, G_IO_ERROR_FAILED, _ ("Cannot write “%s”: %s"), self->path,
               cause);
  return FALSE;
}

/* Rounds away from the range to what the header's eight characters hold. */
static double
round_limit (double limit, double (*outward) (double))
{
  double clamped = CLAMP (limit, -9999999, 99999999);
  int n_digits = fabs (clamped) < 10 ? 1 : (int) log10 (fabs (clamped)) + 1;
  double scale = pow (10, MAX (FIELD_WIDTH - (clamped < 0) - n_digits - 1, 0));

  return outward (round (clamped * scale * 1000) / 1000) / scale;
}

/* The header is ASCII, in fields of a fixed width. */
static void
add_field (GString *header, int width, const char *text)
{
  g_autoptr (GString) plain = g_string_new (text);
  g_autofree char *ascii = NULL;

  g_string_replace (plain, "µ", "u", 0);
  g_string_replace (plain, "°", "deg", 0);
  ascii = g_str_to_ascii (plain->str, "C");
  for (char *at = ascii; *at != '\0'; at++)
    if (g_ascii_iscntrl (*at))
      *at = ' ';

  g_string_append_printf (header, "%-*.*s", width, width, ascii);
}

/* Without an exponent, and without zeros at its end. */
static char *
spell_number (double number, char *digits)
{
  char *end =
      digits + strlen (g_ascii_formatd (digits, G_ASCII_DTOSTR_BUF_SIZE, "%.6f", number + 0.0));

  while (end[-1] == '0')
    end--;
  end[-(end[-1] == '.')] = '\0';
  return digits;
}

static void
add_number (GString *header, int width, double number)
{
  char digits[G_ASCII_DTOSTR_BUF_SIZE];

  add_field (header, width, spell_number (number, digits));
}

static char *
make_subfield (const char *text)
{
  return g_strdelimit (g_strdup (text != NULL && *text != '\0' ? text : "X"), " ", '_');
}

/* An unknown date is written as X and 1 January 1985, as EDF+ asks. */
static void
add_identity (GString *header, const SomnoEdfPlan *plan)
{
  static const char months[] = "JANFEBMARAPRMAYJUNJULAUGSEPOCTNOVDEC";
  const GDate *date = &plan->start.date;
  gboolean has_date =
      g_date_valid (date) && g_date_get_year (date) >= 1985 && g_date_get_year (date) <= 2084;
  SomnoTime clock = MAX (plan->start.clock, 0);
  g_autofree char *id = make_subfield (plan->patient_id);
  g_autofree char *name = make_subfield (plan->patient_name);
  g_autofree char *equipment =
      make_subfield (plan->synthetic ? SOMNO_EDF_SYNTHETIC_MARK : "Somnoscore");
  g_autofree char *patient = g_strdup_printf ("%.30s X X %s", id, name);
  g_autofree char *valid_patient = g_utf8_make_valid (patient, -1);
  g_autofree char *day = !has_date
                             ? g_strdup ("X")
                             : g_strdup_printf ("%02d-%.3s-%d", g_date_get_day (date),
                                                &months[(gsize) 3 * (g_date_get_month (date) - 1)],
                                                g_date_get_year (date));
  g_autofree char *recording = g_strdup_printf ("Startdate %s X X %s", day, equipment);

  add_field (header, 80, valid_patient);
  add_field (header, 80, recording);
  if (has_date)
    g_string_append_printf (header, "%02d.%02d.%02d", g_date_get_day (date),
                            g_date_get_month (date), g_date_get_year (date) % 100);
  else
    g_string_append (header, "01.01.85");
  g_string_append_printf (header, "%02d.%02d.%02d", (int) (clock / SOMNO_HOUR % 24),
                          (int) (clock / SOMNO_MINUTE % 60), (int) (clock / SOMNO_SECOND % 60));
}

/* Each field is stored for all signals in turn, of which the annotations are the last. */
static void
add_signals (const SomnoEdfWriter *self, const SomnoEdfPlan *plan, GString *header)
{
  static const int widths[] = { 16, 80, 8, 8, 8, 8, 8, 80, 8, 32 };
  const SomnoEdfChannel annotations = { "EDF Annotations", "", 0, -1, 1 };

  for (guint field = 0; field < G_N_ELEMENTS (widths); field++)
    for (guint i = 0; i <= self->n_channels; i++)
      {
        const SomnoEdfChannel *channel = i < self->n_channels ? &plan->channels[i] : &annotations;
        gsize n_samples =
            i < self->n_channels ? self->channels[i].n_samples : self->annotation_bytes / 2;
        const char *const texts[G_N_ELEMENTS (widths)] = {
          channel->label, "", channel->unit ?: "", [7] = "", [9] = ""
        };
        const double numbers[G_N_ELEMENTS (widths)] = {
          [3] = round_limit (channel->minimum, floor),
          round_limit (channel->maximum, ceil),
          DIGITAL_MIN,
          DIGITAL_MAX,
          [8] = (double) n_samples,
        };

        if (texts[field] != NULL)
          add_field (header, widths[field], texts[field]);
        else
          add_number (header, widths[field], numbers[field]);
      }
}

static gboolean
write_bytes (SomnoEdfWriter *self, const void *bytes, gsize size, GError **error)
{
  return size == 0 || fwrite (bytes, size, 1, self->file) == 1
         || fail (self, g_strerror (errno), error);
}

static gboolean
write_header (SomnoEdfWriter *self, const SomnoEdfPlan *plan, GError **error)
{
  g_autoptr (GString) header = g_string_new (NULL);

  add_field (header, 8, "0");
  add_identity (header, plan);
  add_number (header, 8, BYTES_PER_HEADER * (self->n_channels + 2));
  add_field (header, 44, "EDF+C");
  add_number (header, 8, self->n_records);
  add_number (header, 8, self->record_s);
  add_number (header, 4, self->n_channels + 1);
  add_signals (self, plan, header);
  return write_bytes (self, header->str, header->len, error);
}

static gboolean
plan_channels (SomnoEdfWriter *self, const SomnoEdfPlan *plan)
{
  gsize record_samples = 0;

  for (guint i = 0; i < plan->n_channels; i++)
    {
      double minimum = round_limit (plan->channels[i].minimum, floor);
      double maximum = round_limit (plan->channels[i].maximum, ceil);
      long n_samples = lround (plan->channels[i].rate_hz * self->record_s);

      if (!(maximum > minimum) || n_samples < 1)
        return FALSE;

      self->channels[i] =
          (Channel){ n_samples, minimum, (maximum - minimum) / (DIGITAL_MAX - DIGITAL_MIN) };
      record_samples += n_samples;
    }

  self->record = g_new0 (short, record_samples);
  return TRUE;
}

static void
add_annotation (SomnoEdfWriter *self, const SomnoAnnotation *annotation)
{
  SomnoTime onset = MAX (annotation->span.start, 0);
  SomnoTime length = MAX (annotation->span.end, 0) - onset;
  g_autofree char *text = g_strdup (annotation->text);
  char onset_s[G_ASCII_DTOSTR_BUF_SIZE];
  char length_s[G_ASCII_DTOSTR_BUF_SIZE];

  for (char *at = text; *at != '\0'; at++)
    if (g_ascii_iscntrl (*at))
      *at = ' ';

  if (*g_strstrip (text) == '\0')
    return;

  g_ptr_array_add (self->lists,
                   g_strconcat ("+",
                                spell_number (somno_time_to_s (self->first_stamp + onset), onset_s),
                                DURATION_MARK, spell_number (somno_time_to_s (length), length_s),
                                TEXT_END, text, TEXT_END, NULL));
  g_ptr_array_add (self->texts, g_steal_pointer (&text));
}

/* A record takes annotations until it holds its share of them, so it needs room for one more. */
static gboolean
plan_annotations (SomnoEdfWriter *self, const SomnoEdfPlan *plan)
{
  gsize total = 0;
  gsize longest = 0;

  for (guint i = 0; i < plan->n_annotations; i++)
    add_annotation (self, &plan->annotations[i]);

  for (guint i = 0; i < self->lists->len; i++)
    {
      total += strlen (self->lists->pdata[i]) + 1;
      longest = MAX (longest, strlen (self->lists->pdata[i]) + 1);
    }

  if (self->n_channels == 0)
    self->n_records =
        (guint) (total / (USUAL_RECORD_BYTES - MIN (longest, USUAL_RECORD_BYTES / 2)) + 1);

  self->annotation_bytes = (MAX_STAMP_BYTES + total / self->n_records + longest + 2) / 2 * 2;
  return self->annotation_bytes <= MAX_ANNOTATION_BYTES;
}

/* Ends a record with its stamp and the next annotations that fit. */
static gboolean
write_annotations (SomnoEdfWriter *self, GError **error)
{
  g_autofree char *bytes = g_malloc0 (self->annotation_bytes);
  SomnoTime stamp = self->first_stamp + SOMNO_SECOND * self->n_written++ * self->record_s;
  char stamp_s[G_ASCII_DTOSTR_BUF_SIZE];
  gsize used = 1
               + g_snprintf (bytes, self->annotation_bytes, "+%s" TEXT_END TEXT_END,
                             spell_number (somno_time_to_s (stamp), stamp_s));

  for (; self->next_list < self->lists->len; self->next_list++)
    {
      const char *list = self->lists->pdata[self->next_list];
      gsize size = strlen (list) + 1;

      if (used + size > self->annotation_bytes)
        break;
      memcpy (bytes + used, list, size);
      used += size;
    }

  return write_bytes (self, bytes, self->annotation_bytes, error);
}

static gboolean
is_synthetic (const char *path)
{
  g_autoptr (SomnoRecording) existing =
      somno_file_get_kind (path) == SOMNO_FILE_RECORDING ? somno_recording_open (path, NULL) : NULL;

  return existing != NULL && somno_recording_is_synthetic (existing);
}

SomnoEdfWriter *
somno_edf_writer_new (const char *path, const SomnoEdfPlan *plan, GError **error)
{
  g_return_val_if_fail ((plan->n_channels > 0) == (plan->n_records > 0), NULL);

  g_autoptr (SomnoEdfWriter) self = g_new0 (SomnoEdfWriter, 1);

  self->path = g_filename_display_name (path);
  self->channels = g_new0 (Channel, plan->n_channels);
  self->n_channels = plan->n_channels;
  self->record_s = plan->n_channels > 0 ? MAX (plan->record_s, 1) : 0;
  self->first_stamp = MAX (plan->start.clock, 0) % SOMNO_SECOND;
  self->n_records = plan->n_records;
  self->texts = g_ptr_array_new_with_free_func (g_free);
  self->lists = g_ptr_array_new_with_free_func (g_free);
  self->output = somno_output_new_replacing (
      path,
      plan->replaces_synthetic && is_synthetic (path) ? SOMNO_FILE_RECORDING : SOMNO_FILE_OTHER,
      error);
  if (self->output == NULL)
    return NULL;

  self->file = fopen (somno_output_get_temporary_path (self->output), "wbe");
  if (self->file == NULL)
    fail (self, g_strerror (errno), error);
  else if (!plan_channels (self, plan))
    fail (self, _ ("EDF+ cannot hold these channels"), error);
  else if (!plan_annotations (self, plan))
    fail (self, _ ("EDF+ cannot hold so many annotations in so short a recording"), error);
  else if (write_header (self, plan, error))
    return g_steal_pointer (&self);

  return NULL;
}

static void
digitise (const Channel *channel, const float *restrict values, short *restrict digital)
{
  float minimum = (float) channel->minimum;
  float gain = (float) (1 / channel->step);

  for (gsize i = 0; i < channel->n_samples; i++)
    {
      float steps = ((isnan (values[i]) ? 0 : values[i]) - minimum) * gain + 0.5F;

      steps = CLAMP (steps, 0, DIGITAL_MAX - DIGITAL_MIN);
      digital[i] = GINT16_TO_LE ((short) ((int) steps + DIGITAL_MIN));
    }
}

gboolean
somno_edf_writer_write (SomnoEdfWriter *self, const float *const *values, guint n_records,
                        GError **error)
{
  for (guint record = 0; record < n_records; record++)
    {
      short *digital = self->record;

      for (guint i = 0; i < self->n_channels; digital += self->channels[i++].n_samples)
        digitise (&self->channels[i], values[i] + record * self->channels[i].n_samples, digital);

      if (!write_bytes (self, self->record, (digital - self->record) * sizeof *digital, error)
          || !write_annotations (self, error))
        return FALSE;
    }

  return TRUE;
}

static gboolean
last_record_matches (const SomnoEdfWriter *self, SomnoRecording *written)
{
  g_autofree SomnoChannelOverride *unconverted = g_new0 (SomnoChannelOverride, self->n_channels);
  g_autoptr (SomnoRecording) raw = NULL;
  const short *digital = self->record;

  for (guint i = 0; i < self->n_channels; i++)
    unconverted[i] = (SomnoChannelOverride){ .channel = i, .role = SOMNO_ROLE_OTHER };
  raw = somno_recording_with_overrides (written, unconverted, self->n_channels);

  for (guint i = 0; i < self->n_channels; digital += self->channels[i++].n_samples)
    {
      const Channel *channel = &self->channels[i];
      g_autofree float *values = g_new (float, channel->n_samples);

      if (!somno_recording_read (raw, i, (gint64) ((self->n_records - 1) * channel->n_samples),
                                 channel->n_samples, values, NULL))
        return FALSE;

      for (gsize j = 0; j < channel->n_samples; j++)
        {
          double expected =
              channel->minimum + channel->step * (GINT16_FROM_LE (digital[j]) - DIGITAL_MIN);

          if (!(fabs (values[j] - expected) <= channel->step + FLT_EPSILON * fabs (expected)))
            return FALSE;
        }
    }

  return TRUE;
}

static gboolean
reads_back (const SomnoEdfWriter *self)
{
  g_autoptr (SomnoRecording) written =
      somno_recording_open_any (somno_output_get_temporary_path (self->output), NULL);
  g_autoptr (GArray) annotations =
      written != NULL ? somno_recording_read_annotations (written, NULL, NULL) : NULL;

  if (annotations == NULL || annotations->len != self->texts->len
      || somno_recording_is_growing (written)
      || somno_recording_get_n_channels (written) != self->n_channels
      || somno_recording_get_duration (written) != SOMNO_SECOND * self->n_records * self->record_s)
    return FALSE;

  for (guint i = 0; i < annotations->len; i++)
    if (!g_str_equal (g_array_index (annotations, SomnoAnnotation, i).text, self->texts->pdata[i]))
      return FALSE;

  return last_record_matches (self, written);
}

gboolean
somno_edf_writer_finish (SomnoEdfWriter *self, GError **error)
{
  g_return_val_if_fail (self->file != NULL, FALSE);

  while (self->n_channels == 0 && self->n_written < self->n_records)
    if (!write_annotations (self, error))
      return FALSE;

  if (fclose (g_steal_pointer (&self->file)) != 0)
    return fail (self, g_strerror (errno), error);

  if (!reads_back (self))
    return fail (self, _ ("The file does not read back as it was written; the disk may be full"),
                 error);

  return somno_output_commit (self->output, error);
}

void
somno_edf_writer_free (SomnoEdfWriter *self)
{
  g_clear_pointer (&self->file, fclose);

  g_clear_pointer (&self->output, somno_output_free);
  g_ptr_array_unref (self->texts);
  g_ptr_array_unref (self->lists);
  g_free (self->record);
  g_free (self->channels);
  g_free (self->path);
  g_free (self);
}
