/* The top of the first page: whose study it is, and who asked for it and why. */

#include "core/report/somno-report-private.h"

#include <glib/gi18n.h>

#define STAMPS_WIDTH 170
#define N_FIELD_COLUMNS 4
#define FIELD_GAP 6

/* A longer text goes across the page, where it can also run on to the next. */
#define LONGEST_IN_COLUMN 60

typedef struct
{
  const char *label;
  char *value;
} Field;

static char *
known (const char *text)
{
  return g_strdup (text != NULL && *text != '\0' ? text : "–");
}

static char *
describe_birth (const SomnoStudy *study, int age)
{
  if (age < 0)
    return known (study->patient.birth_date);
  if (*study->patient.birth_date == '\0')
    return g_strdup_printf (ngettext ("Aged %d year", "Aged %d years", age), age);
  return g_strdup_printf (ngettext ("%s (%d year)", "%s (%d years)", age),
                          study->patient.birth_date, age);
}

static char *
describe_sex (const char *sex)
{
  if (g_str_equal (sex, "F"))
    return g_strdup (_ ("Female"));
  if (g_str_equal (sex, "M"))
    return g_strdup (_ ("Male"));
  return known (*sex != '\0' ? C_ ("sex", "Other") : "");
}

static double
measure_bmi (const SomnoPatient *patient)
{
  double bmi = patient->weight_kg / pow (patient->height_cm / 100, 2);

  return isfinite (bmi) && bmi > 0 ? bmi : NAN;
}

double
somno_report_get_bmi (const SomnoReport *self)
{
  double measured = measure_bmi (&self->study->patient);

  return isnan (measured) ? self->referral.bmi : measured;
}

static char *
describe_build (const SomnoReport *report)
{
  const SomnoPatient *patient = &report->study->patient;
  double bmi = somno_report_get_bmi (report);

  if (isnan (bmi))
    return known ("");
  if (isnan (measure_bmi (patient)))
    return somno_number_format (SOMNO_NUMBER_TENTHS, bmi);
  return g_strdup_printf (_ ("%.1f (%.0f cm, %.0f kg)"), bmi, patient->height_cm,
                          patient->weight_kg);
}

static char *
describe_lights (const SomnoStudy *study, SomnoSpan span)
{
  g_autofree char *off = somno_time_format_clock (study->start_clock, span.start, FALSE);
  g_autofree char *on = somno_time_format_clock (study->start_clock, span.end, FALSE);

  return g_strdup_printf (_ ("%s to %s"), off, on);
}

static void
add_field_row (SomnoPages *pages, const Field *fields)
{
  double step = (somno_pages_get_room (pages).width + FIELD_GAP) / N_FIELD_COLUMNS;
  double height = 0;
  SomnoBox row;

  for (guint i = 0; i < N_FIELD_COLUMNS; i++)
    height = fmax (height, somno_pages_measure_text (pages, SOMNO_PRINT_STYLE_BODY,
                                                     step - FIELD_GAP, fields[i].value));

  row = somno_pages_take (pages, height + 13);
  for (guint i = 0; i < N_FIELD_COLUMNS; i++)
    {
      SomnoBox box = { row.x + i * step, row.y, step - FIELD_GAP, 1 };

      somno_pages_draw_text (pages, SOMNO_PRINT_STYLE_CAPTION, box, PANGO_ALIGN_LEFT,
                             fields[i].label);
      somno_pages_draw_text (pages, SOMNO_PRINT_STYLE_BODY,
                             (SomnoBox){ box.x, box.y + 9, box.width }, PANGO_ALIGN_LEFT,
                             fields[i].value);
    }
}

static void
add_referral (SomnoPages *pages, const SomnoReferral *referral)
{
  const char *texts[] = { referral->referrer, referral->indication, referral->medication };
  gboolean is_long[G_N_ELEMENTS (texts)];
  Field fields[N_FIELD_COLUMNS] = {
    { _ ("Referred by") },
    { _ ("Indication") },
    { _ ("Medication") },
    { _ ("Epworth score"),
      isnan (referral->epworth)
          ? known ("")
          : g_strdup_printf (_ ("%.0f of %d"), referral->epworth, SOMNO_HIGHEST_EPWORTH) },
  };

  for (guint i = 0; i < G_N_ELEMENTS (texts); i++)
    {
      is_long[i] = texts[i] != NULL && g_utf8_strlen (texts[i], -1) > LONGEST_IN_COLUMN;
      fields[i].value = known (is_long[i] ? _ ("See below") : texts[i]);
    }

  add_field_row (pages, fields);
  for (guint i = 0; i < G_N_ELEMENTS (texts); i++)
    if (is_long[i])
      {
        somno_pages_draw_text (pages, SOMNO_PRINT_STYLE_CAPTION, somno_pages_take (pages, 9),
                               PANGO_ALIGN_LEFT, fields[i].label);
        somno_pages_add_paragraph (pages, SOMNO_PRINT_STYLE_BODY, texts[i]);
      }

  for (guint i = 0; i < G_N_ELEMENTS (fields); i++)
    g_free (fields[i].value);
}

void
somno_report_add_patient (SomnoReportLayout *self)
{
  const SomnoStudy *study = self->report->study;
  SomnoBox name = somno_pages_get_room (self->pages);
  Field fields[2 * N_FIELD_COLUMNS] = {
    { _ ("Patient ID"), known (study->patient.code) },
    { _ ("Date of birth"), describe_birth (study, self->protocol->age_years) },
    { _ ("Sex"), describe_sex (study->patient.sex) },
    { _ ("BMI"), describe_build (self->report) },
    { _ ("Study date"), known (study->date) },
    { self->protocol->staged ? _ ("Lights off to on") : _ ("Start and end"),
      describe_lights (study, self->night->span) },
    { _ ("Reviewed by"), known (study->reviewer) },
    { _ ("Recording"), g_filename_display_basename (study->path) },
  };

  name = (SomnoBox){ name.x, name.y, name.width - STAMPS_WIDTH };
  somno_pages_take (self->pages, 4
                                     + somno_pages_draw_text (self->pages, SOMNO_PRINT_STYLE_NAME,
                                                              name, PANGO_ALIGN_LEFT,
                                                              *study->patient.name != '\0'
                                                                  ? study->patient.name
                                                                  : _ ("Name not given")));
  add_field_row (self->pages, fields);
  add_field_row (self->pages, fields + N_FIELD_COLUMNS);
  add_referral (self->pages, &self->report->referral);
  somno_pages_skip (self->pages, 4);

  for (guint i = 0; i < G_N_ELEMENTS (fields); i++)
    g_free (fields[i].value);
}
