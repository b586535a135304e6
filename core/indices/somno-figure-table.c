/* Every figure, once. To add one, compute it into SomnoIndices, give it a row here, and define it
 * in docs/clinician.md. */

#include "core/indices/somno-figure-private.h"

#include <glib/gi18n.h>

/* A member of SomnoIndices, and the member with the minutes that it rests on. */
#define OVER(value, basis) offsetof (SomnoIndices, value), offsetof (SomnoIndices, basis)
#define IN(group) [SOMNO_FIGURES_##group]

#define WHOLE SOMNO_NUMBER_WHOLE
#define TENTHS SOMNO_NUMBER_TENTHS
#define PER_HOUR SOMNO_NUMBER_PER_HOUR
#define PERCENT SOMNO_NUMBER_PERCENT
#define MINUTES SOMNO_NUMBER_MINUTES
#define HOURS SOMNO_NUMBER_HOURS

#define OF_NIGHT SOMNO_FIGURE_OF_NIGHT
#define IF_STAGED SOMNO_FIGURE_IF_STAGED
#define IF_UNSTAGED SOMNO_FIGURE_IF_UNSTAGED
#define OF_STRATUM SOMNO_FIGURE_OF_STRATUM
#define IS_COUNT SOMNO_FIGURE_IS_COUNT
#define NOT_IN_JSON SOMNO_FIGURE_NOT_IN_JSON

