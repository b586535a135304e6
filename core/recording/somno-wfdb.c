#include "core/recording/somno-wfdb.h"

#include "core/base/somno-parse.h"

#include <glib/gi18n.h>
#include <string.h>

#define MAX_HEADER_KB 256
#define MAX_SAMPLES_PER_FRAME 1024
#define BLOCK_SAMPLES 65536
#define DEFAULT_RATE_HZ 250
#define DEFAULT_GAIN 200
#define MIN_GAIN 1e-12

/* The words of a header's lines. */
enum
{
  RECORD_NAME,
  RECORD_N_SIGNALS,
  RECORD_RATE,
  RECORD_N_FRAMES,
  RECORD_TIME,
  RECORD_DATE,
};

enum
{
  SIGNAL_FILE,
  SIGNAL_FORMAT,
  SIGNAL_GAIN,
  SIGNAL_ZERO = 4,
  SIGNAL_LABEL = 8,
};

/* A file of frames, each with some samples of each of its signals. */
typedef struct
{
  SomnoInput *input; /* the source owns it */
  char *name;
  int format;
  gint64 byte_offset;
  gint64 frame_samples;
} SignalFile;

typedef struct
{
  const SignalFile *file;
  gint64 offset; /* in the frame */
  gint64 n_samples;
} Slot;

typedef struct
{
  GPtrArray *files;
  GArray *slots;
} Wfdb;

gboolean
somno_wfdb_recognise (const char *head, gsize size)
{
  return g_regex_match_simple (
      "\\A(\\s*#[^\\n]*\\n)*+\\s*[\\w.-]+(/\\d+)?[ \\t]+\\d+([ \\t]+\\d.*)?\\r?\\n"
      "(\\s*#[^\\n]*\\n)*+\\s*\\S+[ \\t]+\\d",
      head, G_REGEX_RAW, 0);
}

static gint64
count_bytes (const SignalFile *file, gint64 n_samples)
{
  return file->format == 16 ? 2 * n_samples : (3 * n_samples + 1) / 2;
}

/* Format 212 packs two 12-bit samples in three bytes. The lowest value marks a missing sample. */
static double
decode (int format, const guint8 *bytes, gint64 index)
{
  const guint8 *at = bytes + (format == 16 ? 2 * index : 3 * (index / 2));
  int lowest = format == 16 ? -32768 : -2048;
  int value;

  if (format == 16)
    value = at[0] | at[1] << 8;
  else if (index % 2 == 0)
    value = at[0] | (at[1] & 0x0f) << 8;
  else
    value = at[2] | (at[1] & 0xf0) << 4;

  if (value == -lowest)
    return NAN;

  return value > -lowest ? value + 2 * lowest : value;
}

static gint64
locate (const Slot *slot, gint64 sample)
{
  return sample / slot->n_samples * slot->file->frame_samples + slot->offset
         + sample % slot->n_samples;
}

static gboolean
read_samples (gpointer reader, guint signal, gint64 first, gsize n_samples, SomnoScale scale,
              float *values, GError **error)
{
  const Slot *slot = &g_array_index (((Wfdb *) reader)->slots, Slot, signal);
  const SignalFile *file = slot->file;
  gint64 step = MAX (BLOCK_SAMPLES / file->frame_samples, 1) * slot->n_samples;
  gint64 end = first + (gint64) n_samples;

  for (gint64 from = first; from < end; from += step)
    {
      gint64 to = MIN (from + step, end);
      gint64 base = locate (slot, from) / 2 * 2;
      gsize size = count_bytes (file, locate (slot, to - 1) + 1 - base);
      g_autofree guint8 *bytes = g_malloc (size);

      if (!somno_input_read (file->input, file->byte_offset + count_bytes (file, base), size, bytes,
                             error))
        return FALSE;

      for (gint64 i = from; i < to; i++)
        *values++ = (float) (scale.gain * decode (file->format, bytes, locate (slot, i) - base)
                             + scale.offset);
    }

  return TRUE;
}

static void
free_file (gpointer data)
{
  SignalFile *file = data;

  g_free (file->name);
  g_free (file);
}

static void
free_reader (gpointer reader)
{
  Wfdb *self = reader;

  g_ptr_array_unref (self->files);
  g_array_unref (self->slots);
  g_free (self);
}

static const char *
get_word (char **words, guint index)
{
  return index < g_strv_length (words) ? words[index] : "";
}

