#include "core/measure/somno-breathing.h"

#include "core/base/somno-spans.h"
#include "core/measure/somno-breath-faults.h"
#include "core/measure/somno-frames.h"
#include "core/measure/somno-measurement.h"
#include "core/measure/somno-trends.h"
#include "core/measure/somno-usable.h"
#include "core/scoring/somno-scoring.h"
#include "core/signal/somno-stats.h"

#define N_FLOW_ROLES 6
#define MAX_SENSORS_A_ROLE 4

/* A sensor should have shown some breathing before and after what it is asked about. */
#define CHOICE_MARGIN (8 * SOMNO_SECOND)

static const SomnoRole choices[][N_FLOW_ROLES] = {
  [SOMNO_BREATHING_FOR_APNEAS] = { SOMNO_ROLE_PAP_FLOW, SOMNO_ROLE_THERMAL_FLOW, SOMNO_ROLE_FLOW,
                                   SOMNO_ROLE_NASAL_PRESSURE, SOMNO_ROLE_RIP_FLOW,
                                   SOMNO_ROLE_THORAX },
  [SOMNO_BREATHING_FOR_HYPOPNEAS] = { SOMNO_ROLE_PAP_FLOW, SOMNO_ROLE_NASAL_PRESSURE,
                                      SOMNO_ROLE_FLOW, SOMNO_ROLE_THERMAL_FLOW, SOMNO_ROLE_RIP_FLOW,
                                      SOMNO_ROLE_THORAX },
};

/* Some systems export the cannula's pressure a second time, as "Airflow". */
static gboolean
measures_pressure (const SomnoChannel *channel)
{
  static const char *const units[] = { "cmh2o", "mmh2o", "mbar", "hpa", "pa", "mmhg", NULL };
  g_autofree char *unit = g_ascii_strdown (channel->unit, -1);

  return g_strv_contains (units, unit);
}

static SomnoBreaths *
read_sensor (SomnoRecording *recording, SomnoDerivation source, const SomnoProgress *progress,
             GError **error)
{
  const SomnoFraming framing = { .rate_hz = SOMNO_BREATH_RATE_HZ, .func = somno_frame_mean };
  g_autoptr (SomnoUsable) usable = somno_usable_measure (recording, &source, NULL, error);
  g_autoptr (GArray) frames =
      usable != NULL ? somno_frames_read (&source, recording, &framing, progress, error) : NULL;
  SomnoBreaths *sensor;

  if (frames == NULL)
    return NULL;

  if (source.role == SOMNO_ROLE_FLOW
      && measures_pressure (somno_recording_get_channel (recording, source.channel)))
    source.role = SOMNO_ROLE_NASAL_PRESSURE;

  sensor = somno_breaths_find (&source, (float *) frames->data, (int) frames->len);
  somno_breath_faults_find (sensor, usable->lost);
  return sensor;
}

static gboolean
read_role (SomnoBreathing *self, SomnoRecording *recording, SomnoRole role,
           const SomnoProgress *progress, GError **error)
{
  g_autoptr (GArray) sources = somno_derivations_find (recording, role);
  guint n_sources = MIN (sources->len, MAX_SENSORS_A_ROLE);

  for (guint i = 0; i < n_sources; i++)
    {
      SomnoDerivation source = g_array_index (sources, SomnoDerivation, i);
      SomnoProgress part =
          somno_progress_part (progress, (double) i / n_sources, (i + 1.0) / n_sources);
      SomnoBreaths *sensor;

      if (source.rate_hz < SOMNO_MIN_FLOW_RATE_HZ)
        {
          g_ptr_array_add (self->too_slow, g_strdup (source.label));
          continue;
        }

      sensor = read_sensor (recording, source, &part, error);
      if (sensor == NULL)
        return FALSE;
      g_ptr_array_add (role == SOMNO_ROLE_THORAX || role == SOMNO_ROLE_ABDOMEN ? self->belts
                                                                               : self->flows,
                       sensor);
    }

  return TRUE;
}

static gboolean
leave_time_uncovered (const GPtrArray *flows)
{
  g_autoptr (GArray) uncovered = NULL;

  for (guint i = 0; i < flows->len; i++)
    {
      GArray *lost = ((SomnoBreaths *) flows->pdata[i])->lost;
      g_autoptr (GArray) so_far = g_steal_pointer (&uncovered);

      uncovered = somno_spans_intersect (so_far != NULL ? so_far : lost, lost);
    }

  return uncovered == NULL || uncovered->len > 0;
}

static const SomnoBreaths *
find_belt (const GPtrArray *belts, SomnoRole role)
{
  for (guint i = 0; i < belts->len; i++)
    {
      const SomnoBreaths *belt = belts->pdata[i];

      if (belt->source.role == role && belt->breaths->len > 0)
        return belt;
    }

  return NULL;
}

/* The belts are not calibrated. Each is weighted so that their usual breaths are alike, and turned
 * so that they mostly move together: then they cancel in paradox, when no air moves. */
