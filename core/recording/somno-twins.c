#include "core/recording/somno-twins.h"

#include <glib/gi18n.h>

/* An open input still has the amplifier's noise. */
#define LIVE_TO_DEAD_RATIO 20

typedef struct
{
  gboolean is_measured;
  double sizes[SOMNO_N_PROBES];
} Activity;

/* An oximeter's numbers stand still for seconds, so there the level counts. */
static const double *
measure (const SomnoSource *source, guint signal, SomnoRole role, Activity *activity)
{
  SomnoScale scale = somno_source_get_signal (source, signal)->scale;

  for (guint probe = 0; !activity->is_measured && probe < SOMNO_N_PROBES; probe++)
    {
      double mean;

      activity->sizes[probe] = somno_source_probe_deviation (source, signal, probe, &mean);
      if (role == SOMNO_ROLE_SPO2 || role == SOMNO_ROLE_PULSE)
        activity->sizes[probe] = fabs (mean * scale.gain + scale.offset);
    }

  activity->is_measured = TRUE;
  return activity->sizes;
}

/* A sensor that takes over for part of the night, as in a split night, is not dead. */
static gboolean
is_outlived (const double *sizes, const double *twin_sizes)
{
  guint n_dead = 0;

  for (guint probe = 0; probe < SOMNO_N_PROBES; probe++)
    {
      if (sizes[probe] > LIVE_TO_DEAD_RATIO * twin_sizes[probe] && sizes[probe] > 2)
        return FALSE;
      n_dead += twin_sizes[probe] > LIVE_TO_DEAD_RATIO * sizes[probe];
    }

  return 2 * n_dead >= SOMNO_N_PROBES;
}

void
somno_twins_mark_dead (const SomnoSource *source, SomnoChannel *channels, GPtrArray *warnings)
{
  guint n_channels = source->signals->len;
  g_autofree Activity *activities = g_new0 (Activity, n_channels);

  for (guint i = 0; i < n_channels; i++)
    for (guint twin = 0; twin < n_channels && !channels[i].dead_twin; twin++)
      {
        SomnoRole role = channels[i].role;

        if (twin == i || role == SOMNO_ROLE_OTHER || channels[twin].role != role
            || !channels[i].usable || !channels[twin].usable
            || !g_str_equal (channels[i].label, channels[twin].label)
            || !is_outlived (measure (source, i, role, &activities[i]),
                             measure (source, twin, role, &activities[twin])))
          continue;

        channels[i].dead_twin = TRUE;
        somno_warn (warnings,
                    _ ("Channels %u and %u are both called “%s”. Channel %u has no signal, so the "
                       "other is used."),
                    MIN (i, twin) + 1, MAX (i, twin) + 1, channels[i].label, i + 1);
      }
}
