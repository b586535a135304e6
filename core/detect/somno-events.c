#include "core/detect/somno-events.h"

#include <glib/gi18n.h>

#include "core/detect/somno-detection.h"

#define LONGEST_STRETCH (16 * SOMNO_HOUR)

/* In the order in which they build on each other, with each one's rough share of the work. */
static const struct
{
  SomnoDetector *detect;
  double share;
  SomnoEventFamily family; /* it is passed over where the type of study leaves that out */
} detectors[] = {
  { somno_detect_desaturations, 0.04, SOMNO_FAMILY_OXYGEN },
  { somno_detect_arousals, 0.28, SOMNO_FAMILY_AROUSALS },
  { somno_detect_reductions, 0.2, SOMNO_FAMILY_BREATHING },
  { somno_detect_snoring, 0.06, SOMNO_FAMILY_BREATHING },
  { somno_detect_apneas_and_hypopneas, 0.01, SOMNO_FAMILY_BREATHING },
  { somno_detect_reras, 0.01, SOMNO_FAMILY_BREATHING },
  { somno_detect_cheyne_stokes, 0.01, SOMNO_FAMILY_BREATHING },
  { somno_detect_leg_movements, 0.19, SOMNO_FAMILY_LEGS },
  { somno_detect_position, 0.04, SOMNO_FAMILY_POSITION },
  { somno_detect_pressures, 0, SOMNO_FAMILY_TREATMENT },
  { somno_detect_periodic_breathing, 0, SOMNO_FAMILY_BREATHING },
  { somno_detect_hypoventilation, 0.01, SOMNO_FAMILY_CO2 },
  { somno_detect_cardiac_events, 0.05, SOMNO_FAMILY_HEART },
  { somno_detect_rem_without_atonia, 0.1, SOMNO_FAMILY_ATONIA },
  { somno_detect_lost_sensors, 0, SOMNO_FAMILY_ARTIFACTS },
};

gboolean
somno_detect_all (SomnoDetection *detection, const SomnoProgress *progress, GError **error)
{
  gboolean ok = TRUE;
  double done = 0;

  detection->spo2_falls = g_array_new (FALSE, FALSE, sizeof (SomnoSpan));
  detection->arousals = somno_spans_new ();
  for (guint i = 0; ok && i < G_N_ELEMENTS (detectors); i++)
    {
      SomnoProgress part = somno_progress_part (progress, done, done + detectors[i].share);

      if (!(detectors[i].family & detection->options.left_out))
        ok = somno_progress_report (&part, 0, error)
             && detectors[i].detect (detection, &part, error);
      done += detectors[i].share;
    }

  g_clear_pointer (&detection->spo2, g_array_unref);
  g_clear_pointer (&detection->spo2_falls, g_array_unref);
  g_clear_pointer (&detection->arousals, g_array_unref);
  g_clear_pointer (&detection->breathing, somno_breathing_unref);
  g_clear_pointer (&detection->reductions, g_array_unref);
  g_clear_pointer (&detection->findings, g_array_unref);
  return ok;
}

static void
note_loss (const SomnoScoring *scoring, const char *channel, GPtrArray *notes)
{
  SomnoTime lost = 0;
  guint minutes;

  for (guint i = 0; i < scoring->events->len; i++)
    {
      const SomnoEvent *event = somno_scoring_get_event (scoring, i);

      if (event->type == SOMNO_EVENT_ARTIFACT && g_strcmp0 (event->channel, channel) == 0)
        lost += somno_span_length (event->span);
    }

  minutes = (guint) ((lost + SOMNO_MINUTE / 2) / SOMNO_MINUTE);
  if (minutes > 0)
    somno_warn (
        notes,
        ngettext ("“%s” gave no usable signal for %u minute, which is marked as artifact.",
                  "“%s” gave no usable signal for %u minutes, which are marked as artifact.",
                  minutes),
        channel, minutes);
}

static void
note_losses (const SomnoScoring *scoring, GPtrArray *notes)
{
  g_autoptr (GHashTable) noted = g_hash_table_new (g_str_hash, g_str_equal);

  for (guint i = 0; i < scoring->events->len; i++)
    {
      const SomnoEvent *event = somno_scoring_get_event (scoring, i);

      if (event->type == SOMNO_EVENT_ARTIFACT && event->channel != NULL
          && g_hash_table_add (noted, event->channel))
        note_loss (scoring, event->channel, notes);
    }
}

gboolean
somno_events_detect (SomnoRecording *recording, const SomnoEventOptions *options,
                     SomnoScoring *scoring, GPtrArray *notes, const SomnoProgress *progress,
                     GError **error)
{
  SomnoDetection detection = { recording, *options, scoring, notes };
  SomnoDetector *detect;

  if (options->longest_stretch == 0)
    detection.options.longest_stretch = LONGEST_STRETCH;
  detect = somno_recording_get_duration (recording) > detection.options.longest_stretch
               ? somno_detect_in_stretches
               : somno_detect_all;
  if (!detect (&detection, progress, error))
    return FALSE;

  note_losses (scoring, notes);
  return TRUE;
}
