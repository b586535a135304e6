#pragma once

#include "core/demo/somno-demo-buffer.h"

G_BEGIN_DECLS

/* What goes wrong with real sensors. A fault changes the signals and leaves the patient alone. */
typedef enum
{
  SOMNO_DEMO_FAULT_GAIN_DRIFT = 1 << 0,    /* flow sensors and belts, from half to double */
  SOMNO_DEMO_FAULT_NOISE = 1 << 1,         /* hiss and wander on those, and mains hum on the rest */
  SOMNO_DEMO_FAULT_INVERTED_BELT = 1 << 2, /* the abdomen's */
  SOMNO_DEMO_FAULT_PROBE_SLIPS = 1 << 3,   /* SpO2 reads 0 for a while, about once an hour */
  SOMNO_DEMO_FAULT_THERMAL_DIES = 1 << 4,  /* from 60% of the night on */
  SOMNO_DEMO_FAULT_CANNULA_OUT = 1 << 5,   /* from 25% to 40% of the night */
  SOMNO_DEMO_FAULTS_ALL = (1 << 6) - 1,
} SomnoDemoFaults;

/* Spoils the finished epoch. */
void somno_demo_draw_faults (SomnoDemoFaults faults, SomnoDemoBuffer *buffer,
                             const SomnoDemoNight *night);

G_END_DECLS
