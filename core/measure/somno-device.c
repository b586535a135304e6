#include "core/measure/somno-device.h"

#include "core/base/somno-parse.h"
#include "core/measure/somno-frames.h"
#include "core/signal/somno-stats.h"

/* Holds a whole breath, and so both pressures of a bilevel device. */
#define WINDOW_S 9
#define MOST_SAMPLES 32
#define CMH2O_PER_MBAR 1.01972

double
somno_device_get_factor (SomnoRecording *recording, const SomnoDerivation *source)
{
  static const struct
  {
    gboolean is_pressure;
    const char *words;
    double factor;
  } units[] = {
    { TRUE, "cmh2o|cm h2o|cmh20|cm h20|cmho|cm|cwp", 1 },
    { TRUE, "mbar|hpa", CMH2O_PER_MBAR },
    { FALSE, "l min|l m|lpm|slm|lmin", 1 },
    { FALSE, "l s|l sec|lps", 60 },
  };
  const char *unit = somno_recording_get_channel (recording, source->channel)->unit;
  g_autofree char *words = somno_parse_fold (unit ?: "");
  gboolean is_pressure = source->role == SOMNO_ROLE_PAP_PRESSURE || source->role == SOMNO_ROLE_IPAP;

  for (guint i = 0; i < G_N_ELEMENTS (units); i++)
    if (units[i].is_pressure == is_pressure && somno_parse_has_word (words, units[i].words))
      return units[i].factor;

  return unit == NULL || *unit == '\0' ? 1 : NAN;
}

static void
measure_level (const float *samples, gsize n_samples, float *frame, gpointer data)
{
  static const double fractions[] = { 0.15, 0.5, 0.85 };
  float some[MOST_SAMPLES];
  gsize n_some = 0;

  for (gsize i = 0; i < n_samples; i += n_samples / MOST_SAMPLES + 1)
    some[n_some++] = samples[i];

  for (guint i = 0; i < G_N_ELEMENTS (fractions); i++)
    frame[i] = (float) somno_quantile (some, n_some, fractions[i]);
}

GArray *
somno_device_read (SomnoRecording *recording, SomnoRole role, SomnoDerivation *source,
                   GError **error)
{
  g_autoptr (GArray) found = somno_derivations_find (recording, role);
  g_autoptr (GArray) levels = g_array_new (FALSE, FALSE, sizeof (SomnoDeviceLevel));
  g_autoptr (GArray) frames = NULL;
  SomnoDerivation first =
      found->len > 0 ? g_array_index (found, SomnoDerivation, 0) : (SomnoDerivation){ 0 };
  float factor = found->len > 0 ? (float) somno_device_get_factor (recording, &first) : NAN;
  SomnoFraming framing = { .rate_hz = 1,
                           .func = measure_level,
                           .width = 3,
                           .window = (gsize) ceil (WINDOW_S * first.rate_hz) };

  if (source != NULL)
    *source = first;
  if (isnan (factor))
    return g_steal_pointer (&levels);
  if ((frames = somno_frames_read (&first, recording, &framing, NULL, error)) == NULL)
    return NULL;

  for (guint i = 0; i + framing.width <= frames->len; i += framing.width)
    {
      const float *frame = &g_array_index (frames, float, i);
      SomnoDeviceLevel level = { factor * frame[0], factor * frame[1], factor * frame[2] };

      g_array_append_val (levels, level);
    }

  return g_steal_pointer (&levels);
}

GArray *
somno_device_read_leak (SomnoRecording *recording, GError **error)
{
  g_autoptr (GArray) levels = somno_device_read (recording, SOMNO_ROLE_LEAK, NULL, error);
  GArray *trend = levels != NULL ? g_array_new (FALSE, FALSE, sizeof (float)) : NULL;

  for (guint i = 0; trend != NULL && i < levels->len; i++)
    g_array_append_val (trend, g_array_index (levels, SomnoDeviceLevel, i).middle);
  return trend;
}
