/* What a report is made of. To add a section, write a function that lays it out, or nothing where
 * it has nothing to say, and give it a row here. */

#include "core/report/somno-report-private.h"

#include <glib/gi18n.h>

#include "core/library/somno-lab.h"

#define DAYTIME "mslt mwt"
#define SHORT_FORMS "hsat " DAYTIME

/* clang-format off */
static const struct
{
  SomnoReportSection section;
  void (*add) (SomnoReportLayout *layout);
  const char *not_for; /* the names of study types, with spaces between; or NULL */
} rows[] = {
  { { "patient" }, somno_report_add_patient },
  { { "caveats" }, somno_report_add_caveats },
  { { "rules" }, somno_report_add_rules_note },
  { { "daytime-caveats" }, somno_report_add_daytime_caveats },
  { { "alert" }, somno_report_add_alert },
  { { "impression" }, somno_report_add_impression },
  { { "best-setting" }, somno_report_add_best_setting },
  { { "home-test" }, somno_report_add_home_test, "psg split titration " DAYTIME },
  { { "daytime-test" }, somno_report_add_daytime_test },
  { { "summary" }, somno_report_add_summary, SHORT_FORMS },
  { { "night", N_ ("The night") }, somno_report_add_night, SHORT_FORMS },
  { { "pressures" }, somno_report_add_pressures },
  { { "periods" }, somno_report_add_periods },
  { { "split-criteria" }, somno_report_add_split_criteria },
  { { "sleep", N_ ("Sleep") }, somno_report_add_sleep, SHORT_FORMS },
  { { "breathing", N_ ("Breathing") }, somno_report_add_breathing, SHORT_FORMS },
  { { "indices", N_ ("Indices of breathing") }, somno_report_add_rules, SHORT_FORMS },
  { { "stages", N_ ("By stage") }, somno_report_add_by_stage, SHORT_FORMS },
  { { "positions", N_ ("By position") }, somno_report_add_by_position, SHORT_FORMS },
  { { "oxygen", N_ ("Oxygen, arousals and legs") }, somno_report_add_oxygen_and_movements, SHORT_FORMS },
  { { "co2", N_ ("Carbon dioxide") }, somno_report_add_co2, DAYTIME },
  { { "atonia", N_ ("R without atonia") }, somno_report_add_atonia, SHORT_FORMS },
  { { "heart", N_ ("Heart") }, somno_report_add_heart, SHORT_FORMS },
  { { "rhythm", N_ ("Cardiac events") }, somno_report_add_rhythm },
  { { "custom-events", N_ ("The lab’s own events") }, somno_report_add_custom_events },
  { { "signals", N_ ("Signals and their quality") }, somno_report_add_signal_quality, "hsat" },
  { { "pinned-pages", N_ ("Pinned pages") }, somno_report_add_pinned_pages },
  { { "method" }, somno_report_add_method, "hsat" },
  { { "notes", N_ ("Technologist’s notes") }, somno_report_add_notes },
  { { "signature" }, somno_report_add_signature },
};
/* clang-format on */

const SomnoReportSection *
somno_report_get_section (guint index)
{
  return index < G_N_ELEMENTS (rows) ? &rows[index].section : NULL;
}

GStrv
somno_report_read_omitted_sections (SomnoLibrary *library, GError **error)
{
  g_autofree char *names =
      library != NULL ? somno_library_get_setting (library, SOMNO_SETTING_OMITTED_SECTIONS, error)
                      : g_strdup ("");

  return names != NULL ? g_strsplit (names, " ", -1) : NULL;
}

gboolean
somno_report_save_omitted_sections (SomnoLibrary *library, SomnoActor actor,
                                    const char *const *names, GError **error)
{
  g_autofree char *joined = g_strjoinv (" ", (char **) names);

  return somno_library_set_setting (library, actor, SOMNO_SETTING_OMITTED_SECTIONS, joined, error);
}

const SomnoStudyType *
somno_report_get_form (const SomnoReportLayout *self)
{
  const SomnoStudyType *type = self->protocol->type;

  return type->uses_stages || (self->scoring->scored_families & SOMNO_FAMILY_BREATHING)
             ? type
             : somno_study_type_find ("psg");
}

void
somno_report_add_sections (SomnoReportLayout *self)
{
  for (guint i = 0; i < G_N_ELEMENTS (rows); i++)
    {
      g_auto (GStrv) not_for = g_strsplit (rows[i].not_for ?: "", " ", -1);
      gboolean is_omitted =
          rows[i].section.title != NULL
          && g_strv_contains ((const char *const *) self->report->omitted_sections,
                              rows[i].section.name);

      if (!is_omitted
          && !g_strv_contains ((const char *const *) not_for, somno_report_get_form (self)->name))
        rows[i].add (self);
    }
}