/* clang-format off */
const SomnoFigureRow somno_figure_rows[] = {
  /* Sleep */
  { "trt_min", N_ ("Recording time"), MINUTES, OVER (trt_min, trt_min), OF_NIGHT,
    { IN (SLEEP_CARD) = { 2, NULL, HOURS }, IN (BY_PERIOD) = { 11 },
      IN (TIMES) = { 1, N_ ("Recording time (TRT)") } } },
  { "tst_min", N_ ("Total sleep time"), MINUTES, OVER (tst_min, staged_min), OF_NIGHT,
    { IN (SIDE_BAR) = { 1, N_ ("Sleep"), SOMNO_NUMBER_SHORT_HOURS },
      IN (LIBRARY) = { 2, N_ ("Sleep time"), HOURS },
      IN (COMPARED) = { 1, N_ ("Sleep time (min)"), TENTHS },
      IN (SLEEP_CARD) = { 1, NULL, HOURS }, IN (BY_PERIOD) = { 12 },
      IN (TIMES) = { 3, N_ ("Total sleep time (TST)") } } },
  { "sleep_latency_min", N_ ("Sleep latency"), MINUTES, OVER (sleep_latency_min, staged_min),
    OF_NIGHT,
    { IN (COMPARED) = { 3, N_ ("Sleep latency (min)"), TENTHS }, IN (SLEEP_CARD) = { 3 },
      IN (TIMES) = { 4 } } },
  { "rem_latency_min", N_ ("R latency"), MINUTES, OVER (rem_latency_min, staged_min), OF_NIGHT,
    { IN (COMPARED) = { 4, N_ ("R latency (min)"), TENTHS }, IN (EFFICIENCY_CARD) = { 3 },
      IN (TIMES) = { 5 } } },
  { "waso_min", N_ ("WASO"), MINUTES, OVER (waso_min, staged_min), OF_NIGHT,
    { IN (COMPARED) = { 5, N_ ("WASO (min)"), TENTHS }, IN (EFFICIENCY_CARD) = { 2 },
      IN (CONTINUITY) = { 2, N_ ("Wake after sleep onset (WASO)") } } },
  { "sleep_efficiency_pct", N_ ("Sleep efficiency"), PERCENT,
    OVER (sleep_efficiency_pct, staged_min), OF_NIGHT,
    { IN (SIDE_BAR) = { 2, N_ ("Efficiency"), SOMNO_NUMBER_WHOLE_PERCENT },
      IN (LIBRARY) = { 3, N_ ("Efficiency") },
      IN (COMPARED) = { 2, N_ ("Efficiency (%)"), TENTHS }, IN (EFFICIENCY_CARD) = { 1 },
      IN (BY_PERIOD) = { 14 }, IN (CONTINUITY) = { 1 } } },
  { "unscored_min", N_ ("Time without a stage"), MINUTES, OVER (unscored_min, trt_min), OF_NIGHT,
    { IN (TIMES) = { 6 } } },
  { "sleep_period_min", N_ ("Sleep period"), MINUTES, OVER (sleep_period_min, staged_min), OF_NIGHT,
    { IN (TIMES) = { 2 } } },
  { "wake_in_period_pct", N_ ("Wake in the sleep period"), PERCENT,
    OVER (wake_in_period_pct, sleep_period_min), OF_NIGHT },
  { "stage_shifts_per_h", N_ ("Stage shifts"), PER_HOUR, OVER (stage_shifts_per_h, tst_min),
    OF_NIGHT, { IN (CONTINUITY) = { 5 } } },
  { "awakenings", N_ ("Awakenings"), WHOLE, OVER (awakenings, sleep_period_min),
    OF_NIGHT | IS_COUNT, { IN (CONTINUITY) = { 3 } } },
  { "awakenings_per_h", N_ ("Awakening index"), PER_HOUR, OVER (awakenings_per_h, tst_min),
    OF_NIGHT, { IN (CONTINUITY) = { 4 } } },
  { "rem_periods", N_ ("R periods"), WHOLE, OVER (rem_periods, tst_min), OF_NIGHT | IS_COUNT,
    { IN (CONTINUITY) = { 6 } } },
  { "n1_min", N_ ("Time in N1"), MINUTES, OVER (stage_min[SOMNO_STAGE_N1], staged_min),
    OF_NIGHT | NOT_IN_JSON, { IN (COMPARED) = { 6, N_ ("N1 (min)"), TENTHS } } },
  { "n2_min", N_ ("Time in N2"), MINUTES, OVER (stage_min[SOMNO_STAGE_N2], staged_min),
    OF_NIGHT | NOT_IN_JSON, { IN (COMPARED) = { 7, N_ ("N2 (min)"), TENTHS } } },
  { "n3_min", N_ ("Time in N3"), MINUTES, OVER (stage_min[SOMNO_STAGE_N3], staged_min),
    OF_NIGHT | NOT_IN_JSON, { IN (COMPARED) = { 8, N_ ("N3 (min)"), TENTHS } } },
  { "r_min", N_ ("Time in R"), MINUTES, OVER (stage_min[SOMNO_STAGE_R], staged_min),
    OF_NIGHT | NOT_IN_JSON,
    { IN (COMPARED) = { 9, N_ ("R (min)"), TENTHS }, IN (BY_PERIOD) = { 13 } } },

  /* The quality index and the points of its parts */
  { "quality_index", N_ ("Quality"), SOMNO_NUMBER_HUNDREDTHS, OVER (quality_index, staged_min),
    OF_NIGHT, { IN (LIBRARY) = { 4 } } },
  { "sleep_latency", N_ ("Sleep latency"), WHOLE,
    OVER (quality_points[SOMNO_QUALITY_LATENCY], staged_min), OF_NIGHT | IS_COUNT,
    .parent_key = "quality_points" },
  { "tst", N_ ("Total sleep time"), WHOLE,
    OVER (quality_points[SOMNO_QUALITY_TST], staged_min), OF_NIGHT | IS_COUNT,
    .parent_key = "quality_points" },
  { "sleep_efficiency", N_ ("Sleep efficiency"), WHOLE,
    OVER (quality_points[SOMNO_QUALITY_EFFICIENCY], staged_min), OF_NIGHT | IS_COUNT,
    .parent_key = "quality_points" },
  { "waso", N_ ("WASO"), WHOLE,
    OVER (quality_points[SOMNO_QUALITY_WASO], staged_min), OF_NIGHT | IS_COUNT,
    .parent_key = "quality_points" },

  /* Breathing */
  { "ahi", N_ ("AHI"), PER_HOUR, OVER (ahi, all.breathing_min), IF_STAGED,
    { IN (SIDE_BAR) = { 3, NULL, TENTHS }, IN (LIBRARY) = { 1, N_ ("AHI or REI"), TENTHS },
      IN (COMPARED) = { 10, NULL, TENTHS },
      IN (HEADLINE) = { 1, N_ ("Apnea-hypopnea index (AHI)") }, IN (BY_PERIOD) = { 1 } } },
  { "ai", N_ ("AI"), PER_HOUR, OVER (all.ai, all.breathing_min) },
  { "hi", N_ ("HI"), PER_HOUR, OVER (all.hi, all.breathing_min) },
  { "rdi", N_ ("RDI"), PER_HOUR, OVER (rdi, all.breathing_min), 0, { IN (STRIP) = { 3 } } },
  { "rei", N_ ("REI"), PER_HOUR, OVER (rei, all.breathing_min),
    IF_UNSTAGED | SOMNO_FIGURE_THEN_SEVERITY,
    { IN (SIDE_BAR) = { 3, NULL, TENTHS }, IN (COMPARED) = { 11, NULL, TENTHS },
      IN (HEADLINE) = { 1, N_ ("Respiratory event index (REI)") }, IN (BY_PERIOD) = { 1 } } },
  { "ahi_rem", N_ ("AHI in R"), PER_HOUR,
    OVER (stages[SOMNO_STAGE_R].ahi, stages[SOMNO_STAGE_R].breathing_min), OF_STRATUM,
    { IN (STRIP) = { 1 }, IN (BY_PERIOD) = { 2, N_ ("In R") } } },
  { "ahi_nrem", N_ ("AHI in NREM"), PER_HOUR, OVER (nrem.ahi, nrem.breathing_min), 0,
    { IN (BY_PERIOD) = { 3, N_ ("In NREM") } } },
  { "ahi_supine", N_ ("AHI supine"), PER_HOUR,
    OVER (positions[SOMNO_POSITION_SUPINE].ahi, positions[SOMNO_POSITION_SUPINE].breathing_min),
    IF_STAGED | OF_STRATUM, { IN (STRIP) = { 2 }, IN (BY_PERIOD) = { 4, N_ ("Supine") } } },
  { "rei_supine", N_ ("REI supine"), PER_HOUR,
    OVER (positions[SOMNO_POSITION_SUPINE].ahi, positions[SOMNO_POSITION_SUPINE].breathing_min),
    IF_UNSTAGED | OF_STRATUM | NOT_IN_JSON,
    { IN (STRIP) = { 2 }, IN (BY_PERIOD) = { 4, N_ ("Supine") } } },
  { "ahi_not_supine", N_ ("AHI not supine"), PER_HOUR,
    OVER (not_supine.ahi, not_supine.breathing_min), IF_STAGED | OF_STRATUM },
  { "central_apnea_index", N_ ("Central apnea index"), PER_HOUR,
    OVER (events[SOMNO_EVENT_CENTRAL_APNEA].per_h, all.breathing_min), NOT_IN_JSON,
    { IN (BY_PERIOD) = { 5 } } },
  { "breathing_min", N_ ("Time scored for breathing"), MINUTES,
    OVER (all.breathing_min, all.minutes) },
  { "monitoring_min", N_ ("Monitoring time"), MINUTES, OVER (monitoring_min, all.minutes),
    IF_UNSTAGED },
  { "cheyne_stokes_min", N_ ("Cheyne-Stokes breathing"), MINUTES,
    OVER (cheyne_stokes_min, all.breathing_min) },

  /* Oxygen */
  { "odi_3", N_ ("ODI 3%"), PER_HOUR, OVER (all.odi_3, desaturation_min), 0,
    { IN (COMPARED) = { 12, NULL, TENTHS }, IN (STRIP) = { 4 }, IN (BY_PERIOD) = { 6 },
      IN (OXYGEN) = { 5 } } },
  { "odi_4", N_ ("ODI 4%"), PER_HOUR, OVER (odi_4, desaturation_min), 0, { IN (OXYGEN) = { 6 } } },
  { "spo2_mean_pct", N_ ("Mean SpO2"), PERCENT, OVER (all.spo2_mean_pct, all.spo2_min), 0,
    { IN (OXYGEN_CARD) = { 2, N_ ("Mean") }, IN (OXYGEN) = { 1 } } },
  { "spo2_lowest_pct", N_ ("Lowest SpO2"), SOMNO_NUMBER_WHOLE_PERCENT,
    OVER (all.spo2_lowest_pct, all.spo2_min), 0,
    { IN (OXYGEN_CARD) = { 1 }, IN (BY_PERIOD) = { 7 }, IN (OXYGEN) = { 2 } } },
  { "spo2_awake_pct", N_ ("Mean SpO2 awake"), PERCENT,
    OVER (spo2_awake_pct, stages[SOMNO_STAGE_W].spo2_min), 0, { IN (OXYGEN) = { 7 } } },
  { "spo2_under_90_min", N_ ("Time under 90%"), MINUTES, OVER (spo2_under_90_min, all.spo2_min), 0,
    { IN (OXYGEN_CARD) = { 3 }, IN (BY_PERIOD) = { 8 }, IN (OXYGEN) = { 3 } } },
  { "spo2_under_90_pct", N_ ("Time under 90%"), PERCENT, OVER (spo2_under_90_pct, all.spo2_min) },
  { "spo2_under_88_min", N_ ("Time under 88%"), MINUTES, OVER (spo2_under_88_min, all.spo2_min), 0,
    { IN (OXYGEN) = { 4 } } },

  /* Arousals and legs */
  { "arousals", N_ ("Arousals"), WHOLE, OVER (events[SOMNO_EVENT_AROUSAL].count, arousal_min),
    IS_COUNT | NOT_IN_JSON, { IN (MOVEMENTS) = { 1 } } },
  { "arousal_index", N_ ("Arousal index"), PER_HOUR, OVER (all.arousal_index, arousal_min), 0,
    { IN (COMPARED) = { 13, NULL, TENTHS }, IN (STRIP) = { 5 }, IN (BY_PERIOD) = { 9 },
      IN (MOVEMENTS) = { 2, N_ ("Arousal index (ArI)") } } },
  { "leg_movements", N_ ("Leg movements"), WHOLE,
    OVER (events[SOMNO_EVENT_LEG_MOVEMENT].count, legs_min), IS_COUNT | NOT_IN_JSON,
    { IN (MOVEMENTS) = { 3 } } },
  { "plms", N_ ("Periodic leg movements"), WHOLE, OVER (plms, legs_min), IS_COUNT | NOT_IN_JSON,
    { IN (MOVEMENTS) = { 4 } } },
  { "plmi", N_ ("PLM index"), PER_HOUR, OVER (plmi, legs_min), 0,
    { IN (COMPARED) = { 14, NULL, TENTHS }, IN (STRIP) = { 6 }, IN (BY_PERIOD) = { 10 },
      IN (MOVEMENTS) = { 5, N_ ("PLM index (PLMI)") } } },
  { "plm_arousals", N_ ("PLMs with an arousal"), WHOLE, OVER (plm_arousals, legs_min),
    IS_COUNT | NOT_IN_JSON, { IN (MOVEMENTS) = { 6 } } },
  { "plm_arousal_index", N_ ("PLM arousal index (PLMArI)"), PER_HOUR,
    OVER (plm_arousal_index, legs_min), 0, { IN (MOVEMENTS) = { 7 } } },

  /* Heart */
  { "heart_mean_bpm", N_ ("Mean heart rate"), SOMNO_NUMBER_BPM,
    OVER (all.heart_mean_bpm, heart_min), 0, { IN (STRIP) = { 7 } } },
  { "heart_lowest_bpm", N_ ("Lowest heart rate"), SOMNO_NUMBER_BPM,
    OVER (heart_lowest_bpm, heart_min) },
  { "heart_highest_bpm", N_ ("Highest heart rate"), SOMNO_NUMBER_BPM,
    OVER (heart_highest_bpm, heart_min) },
  { "ecg_apnea_min_per_h", N_ ("Apnea minutes from the ECG"), PER_HOUR,
    OVER (ecg_apnea_min_per_h, screened_min) },

  { NULL },
};
/* clang-format on */
