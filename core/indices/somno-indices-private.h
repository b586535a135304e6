#pragma once

#include "core/indices/somno-indices.h"
#include "core/scoring/somno-validity.h"

G_BEGIN_DECLS

/* What the indices of a night are counted from. */
typedef struct
{
  const SomnoProtocol *protocol;
  const SomnoScoring *scoring;
  SomnoRecording *recording; /* or NULL */
  const SomnoTrends *trends;
  SomnoCoverage *coverage;
  SomnoValidEvents *valid;
  gboolean oximeter_overruled; /* a person called it good where it has no readings */

  /* Of the period at hand, from somno_indices_count_events(). */
  GPtrArray *counted; /* the SomnoEvent of @valid that entered its figures */
  GArray *time;       /* the set of spans of its sleep, or of its monitoring */
} SomnoCounting;

/* Each fills in its share of @self, whose span is set. */
void somno_indices_measure_sleep (SomnoIndices *self, const SomnoScoring *scoring);
void somno_indices_count_events (SomnoIndices *self, SomnoCounting *counting);

/* Likewise, once the events are counted. */
void somno_indices_apply_rules (SomnoIndices *self, const SomnoCounting *counting);
void somno_indices_measure_gases (SomnoIndices *self, const SomnoCounting *counting);
void somno_indices_measure_states (SomnoIndices *self, const SomnoCounting *counting);

/* The SpO2 of @second; NaN where it is not known or the oximeter is lost. */
double somno_counting_get_spo2 (const SomnoCounting *self, gint64 second);

/* The depth of a desaturation: its own, or else the greatest fall in its span. May be NaN. */
double somno_counting_measure_fall (const SomnoCounting *self, const SomnoEvent *event);

/* Returns: (transfer full): the set of spans of the period's time that @group covers */
GArray *somno_counting_list_covered (const SomnoCounting *self, SomnoSensorGroup group);

/* Adds what limits the figures of events in the period at hand, which are @indices. */
void somno_adequacy_judge_events (SomnoAdequacy *self, const SomnoIndices *indices,
                                  const SomnoCounting *counting);

/* Likewise for the figures of sleep, of the whole @night. */
void somno_adequacy_judge_sleep (SomnoAdequacy *self, const SomnoIndices *night,
                                 const SomnoCounting *counting);

static inline double
somno_indices_minutes (SomnoTime time)
{
  return (double) time / SOMNO_MINUTE;
}

/* The class of a period under @protocol, had it @more_per_h obstructive events. */
SomnoSeverity somno_indices_grade (const SomnoIndices *self, const SomnoProtocol *protocol,
                                   double more_per_h);

G_END_DECLS
