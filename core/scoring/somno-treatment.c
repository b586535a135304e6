#include "core/scoring/somno-treatment.h"

#include "core/base/somno-parse.h"

#define MAX_BACKUP_PER_MIN 60

static gboolean
parse_up_to (const char *text, double most, double *value)
{
  return text != NULL && somno_parse_number (text, value) && *value >= 0 && *value <= most;
}

gboolean
somno_treatment_parse_pressure (const char *text, SomnoTreatmentSetting *setting)
{
  g_auto (GStrv) parts = g_strsplit (text ?: "", "/", 3);
  guint n_parts = g_strv_length (parts);
  SomnoTreatmentSetting read = { .oxygen_l_min = setting->oxygen_l_min };

  if (!parse_up_to (parts[n_parts > 1], SOMNO_MAX_PRESSURE_CMH2O, &read.pressure_cmh2o))
    return FALSE;
  if (n_parts > 1
      && (!parse_up_to (parts[0], SOMNO_MAX_PRESSURE_CMH2O, &read.ipap_cmh2o)
          || read.ipap_cmh2o < read.pressure_cmh2o))
    return FALSE;
  if (n_parts > 2 && !parse_up_to (parts[2], MAX_BACKUP_PER_MIN, &read.backup_per_min))
    return FALSE;

  if (read.ipap_cmh2o == read.pressure_cmh2o && read.backup_per_min == 0)
    read.ipap_cmh2o = 0;
  *setting = read;
  return TRUE;
}

gboolean
somno_treatment_parse_oxygen (const char *text, SomnoTreatmentSetting *setting)
{
  double flow_l_min;

  if (!parse_up_to (text, SOMNO_MAX_OXYGEN_L_MIN, &flow_l_min))
    return FALSE;

  setting->oxygen_l_min = flow_l_min;
  return TRUE;
}

char *
somno_treatment_format_pressure (const SomnoTreatmentSetting *setting)
{
  const double parts[] = { setting->ipap_cmh2o, setting->pressure_cmh2o, setting->backup_per_min };
  GString *text = g_string_new (NULL);
  char number[G_ASCII_DTOSTR_BUF_SIZE];

  for (guint i = 0; i < G_N_ELEMENTS (parts); i++)
    if (parts[i] > 0 || i == 1)
      g_string_append_printf (text, "%s%s", text->len > 0 ? "/" : "",
                              g_ascii_formatd (number, sizeof number, "%g", parts[i]));

  return g_string_free (text, FALSE);
}

int
somno_treatment_compare (const SomnoTreatmentSetting *first, const SomnoTreatmentSetting *second)
{
  const double differences[] = {
    first->pressure_cmh2o - second->pressure_cmh2o,
    first->ipap_cmh2o - second->ipap_cmh2o,
    first->backup_per_min - second->backup_per_min,
    first->oxygen_l_min - second->oxygen_l_min,
  };

  for (guint i = 0; i < G_N_ELEMENTS (differences); i++)
    if (differences[i] != 0)
      return differences[i] < 0 ? -1 : 1;

  return 0;
}

static gboolean
is_mark (const SomnoEvent *event)
{
  return somno_event_type_get_family (event->type) == SOMNO_FAMILY_TREATMENT
         && somno_event_counts (event);
}

static gboolean
read_mark (const SomnoEvent *mark, SomnoTreatmentSetting *setting)
{
  return mark->type == SOMNO_EVENT_PRESSURE ? somno_treatment_parse_pressure (mark->text, setting)
                                            : somno_treatment_parse_oxygen (mark->text, setting);
}

static void
add_step (GArray *steps, SomnoTreatmentStep step)
{
  SomnoTreatmentStep *last =
      steps->len > 0 ? &g_array_index (steps, SomnoTreatmentStep, steps->len - 1) : NULL;

  if (somno_span_length (step.span) <= 0
      || somno_treatment_compare (&step.setting, &(SomnoTreatmentSetting){ 0 }) == 0)
    return;

  if (last != NULL && last->span.end == step.span.start
      && somno_treatment_compare (&last->setting, &step.setting) == 0)
    last->span.end = step.span.end;
  else
    g_array_append_val (steps, step);
}

GArray *
somno_treatment_find_steps (const SomnoScoring *scoring, SomnoSpan span)
{
  GArray *steps = g_array_new (FALSE, FALSE, sizeof (SomnoTreatmentStep));
  SomnoTreatmentStep step = { .span = span };
  SomnoEventTypes unreadable = 0;

  for (guint i = 0; scoring != NULL && i < scoring->events->len; i++)
    {
      const SomnoEvent *mark = somno_scoring_get_event (scoring, i);

      if (!is_mark (mark))
        continue;

      step.span.end = CLAMP (mark->span.start, span.start, span.end);
      if (unreadable == 0)
        add_step (steps, step);

      step.span = (SomnoSpan){ step.span.end, span.end };
      unreadable &= ~SOMNO_TYPES (mark->type);
      if (!read_mark (mark, &step.setting))
        unreadable |= SOMNO_TYPES (mark->type);
    }

  if (unreadable == 0)
    add_step (steps, step);
  return steps;
}

guint
somno_treatment_count_unreadable (const SomnoScoring *scoring)
{
  guint count = 0;

  for (guint i = 0; i < scoring->events->len; i++)
    count += is_mark (somno_scoring_get_event (scoring, i))
             && !read_mark (somno_scoring_get_event (scoring, i), &(SomnoTreatmentSetting){ 0 });

  return count;
}
