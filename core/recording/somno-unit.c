#include "core/recording/somno-unit.h"

#include <string.h>

/* The usual mean deviation in µV. Units are a thousand apart, so it may be thirty times off. */
static const double usual_size[SOMNO_N_ROLES] = {
  [SOMNO_ROLE_EEG] = 15,     [SOMNO_ROLE_REFERENCE] = 15, [SOMNO_ROLE_EOG] = 15,
  [SOMNO_ROLE_CHIN_EMG] = 5, [SOMNO_ROLE_LEG_EMG] = 5,    [SOMNO_ROLE_ECG] = 80,
  [SOMNO_ROLE_ARM_EMG] = 5,
};

gboolean
somno_unit_applies (SomnoRole role)
{
  return usual_size[role] > 0;
}

double
somno_unit_get_microvolts (const char *unit)
{
  static const struct
  {
    const char *prefix;
    double microvolts;
  } prefixes[] = {
    { "n", 1e-3 },  { "u", 1 },   { "µ", 1 },       { "μ", 1 },
    { "micro", 1 }, { "m", 1e3 }, { "milli", 1e3 }, { "", 1e6 },
  };
  static const char *const volts[] = { "v", "vol", "volt", "volts", NULL };
  g_autofree char *lower = g_strstrip (g_ascii_strdown (unit, -1));

  for (guint i = 0; i < G_N_ELEMENTS (prefixes); i++)
    if (g_str_has_prefix (lower, prefixes[i].prefix)
        && g_strv_contains (volts, lower + strlen (prefixes[i].prefix)))
      return prefixes[i].microvolts;

  return NAN;
}

const char *
somno_unit_infer (const SomnoSource *source, guint signal, SomnoRole role)
{
  double gain = fabs (somno_source_get_signal (source, signal)->scale.gain);
  double decades = 0; /* how far below the usual size, summed over the probes */
  guint n_live = 0;

  for (guint probe = 0; probe < SOMNO_N_PROBES; probe++)
    {
      double size = somno_source_probe_deviation (source, signal, probe, NULL);

      if (size > 1e-9)
        {
          decades += log10 (usual_size[role] / (gain * size));
          n_live++;
        }
    }

  if (decades <= 1.5 * n_live)
    return SOMNO_MICROVOLTS;

  return decades <= 4.5 * n_live ? "mV" : "V";
}
