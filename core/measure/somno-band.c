#include "core/measure/somno-band.h"

#include <glib/gi18n.h>
#include <math.h>

static const double BAND_EDGES_HZ[SOMNO_N_BANDS + 1] = { 0.5, 4, 8, 13, 30, 45 };

static const char *const BAND_NAMES[SOMNO_N_BANDS] = {
  N_ ("delta"), N_ ("theta"), N_ ("alpha"), N_ ("beta"), N_ ("gamma"),
};

double
somno_band_get_edge_hz (guint edge)
{
  g_return_val_if_fail (edge <= SOMNO_N_BANDS, NAN);

  return BAND_EDGES_HZ[edge];
}

const char *
somno_band_to_string (SomnoBand band)
{
  g_return_val_if_fail (band < SOMNO_N_BANDS, NULL);

  return BAND_NAMES[band];
}
