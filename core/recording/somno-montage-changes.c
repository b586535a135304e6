#include "core/recording/somno-montage-changes.h"

gboolean
somno_trace_can_refer_to (const SomnoTrace *self, SomnoRecording *recording, int channel)
{
  const SomnoChannel *own = somno_recording_get_channel (recording, self->derivation.channel);
  const SomnoChannel *other;

  if (channel == SOMNO_NO_REFERENCE || channel == self->derivation.reference)
    return TRUE;

  other = somno_recording_get_channel (recording, channel);
  return other != own && other->usable && other->rate_hz == own->rate_hz
         && g_str_equal (other->unit, own->unit);
}

static double
fit_notch (const SomnoTrace *trace, double notch_hz)
{
  return notch_hz < trace->derivation.rate_hz / 2 ? notch_hz : 0;
}

void
somno_montage_set_notch (GArray *montage, double notch_hz)
{
  for (guint i = 0; i < montage->len; i++)
    g_array_index (montage, SomnoTrace, i).notch_hz =
        fit_notch (&g_array_index (montage, SomnoTrace, i), notch_hz);
}

double
somno_montage_get_notch (GArray *montage)
{
  const SomnoTrace *traces = (const SomnoTrace *) montage->data;
  double notch_hz = 0;

  for (guint i = 0; i < montage->len; i++)
    notch_hz = MAX (notch_hz, traces[i].notch_hz);
  for (guint i = 0; i < montage->len; i++)
    if (traces[i].notch_hz != fit_notch (&traces[i], notch_hz))
      return -1;

  return notch_hz;
}
