#pragma once

#include "core/library/somno-library.h"
#include "core/measure/patterns/somno-patterns.h"
#include "core/measure/somno-breathing.h"
#include "core/measure/somno-co2.h"
#include "core/measure/somno-heartbeats.h"
#include "core/measure/somno-quality.h"
#include "core/measure/somno-sensors.h"
#include "core/measure/somno-spectrogram.h"
#include "core/model/somno-model.h"

G_BEGIN_DECLS

/* A recording's measurements and its explainer, for widgets, which must not wait for them. They are
 * obtained one after another on another thread. Each is a property, named as its getter, that is
 * notified when it arrives. Until then, and when the recording cannot give it, it is %NULL. */
#define SOMNO_TYPE_FINDINGS (somno_findings_get_type ())
G_DECLARE_FINAL_TYPE (SomnoFindings, somno_findings, SOMNO, FINDINGS, GObject)

/* @library says which model explains. */
SomnoFindings *somno_findings_new (SomnoLibrary *library);

/* Finds again whatever depends on what is new: the recording, or the scoring's epochs or model.
 * The earlier parts stay until their replacements arrive. */
void somno_findings_set_source (SomnoFindings *self, SomnoRecording *recording,
                                const SomnoScoring *scoring);

gboolean somno_findings_is_complete (SomnoFindings *self);

/* Each is valid until its property is next notified. */
const SomnoSpectrogram *somno_findings_get_spectrogram (SomnoFindings *self);
const GArray *somno_findings_get_spo2 (SomnoFindings *self);
SomnoSensors *somno_findings_get_sensors (SomnoFindings *self);
SomnoCo2 *somno_findings_get_co2 (SomnoFindings *self);
const SomnoPatterns *somno_findings_get_patterns (SomnoFindings *self);
const SomnoQuality *somno_findings_get_quality (SomnoFindings *self);
const SomnoBreathing *somno_findings_get_breathing (SomnoFindings *self);
const SomnoHeartbeats *somno_findings_get_heartbeats (SomnoFindings *self);

/* Of the lab's stager; %NULL when another model proposed the scoring's stages. */
SomnoExplainer *somno_findings_get_explainer (SomnoFindings *self);

G_END_DECLS
