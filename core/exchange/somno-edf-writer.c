#include "core/exchange/somno-edf-writer.h"

#include "core/base/somno-output.h"
#include "core/recording/somno-edflib.h"

#include <edflib.h>
#include <errno.h>
#include <glib/gi18n.h>
#include <string.h>

#define DIGITAL_MAX 32767
#define DIGITAL_MIN (-32768)
#define FIELD_WIDTH 8
#define MAX_TEXT_BYTES 40
#define MAX_ANNOTATION_SIGNALS 64
#define ANNOTATION_TICK 100 /* µs */
#define DURATION_TICKS_PER_S 100000
#define SUBSECOND_TICKS_PER_US 10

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
  int handle;
  Channel *channels;
  guint n_channels;
  guint record_s;
  guint n_records;
  short *record;    /* the last one written */
  GPtrArray *texts; /* of the annotations, as they must read back */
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

/* EDFlib cuts digits off where it should round, and would write 0.3 as 0.299999. */
static double
nudge (double limit)
{
  return limit == floor (limit) ? limit : limit + copysign (2e-9, limit);
}

/* The header is ASCII. */
static void
set_text (int (*set) (int, int, const char *), int handle, int index, const char *text)
{
  g_autoptr (GString) plain = g_string_new (text);
  g_autofree char *ascii = NULL;

  g_string_replace (plain, "µ", "u", 0);
  g_string_replace (plain, "°", "deg", 0);
  ascii = g_str_to_ascii (plain->str, "C");
  set (handle, index, ascii);
}

static gboolean
describe_channel (SomnoEdfWriter *self, int index, const SomnoEdfChannel *channel)
{
  double minimum = round_limit (channel->minimum, floor);
  double maximum = round_limit (channel->maximum, ceil);
  int n_samples = (int) lround (channel->rate_hz * self->record_s);

  self->channels[index] = (Channel){
    .n_samples = n_samples,
    .minimum = minimum,
    .step = (maximum - minimum) / (DIGITAL_MAX - DIGITAL_MIN),
  };

  set_text (edf_set_label, self->handle, index, channel->label);
  set_text (edf_set_physical_dimension, self->handle, index, channel->unit);
  return maximum > minimum && edf_set_samplefrequency (self->handle, index, n_samples) == 0
         && edf_set_physical_minimum (self->handle, index, nudge (minimum)) == 0
         && edf_set_physical_maximum (self->handle, index, nudge (maximum)) == 0
         && edf_set_digital_minimum (self->handle, index, DIGITAL_MIN) == 0
         && edf_set_digital_maximum (self->handle, index, DIGITAL_MAX) == 0;
}

/* An unknown date is written as 1 January 1985, as EDF+ asks. */
static void
describe_start (int handle, const SomnoStart *start)
{
  SomnoTime clock = MAX (start->clock, 0);
  int hour = (int) (clock / SOMNO_HOUR);
  int minute = (int) (clock / SOMNO_MINUTE % 60);
  int second = (int) (clock / SOMNO_SECOND % 60);
  const GDate *date = &start->date;

  if (!g_date_valid (date)
      || edf_set_startdatetime (handle, g_date_get_year (date), g_date_get_month (date),
                                g_date_get_day (date), hour, minute, second)
             != 0)
    edf_set_startdatetime (handle, 1985, 1, 1, hour, minute, second);

  edf_set_subsecond_starttime (handle, (int) (clock % SOMNO_SECOND) * SUBSECOND_TICKS_PER_US);
}

static gboolean
describe (SomnoEdfWriter *self, const SomnoEdfPlan *plan)
{
  gsize record_samples = 0;

  describe_start (self->handle, &plan->start);
  edf_set_equipment (self->handle, plan->synthetic ? SOMNO_EDF_SYNTHETIC_MARK : "Somnoscore");
  if (plan->patient_name != NULL)
    edf_set_patientname (self->handle, plan->patient_name);
  if (plan->patient_id != NULL)
    edf_set_patientcode (self->handle, plan->patient_id);

  for (guint i = 0; i < plan->n_channels; i++)
    {
      if (!describe_channel (self, (int) i, &plan->channels[i]))
        return FALSE;
      record_samples += self->channels[i].n_samples;
    }

  self->record = g_new0 (short, record_samples);
  return edf_set_datarecord_duration (self->handle, (int) self->record_s * DURATION_TICKS_PER_S)
         == 0;
}

