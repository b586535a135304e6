#include "core/measure/somno-usable.h"

#include "core/base/somno-spans.h"
#include "core/measure/somno-measurement.h"
#include "core/measure/somno-trends.h"

#define BIT(name) (1u << SOMNO_FAULT_##name)

/* Faulty seconds with no more than @rest_s between them are one stretch, which is lost when it
 * has @least_s of them. */
typedef struct
{
  guint faults;
  guint rest_s;
  guint least_s;
} Rule;

/* A notch takes hum out, and a movement of a few seconds hides no epoch. */
static const Rule ELECTRICAL_RULES[] = { { ~(BIT (NONE) | BIT (MAINS) | BIT (MISSING)), 3, 10 },
                                         { 0 } };

/* Clipped breaths still show, and a flat line may be an apnea until it has lasted too long. */
static const Rule SENSOR_RULES[] = {
  { BIT (RAILED), 0, 10 },
  { BIT (CALIBRATION), 10, 60 },
  { BIT (FLAT) | BIT (RAILED), 0, 190 },
  { 0 },
};

static const Rule OXIMETER_RULES[] = { { ~BIT (NONE), 0, 3 }, { 0 } };

static void
lose_by_rule (SomnoUsable *self, const Rule *rule)
{
  for (guint first = 0, after; first < self->n_seconds; first = after + 1)
    {
      guint n_faulty = 0;

      after = first;
      for (guint s = first; s < self->n_seconds && s <= after + (n_faulty > 0 ? rule->rest_s : 0);
           s++)
        if (rule->faults & (1u << self->faults[s]))
          {
            after = s + 1;
            n_faulty++;
          }

      if (n_faulty >= rule->least_s)
        somno_spans_add (self->lost, (SomnoSpan){ first * SOMNO_SECOND, after * SOMNO_SECOND });
    }
}

static void
lose_gaps (SomnoUsable *self, SomnoRecording *recording)
{
  guint n_segments;
  const SomnoSpan *segments = somno_recording_get_segments (recording, &n_segments);

  for (guint i = 1; i < n_segments; i++)
    {
      SomnoSpan gap = { segments[i - 1].end, segments[i].start };

      if (somno_span_length (gap) <= SOMNO_LONGEST_BRIDGED_GAP)
        continue;

      somno_spans_add (self->lost, gap);
      for (gint64 s = gap.start / SOMNO_SECOND; s < MIN (gap.end / SOMNO_SECOND, self->n_seconds);
           s++)
        self->faults[s] = SOMNO_FAULT_MISSING;
    }
}

static gpointer
measure (SomnoRecording *recording, gconstpointer arguments, const SomnoProgress *progress,
         GError **error)
{
  const SomnoDerivation *source = arguments;
  gboolean is_oximeter = source->role == SOMNO_ROLE_SPO2;
  g_autoptr (SomnoUsable) self = g_atomic_rc_box_new0 (SomnoUsable);
  const Rule *rules = is_oximeter                           ? OXIMETER_RULES
                      : somno_faults_is_electrical (source) ? ELECTRICAL_RULES
                                                            : SENSOR_RULES;

  self->source = *source;
  self->n_seconds = (guint) (somno_recording_get_duration (recording) / SOMNO_SECOND);
  self->faults = g_new0 (guint8, self->n_seconds + 1);
  self->lost = somno_spans_new ();
  if (is_oximeter
          ? !somno_trends_read_spo2_faults (recording, self->faults, self->n_seconds, error)
          : !somno_faults_find (recording, source, self->faults, self->n_seconds, progress, error))
    return NULL;

  lose_gaps (self, recording);
  for (; rules->faults != 0; rules++)
    lose_by_rule (self, rules);
  lose_by_rule (self, &(Rule){ BIT (MISSING), 0, 10 });
  return g_steal_pointer (&self);
}

static void
clear (gpointer data)
{
  SomnoUsable *self = data;

  g_free (self->faults);
  g_array_unref (self->lost);
}

void
somno_usable_unref (SomnoUsable *self)
{
  g_atomic_rc_box_release_full (self, clear);
}

SomnoUsable *
somno_usable_measure (SomnoRecording *recording, const SomnoDerivation *source,
                      const SomnoProgress *progress, GError **error)
{
  static const SomnoMeasurement kind = { "usable", measure, clear };
  g_autofree char *variant =
      g_strdup_printf ("%u %d %d", source->channel, source->reference, source->role);

  return somno_measurement_obtain (&kind, recording, variant, source, progress, error);
}

double
somno_usable_get_share (const SomnoUsable *self, SomnoSpan span)
{
  span.end = MAX (span.end, span.start + 1);
  return 1 - (double) somno_spans_overlap (self->lost, span) / (double) somno_span_length (span);
}

SomnoFault
somno_usable_get_fault (const SomnoUsable *self, SomnoSpan span, guint *n_faulty)
{
  gint64 first = (span.start + SOMNO_SECOND / 2) / SOMNO_SECOND;
  gint64 after = (span.end + SOMNO_SECOND / 2) / SOMNO_SECOND;
  guint counts[SOMNO_N_FAULTS] = { 0 }, total = 0;
  SomnoFault commonest = SOMNO_FAULT_MISSING;

  for (gint64 s = first; s < after; s++)
    counts[s >= 0 && s < self->n_seconds ? self->faults[s] : SOMNO_FAULT_MISSING]++;

  for (SomnoFault fault = commonest; fault < SOMNO_N_FAULTS; fault++)
    {
      total += counts[fault];
      if (counts[fault] > counts[commonest])
        commonest = fault;
    }

  if (n_faulty != NULL)
    *n_faulty = total;
  return total > 0 ? commonest : SOMNO_FAULT_NONE;
}