/* The number after @mark in a word such as "16x2+24" or "200(-5)/mV". */
static double
get_modifier (const char *word, char mark, double fallback)
{
  const char *at = strchr (word, mark);

  return at != NULL ? g_ascii_strtod (at + 1, NULL) : fallback;
}

/* Signals that share a file are listed one after the other. */
static SignalFile *
open_file (SomnoSource *source, const char *name, const char *format, GError **error)
{
  GPtrArray *files = ((Wfdb *) source->reader)->files;
  SignalFile *file = files->len > 0 ? files->pdata[files->len - 1] : NULL;
  g_autofree char *folder = g_path_get_dirname (source->path);
  g_autofree char *path = g_build_filename (folder, name, NULL);
  double byte_offset = get_modifier (format, '+', 0);

  if (file != NULL && g_str_equal (file->name, name))
    return file;

  if (strchr (name, '/') != NULL)
    {
      somno_input_fail (source->input, error, _ ("Its signal file “%s” is in another folder"),
                        name);
      return NULL;
    }

  file = g_new0 (SignalFile, 1);
  g_ptr_array_add (files, file);
  file->name = g_strdup (name);
  file->format = g_str_has_prefix (format, "16") ? 16 : 212;
  file->byte_offset = byte_offset >= 0 && byte_offset <= G_MAXINT ? (gint64) byte_offset : G_MAXINT;
  file->input = somno_input_open (path, error);
  if (file->input == NULL)
    return NULL;

  g_ptr_array_add (source->inputs, file->input);
  return file;
}

static SomnoSignal
describe_signal (char **words, guint number, double rate_hz)
{
  const char *gain_word = get_word (words, SIGNAL_GAIN);
  const char *unit = strchr (gain_word, '/');
  double gain = g_ascii_strtod (gain_word, NULL);
  double zero = get_modifier (gain_word, '(', g_ascii_strtod (get_word (words, SIGNAL_ZERO), NULL));
  gboolean has_label = *get_word (words, SIGNAL_LABEL) != '\0';

  if (gain == 0)
    gain = DEFAULT_GAIN;

  return (SomnoSignal){
    .label = has_label ? g_strjoinv (" ", words + SIGNAL_LABEL) : g_strdup_printf ("#%u", number),
    .unit = g_strdup (unit != NULL ? unit + 1 : "mV"),
    .rate_hz = rate_hz,
    .scale = { 1 / gain, -zero / gain },
    .minimum = NAN,
    .maximum = NAN,
    .usable = isfinite (gain) && fabs (gain) > MIN_GAIN && fabs (zero) <= G_MAXINT,
  };
}

static gboolean
add_signal (SomnoSource *source, char **words, double frame_rate_hz, GError **error)
{
  const char *format = get_word (words, SIGNAL_FORMAT);
  double n_samples = get_modifier (format, 'x', 1);
  SignalFile *file;
  SomnoSignal signal;
  Slot slot;

  if (!g_regex_match_simple ("^(16|212)(x\\d+)?(:0)?(\\+\\d+)?$", format, 0, 0) || n_samples < 1
      || n_samples > MAX_SAMPLES_PER_FRAME)
    return somno_input_fail (source->input, error,
                             _ ("It has a signal in the format “%s”; only 16 and 212 are read"),
                             format);

  file = open_file (source, words[SIGNAL_FILE], format, error);
  if (file == NULL)
    return FALSE;

  slot = (Slot){ file, file->frame_samples, (gint64) n_samples };
  file->frame_samples += slot.n_samples;
  g_array_append_val (((Wfdb *) source->reader)->slots, slot);

  signal = describe_signal (words, source->signals->len + 1, frame_rate_hz * n_samples);
  g_array_append_val (source->signals, signal);
  return TRUE;
}

static void
read_start (SomnoSource *source, char **record)
{
  g_auto (GStrv) time = g_strsplit (get_word (record, RECORD_TIME), ":", -1);
  g_auto (GStrv) date = g_strsplit (get_word (record, RECORD_DATE), "/", -1);
  gint64 hours, minutes, day, month, year;
  double seconds;

  if (g_strv_length (time) == 3 && somno_parse_integer (time[0], 0, 23, &hours)
      && somno_parse_integer (time[1], 0, 59, &minutes) && somno_parse_number (time[2], &seconds)
      && seconds >= 0 && seconds < 60)
    source->start_clock = hours * SOMNO_HOUR + minutes * SOMNO_MINUTE + somno_time_from_s (seconds);

  if (g_strv_length (date) == 3 && somno_parse_integer (date[0], 1, 31, &day)
      && somno_parse_integer (date[1], 1, 12, &month)
      && somno_parse_integer (date[2], 1, 9999, &year))
    somno_parse_date ((int) day, (int) month, (int) year, &source->start_date);
}