static gboolean
add_annotation (SomnoEdfWriter *self, const SomnoAnnotation *annotation)
{
  gint64 onset = (MAX (annotation->span.start, 0) + ANNOTATION_TICK / 2) / ANNOTATION_TICK;
  gint64 end = (MAX (annotation->span.end, 0) + ANNOTATION_TICK / 2) / ANNOTATION_TICK;
  g_autofree char *text = g_strdup (annotation->text);
  const char *prefix = "";

  for (char *at = text; *at != '\0'; at++)
    if (g_ascii_iscntrl (*at))
      *at = ' ';

  for (const char *rest = g_strstrip (text); *rest != '\0'; prefix = SOMNO_EDF_CONTINUATION)
    {
      gsize room = MAX_TEXT_BYTES - strlen (prefix);
      gboolean is_last = strnlen (rest, room + 1) <= room;
      const char *cut = is_last ? rest + strlen (rest) : g_utf8_find_prev_char (rest, rest + room);
      char *piece = g_strdup_printf ("%s%.*s%s", prefix, (int) (cut - rest), rest,
                                     is_last ? "" : SOMNO_EDF_TO_BE_CONTINUED);

      g_ptr_array_add (self->texts, piece);
      if (edfwrite_annotation_utf8 (self->handle, onset, end - onset, piece) != 0)
        return FALSE;
      rest = cut;
    }

  return TRUE;
}

/* Each annotation signal holds one annotation a record, and EDFlib drops those that do not fit. */
static gboolean
add_annotations (SomnoEdfWriter *self, const SomnoEdfPlan *plan)
{
  guint n_signals;

  for (guint i = 0; i < plan->n_annotations; i++)
    if (!add_annotation (self, &plan->annotations[i]))
      return FALSE;

  if (self->n_records == 0 || self->texts->len == 0)
    return TRUE;

  n_signals = (self->texts->len - 1) / self->n_records + 1;
  return n_signals <= MAX_ANNOTATION_SIGNALS
         && edf_set_number_of_annotation_signals (self->handle, (int) n_signals) == 0;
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
  self->handle = -1;
  self->channels = g_new0 (Channel, plan->n_channels);
  self->n_channels = plan->n_channels;
  self->record_s = MAX (plan->record_s, 1);
  self->n_records = plan->n_records;
  self->texts = g_ptr_array_new_with_free_func (g_free);
  self->output = somno_output_new_replacing (
      path,
      plan->replaces_synthetic && is_synthetic (path) ? SOMNO_FILE_RECORDING : SOMNO_FILE_OTHER,
      error);
  if (self->output == NULL)
    return NULL;

  self->handle =
      somno_edflib_create (somno_output_get_temporary_path (self->output), plan->n_channels);
  if (self->handle < 0 || !describe (self, plan))
    fail (self, _ ("EDF+ cannot hold these channels"), error);
  else if (!add_annotations (self, plan))
    fail (self, _ ("EDF+ cannot hold so many annotations in so short a recording"), error);
  else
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
      digital[i] = (short) ((int) steps + DIGITAL_MIN);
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

      errno = 0;
      if (edf_blockwrite_digital_short_samples (self->handle, self->record) != 0)
        return fail (self, errno != 0 ? g_strerror (errno) : _ ("EDF+ cannot hold these channels"),
                     error);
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

  for (guint i = 0; i < self->n_channels; i++)
    {
      const Channel *channel = &self->channels[i];
      g_autofree float *values = g_new (float, channel->n_samples);

      if (!somno_recording_read (raw, i, (gint64) ((self->n_records - 1) * channel->n_samples),
                                 channel->n_samples, values, NULL))
        return FALSE;

      for (gsize j = 0; j < channel->n_samples; j++)
        {
          double expected = channel->minimum + channel->step * (*digital++ - DIGITAL_MIN);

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
  g_return_val_if_fail (self->handle >= 0, FALSE);

  somno_edflib_close (self->handle);
  self->handle = -1;

  if (!reads_back (self))
    return fail (self, _ ("The file does not read back as it was written; the disk may be full"),
                 error);

  return somno_output_commit (self->output, error);
}

void
somno_edf_writer_free (SomnoEdfWriter *self)
{
  if (self->handle >= 0)
    somno_edflib_close (self->handle);

  g_clear_pointer (&self->output, somno_output_free);
  g_ptr_array_unref (self->texts);
  g_free (self->record);
  g_free (self->channels);
  g_free (self->path);
  g_free (self);
}
