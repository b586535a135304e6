#pragma once

#include <glib.h>

G_BEGIN_DECLS

/* The EEG's frequency bands. */
typedef enum
{
  SOMNO_BAND_DELTA,
  SOMNO_BAND_THETA,
  SOMNO_BAND_ALPHA,
  SOMNO_BAND_BETA,
  SOMNO_BAND_GAMMA,
  SOMNO_N_BANDS
} SomnoBand;

/* Where each band begins, and where the last one ends: 0.5, 4, 8, 13, 30 and 45 Hz. */
double somno_band_get_edge_hz (guint edge);

/* The name in JSON, such as "delta". It is marked for translation. */
const char *somno_band_to_string (SomnoBand band);

G_END_DECLS
