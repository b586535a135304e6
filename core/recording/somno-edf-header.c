#include "core/base/somno-parse.h"
#include "core/recording/somno-edf.h"

#include <glib/gi18n.h>
#include <string.h>

#define BLOCK_SIZE 256 /* of the header's first part, and of each signal's share of the rest */
#define MAX_RECORD_MB 64
#define MAX_FIELD_VALUE 99999999
#define COUNT_UNKNOWN (-1)

typedef struct
{
  guint offset;
  guint width;
} Field;

static const Field PATIENT = { 8, 80 }, RECORDING = { 88, 80 }, DATE = { 168, 8 },
                   TIME = { 176, 8 }, HEADER_SIZE = { 184, 8 }, VARIANT = { 192, 44 },
                   N_RECORDS = { 236, 8 }, RECORD_S = { 244, 8 }, N_SIGNALS = { 252, 4 };

/* Each of these is stored for all signals in turn. */
static const Field LABEL = { 0, 16 }, UNIT = { 96, 8 }, PHYSICAL_MIN = { 104, 8 },
                   PHYSICAL_MAX = { 112, 8 }, DIGITAL_MIN = { 120, 8 }, DIGITAL_MAX = { 128, 8 },
                   N_SAMPLES = { 216, 8 };

typedef struct
{
  SomnoEdf *edf;
  SomnoSource *source;
  char *bytes;
  guint n_signals;
} Header;

static Field
of_signal (const Header *header, Field field, guint signal)
{
  return (Field){ BLOCK_SIZE + field.offset * header->n_signals + field.width * signal,
                  field.width };
}

static char *
get_text (const Header *header, Field field)
{
  const char *bytes = header->bytes + field.offset;
  gsize size = strnlen (bytes, field.width);
  gboolean was_legacy = FALSE;
  char *text;

  if (size < field.width)
    somno_warn (header->source->warnings,
                _ ("The header is padded with NUL bytes, which were read as spaces."));

  /* A full field may be cut inside an accented letter. */
  if (size == field.width && bytes[size - 1] == '\303')
    size--;

  text = somno_parse_text (bytes, size, &was_legacy);
  if (was_legacy)
    somno_warn (header->source->warnings,
                _ ("The header has letters outside ASCII, which were read as Latin-1."));

  for (char *at = text; *at != '\0'; at++)
    if (g_ascii_iscntrl (*at))
      *at = ' ';

  return g_strstrip (text);
}

static gboolean
get_number (const Header *header, Field field, double *value)
{
  g_autofree char *text = get_text (header, field);

  if (!somno_parse_number (text, value))
    return FALSE;

  if (strchr (text, ',') != NULL)
    somno_warn (header->source->warnings,
                _ ("The header has numbers with a comma, which was read as a decimal point."));
  return TRUE;
}

static gboolean
get_count (const Header *header, Field field, gint64 *count)
{
  g_autofree char *text = get_text (header, field);

  return somno_parse_integer (text, 0, MAX_FIELD_VALUE, count);
}

static gboolean
load (Header *header, GError **error)
{
  SomnoEdf *edf = header->edf;
  gint64 n_signals, declared_size;

  if (edf->input->size < BLOCK_SIZE)
    return somno_input_fail (edf->input, error, _ ("The file ends inside its header"));

  header->bytes = g_malloc (BLOCK_SIZE);
  if (!somno_input_read (edf->input, 0, BLOCK_SIZE, header->bytes, error))
    return FALSE;

  if (!get_count (header, N_SIGNALS, &n_signals) || n_signals == 0)
    return somno_input_fail (edf->input, error, _ ("The header gives no number of signals"));
  if (n_signals > SOMNO_MAX_CHANNELS)
    return somno_input_fail (edf->input, error, _ ("It has more channels than the limit of %d"),
                             SOMNO_MAX_CHANNELS);

  header->n_signals = (guint) n_signals;
  edf->header_size = BLOCK_SIZE * (n_signals + 1);
  if (edf->input->size < edf->header_size)
    return somno_input_fail (edf->input, error, _ ("The file ends inside its header"));

  if (!get_count (header, HEADER_SIZE, &declared_size) || declared_size != edf->header_size)
    somno_warn (header->source->warnings,
                _ ("The header misstates its own size, which was worked out from its signals."));

  header->bytes = g_realloc (header->bytes, edf->header_size);
  return somno_input_read (edf->input, 0, edf->header_size, header->bytes, error);
}

/* The map is applied as written: an inverted range inverts, and nothing is clipped. */
static gboolean
calibrate (const Header *header, guint index, SomnoSignal *signal)
{
  static const double largest = 1e20; /* keeps every value within a float */
  double low, high, digital_low, digital_high;

  if (!get_number (header, of_signal (header, PHYSICAL_MIN, index), &low)
      || !get_number (header, of_signal (header, PHYSICAL_MAX, index), &high)
      || !get_number (header, of_signal (header, DIGITAL_MIN, index), &digital_low)
      || !get_number (header, of_signal (header, DIGITAL_MAX, index), &digital_high) || low == high
      || fabs (digital_high - digital_low) < 1 || fabs (low) > largest || fabs (high) > largest
      || fabs (digital_low) > MAX_FIELD_VALUE)
    return FALSE;

  signal->scale.gain = (high - low) / (digital_high - digital_low);
  signal->scale.offset = low - signal->scale.gain * digital_low;
  signal->minimum = MIN (low, high);
  signal->maximum = MAX (low, high);
  return TRUE;
}

