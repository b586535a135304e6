/* Body position, from a sensor that gives an angle or one that gives codes. Each maker has its own
 * codes, so they are never guessed. */

#include "core/detect/somno-events.h"

#include <glib/gi18n.h>

#include "core/detect/somno-detection.h"

#define MIN_HOLD_S 10

/* Each position is a quarter of the circle; leaving it takes this much more. */
#define SECTOR_REACH_DEG 45
#define HYSTERESIS_DEG 5

#define CODE_TOLERANCE 0.25

typedef struct
{
  double value;
  SomnoPosition position;
} Code;

static const Code angles[] = {
  { 0, SOMNO_POSITION_SUPINE },
  { 90, SOMNO_POSITION_RIGHT },
  { -90, SOMNO_POSITION_LEFT },
  { 180, SOMNO_POSITION_PRONE },
};

/* Returns: (transfer full) (nullable) (element-type Code): the codes */
static GArray *
parse_codes (const char *text, GError **error)
{
  g_autoptr (GArray) codes = g_array_new (FALSE, FALSE, sizeof (Code));
  g_auto (GStrv) pairs = g_strsplit (text != NULL ? text : "", ",", -1);

  for (char **pair = pairs; *pair != NULL; pair++)
    {
      g_autofree char *lower = g_strstrip (g_ascii_strdown (*pair, -1));
      char *rest;
      Code code = { g_ascii_strtod (lower, &rest) };

      if (*lower == '\0')
        continue;
      if (rest > lower && isfinite (code.value) && *g_strchug (rest) == '=')
        code.position = somno_position_from_string (g_strchug (rest + 1));

      if (code.position == SOMNO_POSITION_UNKNOWN)
        {
          g_set_error (error, G_IO_ERROR, G_IO_ERROR_INVALID_ARGUMENT,
                       _ ("“%s” is no position code. Write a number, “=” and one of supine, left, "
                          "right, prone and upright."),
                       *pair);
          return NULL;
        }
      g_array_append_val (codes, code);
    }

  return g_steal_pointer (&codes);
}

gboolean
somno_position_codes_check (const char *codes, GError **error)
{
  g_autoptr (GArray) parsed = parse_codes (codes, error);

  return parsed != NULL;
}

static gboolean
gives_angle (SomnoRecording *recording, const SomnoDerivation *source)
{
  g_autofree char *unit =
      g_ascii_strdown (somno_recording_get_channel (recording, source->channel)->unit, -1);
  g_autofree char *label = g_ascii_strdown (source->label, -1);

  return g_str_equal (unit, "°") || g_str_has_prefix (unit, "deg") || g_str_equal (unit, "grad")
         || strstr (label, "angle") != NULL;
}

static SomnoPosition
read_angle (double angle_deg, SomnoPosition held)
{
  SomnoPosition nearest = SOMNO_POSITION_UNKNOWN;

  for (guint i = 0; i < G_N_ELEMENTS (angles); i++)
    {
      double distance_deg = fabs (remainder (angle_deg - angles[i].value, 360));

      if (angles[i].position == held && distance_deg <= SECTOR_REACH_DEG + HYSTERESIS_DEG)
        return held;
      if (distance_deg <= SECTOR_REACH_DEG)
        nearest = angles[i].position;
    }

  return nearest;
}

static SomnoPosition
read_code (double value, const GArray *codes)
{
  for (guint i = 0; i < codes->len; i++)
    if (fabs (value - g_array_index (codes, Code, i).value) <= CODE_TOLERANCE)
      return g_array_index (codes, Code, i).position;

  return SOMNO_POSITION_UNKNOWN;
}

typedef struct
{
  SomnoPosition position;
  guint since_s;
  double value;
} Posture;

static void
propose_posture (SomnoDetection *detection, const char *label, Posture posture, guint until_s,
                 gboolean is_angle)
{
  SomnoEvent event = somno_event_make_proposal (
      SOMNO_EVENT_POSITION, somno_frames_span (posture.since_s, until_s, 1), somno_confidence (1));

  if (until_s == posture.since_s)
    return;

  event.text = (char *) somno_position_to_string (posture.position);
  somno_detection_propose (
      detection, event, label,
      isnan (posture.value) ? g_strdup (_ ("the sensor gives no usable signal"))
      : is_angle ? g_strdup_printf (_ ("the sensor reads %.0f°"), (double) lround (posture.value))
                 : g_strdup_printf (_ ("the sensor reads %.3g"), posture.value));
  if (posture.position != SOMNO_POSITION_UNKNOWN)
    detection->scoring->scored_families |= SOMNO_FAMILY_POSITION;
}

/* @codes is NULL for a sensor that gives an angle. */
static void
follow_postures (SomnoDetection *detection, const char *label, const GArray *values,
                 const GArray *codes)
{
  Posture held = { SOMNO_POSITION_UNKNOWN, 0, NAN };
  Posture next = held;

  for (guint t = 0; t < values->len; t++)
    {
      double value = g_array_index (values, float, t);
      SomnoPosition position =
          codes != NULL ? read_code (value, codes) : read_angle (value, held.position);

      if (position != next.position || t == 0)
        next = (Posture){ position, t };
      next.value = value;

      if (t == 0)
        held = next;
      else if (position != held.position && t + 1 - next.since_s >= MIN_HOLD_S)
        {
          propose_posture (detection, label, held, next.since_s, codes == NULL);
          held = next;
        }
    }

  propose_posture (detection, label, held, values->len, codes == NULL);
}

gboolean
somno_detect_position (SomnoDetection *detection, const SomnoProgress *progress, GError **error)
{
  const SomnoFraming framing = { .rate_hz = 1, .func = somno_frame_median };
  g_autoptr (GArray) sources = somno_derivations_find (detection->recording, SOMNO_ROLE_POSITION);
  g_autoptr (GArray) codes = parse_codes (detection->options.position_codes, error);
  const SomnoDerivation *source = (const SomnoDerivation *) sources->data;
  g_autoptr (GArray) values = NULL;
  gboolean is_angle;

  if (codes == NULL)
    return FALSE;

  if (sources->len == 0)
    {
      somno_warn (detection->notes,
                  _ ("There is no position sensor, so body position was not scored."));
      return TRUE;
    }

  is_angle = gives_angle (detection->recording, source);
  if (!is_angle && codes->len == 0)
    {
      somno_warn (detection->notes,
                  _ ("“%s” gives codes, which differ from maker to maker. Body position is scored "
                     "once the position codes are set."),
                  source->label);
      return TRUE;
    }

  values = somno_frames_read (source, detection->recording, &framing, progress, error);
  if (values == NULL)
    return FALSE;

  follow_postures (detection, source->label, values, is_angle ? NULL : codes);
  return TRUE;
}
