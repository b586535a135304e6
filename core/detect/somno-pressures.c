/* The settings of a PAP device and of added oxygen, from their own channels. */

#include "core/detect/somno-detection.h"

#include <glib/gi18n.h>

#include "core/measure/somno-device.h"
#include "core/scoring/somno-treatment.h"
#include "core/signal/somno-stats.h"

/* A setting is a level that holds this long. What passes sooner is a ramp or a slip of the mask. */
#define HOLD_S 60

/* A mask's pressure that swings by less than this is CPAP with relief on breathing out. */
#define LEAST_SWING_CMH2O 3.5
#define CONFIDENCE 0.95

typedef struct
{
  SomnoEventType type;
  double step;   /* that settings are made in */
  double lowest; /* under which the supply is off */
} Supply;

static const Supply pressure = { SOMNO_EVENT_PRESSURE, 0.5, 2.5 };
static const Supply oxygen = { SOMNO_EVENT_ADDED_OXYGEN, 0.25, 0.2 };

/* Both are the same but under a bilevel device. */
typedef struct
{
  float lower;
  float upper;
} Reading;

static gboolean
is_near (const Supply *supply, Reading first, Reading second)
{
  return fabsf (first.lower - second.lower) < 0.75 * supply->step
         && fabsf (first.upper - second.upper) < 0.75 * supply->step;
}

/* Whether the readings from @first on hold at one level, which is their median. */
static gboolean
find_level (const Supply *supply, const Reading *first, Reading *level)
{
  float lower[HOLD_S];
  float upper[HOLD_S];
  guint n_near = 0;

  for (guint i = 0; i < HOLD_S; i++)
    {
      lower[i] = first[i].lower;
      upper[i] = first[i].upper;
      if (isnan (lower[i] + upper[i]))
        return FALSE;
    }

  *level = (Reading){ (float) somno_median (lower, HOLD_S), (float) somno_median (upper, HOLD_S) };
  for (guint i = 0; i < HOLD_S; i++)
    n_near += is_near (supply, first[i], *level);
  return is_near (supply, *first, *level) && n_near >= 0.9 * HOLD_S;
}

static char *
name_level (const Supply *supply, Reading level)
{
  SomnoTreatmentSetting setting = { 0 };

  if (level.lower >= supply->lowest)
    setting.pressure_cmh2o = round (level.lower / supply->step) * supply->step;
  if (level.lower >= supply->lowest && level.upper - level.lower > supply->step)
    setting.ipap_cmh2o = round (level.upper / supply->step) * supply->step;
  return somno_treatment_format_pressure (&setting);
}

static void
propose (SomnoDetection *detection, const Supply *supply, const char *channel, const char *text,
         guint from_s, guint to_s)
{
  SomnoEvent event =
      somno_event_make_proposal (supply->type, somno_frames_span (from_s, to_s, 1), CONFIDENCE);

  event.text = (char *) text;
  somno_detection_propose (detection, event, channel,
                           g_strdup (_ ("the channel holds this level for a minute or more")));
}

static void
propose_levels (SomnoDetection *detection, const Supply *supply, const char *channel,
                const Reading *readings, guint n_seconds)
{
  g_autofree char *text = g_strdup ("0");
  Reading held = { 0, 0 };
  guint since_s = G_MAXUINT;

  for (guint t = 0; t + HOLD_S <= n_seconds; t++)
    {
      g_autofree char *next = NULL;
      Reading level;

      if (is_near (supply, readings[t], held) || !find_level (supply, readings + t, &level)
          || is_near (supply, level, held))
        continue;

      held = level;
      next = name_level (supply, level);
      if (g_str_equal (next, text))
        continue;

      if (since_s != G_MAXUINT)
        propose (detection, supply, channel, text, since_s, t);
      since_s = t;
      g_free (text);
      text = g_steal_pointer (&next);
    }

  if (since_s != G_MAXUINT)
    propose (detection, supply, channel, text, since_s, n_seconds);
  detection->scoring->scored_families |= SOMNO_FAMILY_TREATMENT;
}

static GArray *
read_levels (SomnoDetection *detection, SomnoRole role, SomnoDerivation *source, GError **error)
{
  GArray *levels = somno_device_read (detection->recording, role, source, error);
  const char *unit = somno_recording_get_channel (detection->recording, source->channel)->unit;

  if (levels == NULL || source->role != role)
    return levels;

  if (levels->len == 0)
    somno_warn (detection->notes,
                _ ("“%s” is in %s, so no settings were read from it. They can be typed in."),
                source->label, unit);
  else if (unit == NULL || *unit == '\0')
    somno_warn (detection->notes, _ ("“%s” names no unit, and was read as %s."), source->label,
                role == SOMNO_ROLE_OXYGEN_FLOW ? "L/min" : "cmH2O");
  return levels;
}

/* @upper_levels is nullable. */
static void
follow (SomnoDetection *detection, const Supply *supply, const char *channel, const GArray *levels,
        const GArray *upper_levels)
{
  g_autofree Reading *readings = g_new (Reading, levels->len);

  for (guint t = 0; t < levels->len; t++)
    {
      SomnoDeviceLevel level = g_array_index (levels, SomnoDeviceLevel, t);

      readings[t] = (Reading){ level.middle, level.middle };
      if (upper_levels != NULL && t < upper_levels->len)
        readings[t].upper =
            fmaxf (level.middle, g_array_index (upper_levels, SomnoDeviceLevel, t).middle);
      else if (level.high - level.low >= LEAST_SWING_CMH2O && level.low >= supply->lowest)
        readings[t] = (Reading){ level.low, level.high };
    }

  if (levels->len > 0)
    propose_levels (detection, supply, channel, readings, levels->len);
}

gboolean
somno_detect_pressures (SomnoDetection *detection, const SomnoProgress *progress, GError **error)
{
  SomnoDerivation lower_source, upper_source, oxygen_source;
  g_autoptr (GArray) lower = read_levels (detection, SOMNO_ROLE_PAP_PRESSURE, &lower_source, error);
  g_autoptr (GArray) upper = NULL;
  g_autoptr (GArray) flow = NULL;

  if (lower == NULL
      || (upper = read_levels (detection, SOMNO_ROLE_IPAP, &upper_source, error)) == NULL
      || (flow = read_levels (detection, SOMNO_ROLE_OXYGEN_FLOW, &oxygen_source, error)) == NULL)
    return FALSE;

  follow (detection, &pressure, lower_source.label, lower, upper);
  follow (detection, &oxygen, oxygen_source.label, flow, NULL);
  return TRUE;
}