static void
add_signal (const Header *header, guint index, const char *label, SomnoEdfSlot slot)
{
  double record_s = header->edf->record_s;
  SomnoSignal signal = {
    .label = g_strdup (label),
    .unit = get_text (header, of_signal (header, UNIT, index)),
    .rate_hz = record_s > 0 ? (double) slot.n_samples / record_s : 0,
    .minimum = NAN,
    .maximum = NAN,
  };

  if (slot.n_samples == 0)
    somno_warn (header->source->warnings, _ ("Channel “%s” has no samples and was switched off."),
                label);
  else if (!calibrate (header, index, &signal))
    somno_warn (header->source->warnings,
                _ ("Channel “%s” has no valid range and was switched off."), label);
  else
    signal.usable = TRUE;

  g_array_append_val (header->source->signals, signal);
  g_array_append_val (header->edf->signal_slots, slot);
}

static gboolean
read_signals (const Header *header, GError **error)
{
  SomnoEdf *edf = header->edf;

  for (guint i = 0; i < header->n_signals; i++)
    {
      g_autofree char *label = get_text (header, of_signal (header, LABEL, i));
      SomnoEdfSlot slot = { .offset = edf->record_size };
      gint64 n_samples;

      if (!get_count (header, of_signal (header, N_SAMPLES, i), &n_samples))
        return somno_input_fail (
            edf->input, error, _ ("The header gives no number of samples for channel “%s”"), label);

      slot.n_samples = (gsize) n_samples;
      edf->record_size += slot.n_samples * edf->sample_size;
      if (edf->record_size > (gsize) MAX_RECORD_MB << 20)
        return somno_input_fail (
            edf->input, error, _ ("Its records are larger than the limit of %d MB"), MAX_RECORD_MB);

      /* ResMed's event files have a checksum beside the annotations, in records of no length. */
      if (edf->record_s == 0 && g_ascii_strcasecmp (label, "Crc16") == 0)
        continue;

      if (g_ascii_strcasecmp (label, "EDF Annotations") != 0
          && g_ascii_strcasecmp (label, "BDF Annotations") != 0)
        add_signal (header, i, label, slot);
      else if (n_samples > 0)
        g_array_append_val (edf->annotation_slots, slot);
    }

  return TRUE;
}

/* The file's size is believed over its header. */
static gboolean
count_records (const Header *header, GError **error)
{
  SomnoEdf *edf = header->edf;
  GPtrArray *warnings = header->source->warnings;
  gint64 data_size = edf->input->size - edf->header_size;
  double declared;
  gulong n_spare;

  if (edf->record_size == 0 || data_size < (gint64) edf->record_size)
    return somno_input_fail (edf->input, error, _ ("It holds a header but no data"));

  edf->n_records = data_size / (gint64) edf->record_size;
  n_spare = (gulong) data_size % edf->record_size;

  if (!get_number (header, N_RECORDS, &declared))
    declared = 0;

  header->source->growing = declared == COUNT_UNKNOWN;
  if (header->source->growing)
    somno_warn (warnings, _ ("The file is still being written, or was never closed. Its length "
                             "was worked out from its size."));
  else if (declared > (double) edf->n_records)
    somno_warn (warnings, _ ("The file is cut short: the last %.6g s are missing."),
                (declared - (double) edf->n_records) * edf->record_s);
  else if (declared < (double) edf->n_records)
    somno_warn (warnings,
                _ ("The file holds %.6g s more than its header says. All of it was read."),
                ((double) edf->n_records - declared) * edf->record_s);
  else if (n_spare > 0)
    somno_warn (warnings,
                ngettext ("%lu spare byte at the end of the file was ignored.",
                          "%lu spare bytes at the end of the file were ignored.", n_spare),
                n_spare);

  return TRUE;
}

static void
read_identity (const Header *header)
{
  static const char *const formats[] = { "EDF", "EDF+C", "EDF+D", "BDF", "BDF+C", "BDF+D" };
  g_autofree char *variant = get_text (header, VARIANT);
  g_autofree char *patient = get_text (header, PATIENT);
  g_autofree char *recording = get_text (header, RECORDING);
  g_autofree char *date = get_text (header, DATE);
  g_autofree char *time = get_text (header, TIME);
  gboolean is_plus = g_str_has_prefix (variant, "EDF+") || g_str_has_prefix (variant, "BDF+");
  gboolean is_bdf = header->edf->sample_size == 3;

  header->source->format = formats[3 * is_bdf + is_plus + (is_plus && variant[4] == 'D')];
  somno_edf_parse_identity (header->source, is_plus, patient, recording, date, time);

  if (is_plus && header->edf->annotation_slots->len == 0)
    somno_warn (header->source->warnings,
                _ ("The file has no time stamps, and was read as one continuous stretch."));
}

static gboolean
parse (Header *header, GError **error)
{
  SomnoEdf *edf = header->edf;

  if (!load (header, error))
    return FALSE;

  edf->sample_size = header->bytes[0] == '0' ? 2 : 3;
  if (!get_number (header, RECORD_S, &edf->record_s) || edf->record_s < 0)
    edf->record_s = 0;

  if (!read_signals (header, error) || !count_records (header, error))
    return FALSE;

  if (edf->record_s == 0 && edf->signal_slots->len > 0)
    return somno_input_fail (edf->input, error,
                             _ ("The header gives its records no duration, so the sampling rates "
                                "are unknown"));

  read_identity (header);
  return TRUE;
}

gboolean
somno_edf_read_header (SomnoEdf *self, SomnoSource *source, GError **error)
{
  Header header = { .edf = self, .source = source };
  gboolean parsed = parse (&header, error);

  g_free (header.bytes);
  return parsed;
}