static gboolean
find_length (SomnoSource *source, char **record, double rate_hz, GError **error)
{
  GPtrArray *files = ((Wfdb *) source->reader)->files;
  gint64 declared = g_ascii_strtoll (get_word (record, RECORD_N_FRAMES), NULL, 10);
  gint64 n_frames = declared > 0 ? declared : G_MAXINT64;

  for (guint i = 0; i < files->len; i++)
    {
      const SignalFile *file = files->pdata[i];
      gint64 n_bytes = MAX (file->input->size - file->byte_offset, 0);

      n_frames = MIN (n_frames,
                      (file->format == 16 ? n_bytes / 2 : 2 * n_bytes / 3) / file->frame_samples);
    }

  if (n_frames < declared)
    somno_warn (source->warnings, _ ("The file is cut short: the last %.6g s are missing."),
                (double) (declared - n_frames) / rate_hz);

  return somno_source_set_length (source, (double) n_frames / rate_hz, error);
}

/* Returns: (transfer full) (nullable): the words of each line that is not a comment */
static GPtrArray *
read_lines (const SomnoInput *input, GError **error)
{
  g_autofree char *bytes = NULL;
  g_autofree char *text = NULL;
  g_auto (GStrv) lines = NULL;
  GPtrArray *kept;

  if (input->size > MAX_HEADER_KB << 10)
    {
      somno_input_fail (input, error, _ ("Its header is larger than the limit of %d kB"),
                        MAX_HEADER_KB);
      return NULL;
    }

  bytes = g_malloc0 (input->size + 1);
  if (!somno_input_read (input, 0, input->size, bytes, error))
    return NULL;

  text = somno_parse_text (bytes, strlen (bytes), NULL);
  lines = g_strsplit (text, "\n", -1);
  kept = g_ptr_array_new_with_free_func ((GDestroyNotify) g_strfreev);
  for (char **line = lines; *line != NULL && kept->len <= SOMNO_MAX_CHANNELS; line++)
    if (*g_strstrip (*line) != '\0' && **line != '#')
      g_ptr_array_add (kept, g_regex_split_simple ("[ \\t]+", *line, G_REGEX_RAW, 0));

  return kept;
}

gboolean
somno_wfdb_open (SomnoSource *source, GError **error)
{
  static const SomnoSourceFuncs funcs = { read_samples, NULL, free_reader };
  g_autoptr (GPtrArray) lines = read_lines (source->input, error);
  char **record = lines != NULL && lines->len > 0 ? lines->pdata[0] : NULL;
  gint64 n_signals;
  double rate_hz;
  Wfdb *self;

  if (lines == NULL)
    return FALSE;
  if (record == NULL
      || !somno_parse_integer (get_word (record, RECORD_N_SIGNALS), 1, G_MAXINT, &n_signals))
    return somno_input_fail (source->input, error, _ ("The header gives no number of signals"));
  if (strchr (record[RECORD_NAME], '/') != NULL)
    return somno_input_fail (source->input, error,
                             _ ("WFDB records in several segments are not read"));
  if (n_signals > SOMNO_MAX_CHANNELS)
    return somno_input_fail (source->input, error, _ ("It has more channels than the limit of %d"),
                             SOMNO_MAX_CHANNELS);
  if (n_signals >= lines->len)
    return somno_input_fail (source->input, error, _ ("The file ends inside its header"));

  source->format = "WFDB";
  source->funcs = &funcs;
  source->reader = self = g_new (Wfdb, 1);
  self->files = g_ptr_array_new_with_free_func (free_file);
  self->slots = g_array_new (FALSE, FALSE, sizeof (Slot));

  rate_hz = g_ascii_strtod (get_word (record, RECORD_RATE), NULL);
  if (!(rate_hz > 0))
    rate_hz = DEFAULT_RATE_HZ;

  for (guint i = 1; i <= n_signals; i++)
    if (!add_signal (source, lines->pdata[i], rate_hz, error))
      return FALSE;

  read_start (source, record);
  return find_length (source, record, rate_hz, error);
}
