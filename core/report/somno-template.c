#include "core/report/somno-template.h"

#include <glib/gi18n.h>
#include <string.h>

#include "core/library/somno-study-protocol.h"
#include "core/report/somno-report-private.h"

static void
clear_template (gpointer template)
{
  g_free (((SomnoTemplate *) template)->name);
  g_free (((SomnoTemplate *) template)->text);
}

GArray *
somno_templates_list (SomnoLibrary *library, GError **error)
{
  g_auto (GStrv) names = somno_library_list_texts (library, SOMNO_TEMPLATE_TEXT_KIND, error);
  g_autoptr (GArray) templates = g_array_new (FALSE, FALSE, sizeof (SomnoTemplate));

  if (names == NULL)
    return NULL;

  g_array_set_clear_func (templates, clear_template);
  for (char **name = names; *name != NULL; name++)
    {
      char *text = somno_library_get_text (library, SOMNO_TEMPLATE_TEXT_KIND, *name, error);

      if (text == NULL)
        return NULL;
      g_array_append_vals (templates, &(SomnoTemplate){ g_strdup (*name), text }, 1);
    }

  return g_steal_pointer (&templates);
}

const char *
somno_template_get_example (void)
{
  /* Translators: leave the words in braces as they are */
  /* xgettext:no-c-format */
  return _ ("The patient slept for {tst_min}, with an efficiency of {sleep_efficiency_pct}. The "
            "AHI was {ahi} (grade: {severity}), and {ahi_1b} by the rule of a 4% desaturation. The "
            "lowest SpO2 was {spo2_lowest_pct}.\nEEG:\nECG:\nBehavior:\nDiagnosis:");
}

static void
clear_field (gpointer field)
{
  g_free (((SomnoField *) field)->value);
}

static void
add_field (GArray *fields, const char *key, const char *title, char *value)
{
  g_array_append_vals (fields, &(SomnoField){ key, title, value }, 1);
}

static char *
known (const char *text)
{
  return g_strdup (text != NULL && *text != '\0' ? text : _ ("n/a"));
}

static void
add_daytime_fields (GArray *fields, const SomnoReport *report, const SomnoProtocol *protocol)
{
  g_autoptr (SomnoDaytimeTest) test =
      somno_related_compute_daytime (report->related, protocol, report->scoring);

  add_field (fields, "mean_sleep_latency_min", _ ("Mean sleep latency"),
             somno_number_format (SOMNO_NUMBER_MINUTES, test->mean_sleep_latency_min));
  add_field (fields, "soremps", _ ("SOREMPs"),
             somno_number_format (SOMNO_NUMBER_WHOLE, test->soremps));
}

GArray *
somno_fields_list (const SomnoReport *report, const SomnoNightIndices *indices)
{
  const SomnoProtocol *protocol = &indices->protocol;
  const SomnoReferral *referral = &report->referral;
  g_autoptr (GArray) figures = somno_figures_list (SOMNO_FIGURES_ALL, indices);
  GArray *fields = g_array_new (FALSE, FALSE, sizeof (SomnoField));
  SomnoSeverity severity = indices->periods[protocol->headline].severity;

  g_array_set_clear_func (fields, clear_field);
  add_field (fields, "name", _ ("Name"), known (report->study->patient.name));
  add_field (fields, "age", _ ("Age"),
             somno_number_format (SOMNO_NUMBER_WHOLE,
                                  protocol->age_years >= 0 ? (double) protocol->age_years : NAN));
  add_field (fields, "date", _ ("Study date"), known (report->study->date));
  add_field (fields, "referrer", _ ("Referred by"), known (referral->referrer));
  add_field (fields, "indication", _ ("Indication"), known (referral->indication));
  add_field (fields, "medication", _ ("Medication"), known (referral->medication));
  add_field (fields, "epworth", _ ("Epworth score"),
             somno_number_format (SOMNO_NUMBER_WHOLE, referral->epworth));
  add_field (fields, "bmi", _ ("BMI"),
             somno_number_format (SOMNO_NUMBER_TENTHS, somno_report_get_bmi (report)));
  add_field (fields, "severity", _ ("Severity"),
             g_utf8_strdown (somno_severity_get_title (severity), -1));

  for (guint i = 0; i < figures->len; i++)
    {
      const SomnoFigure *figure = &g_array_index (figures, SomnoFigure, i);

      add_field (fields, figure->key, figure->name, somno_figure_to_text (figure));
    }

  add_daytime_fields (fields, report, protocol);
  return fields;
}

/* Returns: (nullable): the field that @text starts with */
static const SomnoField *
match_field (const GArray *fields, const char *text)
{
  for (guint i = 0; *text == '{' && i < fields->len; i++)
    {
      const SomnoField *field = &g_array_index (fields, SomnoField, i);
      gsize length = strlen (field->key);

      if (strncmp (text + 1, field->key, length) == 0 && text[length + 1] == '}')
        return field;
    }

  return NULL;
}

char *
somno_fields_fill (const GArray *fields, const char *text)
{
  GString *filled = g_string_new (NULL);

  while (*text != '\0')
    {
      const SomnoField *field = match_field (fields, text);

      if (field == NULL)
        g_string_append_c (filled, *text++);
      else
        {
          g_string_append (filled, field->value);
          text += strlen (field->key) + strlen ("{}");
        }
    }

  return g_string_free (filled, FALSE);
}

char *
somno_report_get_impression (const SomnoReport *self)
{
  SomnoNightIndices indices = somno_report_compute_indices (self);
  g_autoptr (GArray) fields = somno_fields_list (self, &indices);

  return somno_fields_fill (fields, self->study->interpretation);
}
