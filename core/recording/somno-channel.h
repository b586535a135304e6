/* What a recording is made of: the plain values that its readers and its users share. */

#pragma once

#include "core/base/somno-time.h"

G_BEGIN_DECLS

/* A file past one of these is refused. */
#define SOMNO_MAX_CHANNELS 1024
#define SOMNO_MAX_RATE_HZ 50000
#define SOMNO_MAX_DAYS 14
#define SOMNO_MAX_DURATION (SOMNO_MAX_DAYS * SOMNO_DAY)
#define SOMNO_MAX_SAMPLES 1000000000 /* in one channel, gaps included */
#define SOMNO_MAX_ANNOTATIONS 500000
#define SOMNO_MAX_TEXT_BYTES 16384

/* What a channel measures. Files and the library hold the names of these, not the numbers. */
typedef enum
{
  SOMNO_ROLE_OTHER,
  SOMNO_ROLE_EEG,
  SOMNO_ROLE_REFERENCE, /* a mastoid or ear electrode on its own */
  SOMNO_ROLE_EOG,
  SOMNO_ROLE_CHIN_EMG,
  SOMNO_ROLE_LEG_EMG,
  SOMNO_ROLE_ECG,
  SOMNO_ROLE_SNORE,
  SOMNO_ROLE_THERMAL_FLOW,
  SOMNO_ROLE_NASAL_PRESSURE,
  SOMNO_ROLE_FLOW, /* from a sensor that the file does not name */
  SOMNO_ROLE_PAP_FLOW,
  SOMNO_ROLE_THORAX,
  SOMNO_ROLE_ABDOMEN,
  SOMNO_ROLE_SPO2,
  SOMNO_ROLE_PULSE,
  SOMNO_ROLE_PLETH,
  SOMNO_ROLE_POSITION,
  SOMNO_ROLE_RIP_FLOW,      /* the sum of the two belts, or the flow that is derived from it */
  SOMNO_ROLE_END_TIDAL_CO2, /* one value a breath, or the capnogram itself */
  SOMNO_ROLE_TRANSCUTANEOUS_CO2,
  SOMNO_ROLE_PAP_PRESSURE, /* CPAP, EPAP or the pressure in the mask */
  SOMNO_ROLE_IPAP,
  SOMNO_ROLE_LEAK,
  SOMNO_ROLE_OXYGEN_FLOW,
  SOMNO_ROLE_ARM_EMG,
  SOMNO_N_ROLES
} SomnoRole;

typedef struct
{
  char *label;
  const char *meaning; /* the label, or what it stands for in a known cohort: "C4-M1" for "EEG3" */
  const char *unit; /* of the values read: "µV" for EEG, EOG, EMG and ECG, whatever the file has */
  char *file_unit;  /* as the file has it */
  double rate_hz;
  SomnoRole role;
  gboolean usable;    /* FALSE for a dummy channel, which reads as NaN */
  gboolean dead_twin; /* another channel with this label has the signal */
  double minimum;     /* the range that the file declares, in @unit; NaN when it declares none */
  double maximum;
} SomnoChannel;

/* A text with a time, from inside the recording's file. */
typedef struct
{
  SomnoSpan span;
  char *text;
} SomnoAnnotation;

/* What the file says about the patient. A string is NULL, and the date invalid, when it does not.
 */
typedef struct
{
  char *name;
  char *id;
  const char *sex; /* "F" or "M" */
  GDate birth_date;
} SomnoHeaderPatient;

G_END_DECLS