static SomnoBreaths *
sum_belts (const SomnoBreaths *thorax, const SomnoBreaths *abdomen)
{
  SomnoSpan whole = somno_breath_span (0, thorax->n_frames);
  float weight =
      somno_breaths_get_size (thorax, whole, 0.7) / somno_breaths_get_size (abdomen, whole, 0.7);
  g_autofree float *frames = g_new (float, thorax->n_frames + 1);
  g_autoptr (GArray) lost = g_array_copy (thorax->lost);
  SomnoDerivation source = thorax->source;
  double agreement = 0;
  SomnoBreaths *sum;

  for (int i = 1; i < thorax->n_frames; i++)
    agreement +=
        (thorax->smooth[i] - thorax->smooth[i - 1]) * (abdomen->smooth[i] - abdomen->smooth[i - 1]);
  for (int i = 0; i < thorax->n_frames; i++)
    frames[i] = thorax->smooth[i] + (agreement < 0 ? -weight : weight) * abdomen->smooth[i];
  for (guint i = 0; i < abdomen->lost->len; i++)
    somno_spans_add (lost, g_array_index (abdomen->lost, SomnoSpan, i));

  g_strlcat (source.label, "+", sizeof source.label);
  g_strlcat (source.label, abdomen->source.label, sizeof source.label);
  sum = somno_breaths_find (&source, frames, thorax->n_frames);
  somno_breath_faults_find (sum, lost);
  return sum;
}

static gpointer
measure (SomnoRecording *recording, gconstpointer arguments, const SomnoProgress *progress,
         GError **error)
{
  const double n_roles = N_FLOW_ROLES + 1;
  g_autoptr (SomnoBreathing) self = g_atomic_rc_box_new0 (SomnoBreathing);
  g_autoptr (GArray) spo2 = NULL;
  const SomnoBreaths *thorax, *abdomen;

  self->flows = g_ptr_array_new_with_free_func ((GDestroyNotify) somno_breaths_free);
  self->belts = g_ptr_array_new_with_free_func ((GDestroyNotify) somno_breaths_free);
  self->too_slow = g_ptr_array_new_with_free_func (g_free);
  for (guint i = 0; i <= N_FLOW_ROLES; i++)
    {
      SomnoProgress part = somno_progress_part (progress, i / n_roles, (i + 1) / n_roles);
      SomnoRole role =
          i < N_FLOW_ROLES ? choices[SOMNO_BREATHING_FOR_HYPOPNEAS][i] : SOMNO_ROLE_ABDOMEN;

      if (!read_role (self, recording, role, &part, error))
        return NULL;
    }

  spo2 = somno_trends_read_spo2 (recording, error);
  if (spo2 == NULL)
    return NULL;
  for (guint i = 0; i < self->flows->len; i++)
    somno_breath_faults_cross_check (self->flows->pdata[i], self->flows, self->belts, spo2);

  thorax = find_belt (self->belts, SOMNO_ROLE_THORAX);
  abdomen = find_belt (self->belts, SOMNO_ROLE_ABDOMEN);
  if (thorax != NULL && abdomen != NULL && leave_time_uncovered (self->flows))
    {
      self->belt_sum = sum_belts (thorax, abdomen);
      g_ptr_array_add (self->flows, self->belt_sum);
    }

  return g_steal_pointer (&self);
}

static void
clear (gpointer data)
{
  SomnoBreathing *self = data;

  g_ptr_array_unref (self->flows);
  g_ptr_array_unref (self->belts);
  g_ptr_array_unref (self->too_slow);
}

void
somno_breathing_unref (SomnoBreathing *self)
{
  g_atomic_rc_box_release_full (self, clear);
}

SomnoBreathing *
somno_breathing_measure (SomnoRecording *recording, const SomnoProgress *progress, GError **error)
{
  static const SomnoMeasurement kind = { "breathing", measure, clear };

  return somno_measurement_obtain (&kind, recording, NULL, NULL, progress, error);
}

const SomnoBreaths *
somno_breathing_choose (const SomnoBreathing *self, SomnoBreathingUse use, SomnoSpan span)
{
  for (SomnoTime margin = CHOICE_MARGIN; margin >= 0; margin -= CHOICE_MARGIN)
    for (guint rank = 0; rank < N_FLOW_ROLES; rank++)
      for (guint i = 0; i < self->flows->len; i++)
        {
          const SomnoBreaths *sensor = self->flows->pdata[i];

          if (sensor->source.role == choices[use][rank] && sensor->breaths->len > 0
              && somno_breaths_work (sensor, (SomnoSpan){ span.start - margin, span.end + margin }))
            return sensor;
        }

  return NULL;
}

gboolean
somno_breathing_ever_works (const SomnoBreathing *self)
{
  return somno_breathing_choose (self, SOMNO_BREATHING_FOR_APNEAS,
                                 (SomnoSpan){ -SOMNO_HOUR, -SOMNO_HOUR })
         != NULL;
}

static SomnoTime
snap (const SomnoBreaths *sensor, SomnoTime time, gboolean to_end)
{
  int frame = somno_breath_frame_at (time);
  int nearest = somno_breaths_get_block (sensor, frame)->period / 2 + 1;
  guint next = somno_breaths_search (sensor, frame);

  for (guint i = next - MIN (next, 2); i < MIN (next + 2, sensor->breaths->len); i++)
    {
      int edge = to_end ? somno_breaths_get (sensor, i)->end : somno_breaths_get (sensor, i)->start;

      if (ABS (edge - frame) <= nearest)
        {
          nearest = ABS (edge - frame);
          time = somno_breath_span (edge, edge).start;
        }
    }

  return time;
}

SomnoSpan
somno_breathing_snap (const SomnoBreathing *self, SomnoSpan span)
{
  const SomnoBreaths *sensor = somno_breathing_choose (self, SOMNO_BREATHING_FOR_HYPOPNEAS, span);
  SomnoSpan snapped = span;

  if (sensor != NULL)
    snapped = (SomnoSpan){ snap (sensor, span.start, TRUE), snap (sensor, span.end, FALSE) };

  return snapped.end > snapped.start ? snapped : span;
}
