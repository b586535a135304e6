#include "config.h"

#include "app/cli/somno-cli.h"

#include "core/base/somno-json.h"
#include "core/library/somno-backup.h"
#include "core/library/somno-listing.h"
#include "core/library/somno-location.h"

#include <glib/gi18n.h>
#include <stdio.h>

gboolean
somno_cli_parse (SomnoCall *call, const GOptionEntry *entries, guint min_arguments,
                 guint max_arguments, GError **error)
{
  g_autoptr (GOptionContext) context = g_option_context_new (call->command->usage);
  g_auto (GStrv) given = g_steal_pointer (&call->arguments);
  const GOptionEntry common_entries[] = {
    { "json", 0, 0, G_OPTION_ARG_NONE, &call->json, N_ ("Print the result as JSON"), NULL },
    { G_OPTION_REMAINING, 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &call->arguments, NULL, NULL },
    G_OPTION_ENTRY_NULL,
  };

  g_option_context_set_summary (context, _ (call->command->summary));
  if (entries != NULL)
    g_option_context_add_main_entries (context, entries, GETTEXT_PACKAGE);
  g_option_context_add_main_entries (context, common_entries, GETTEXT_PACKAGE);
  if (!g_option_context_parse_strv (context, &given, error))
    return FALSE;

  if (call->arguments == NULL)
    call->arguments = g_new0 (char *, 1);
  call->n_arguments = g_strv_length (call->arguments);

  if (call->n_arguments < min_arguments)
    return somno_cli_wrong_call (error, _ ("An argument is missing"));
  if (call->n_arguments > max_arguments)
    return somno_cli_wrong_call (error, _ ("Unexpected argument “%s”"),
                                 call->arguments[max_arguments]);

  return TRUE;
}

gboolean
somno_cli_wrong_call (GError **error, const char *format, ...)
{
  va_list arguments;

  va_start (arguments, format);
  g_propagate_error (error,
                     g_error_new_valist (G_OPTION_ERROR, G_OPTION_ERROR_FAILED, format, arguments));
  va_end (arguments);
  return FALSE;
}

void
somno_cli_warn (const char *format, ...)
{
  g_autofree char *message = NULL;
  va_list arguments;

  va_start (arguments, format);
  message = g_strdup_vprintf (format, arguments);
  va_end (arguments);

  /* Not g_printerr(), which turns µ and quotes into question marks in the C locale. */
  fprintf (stderr, "somnoscore-cli: %s\n", message);
}

SomnoLibrary *
somno_cli_find_library (GError **error)
{
  g_autofree char *place = somno_location_get_default (NULL);

  return place != NULL
                 && (somno_location_is_server (place) || g_file_test (place, G_FILE_TEST_EXISTS))
             ? somno_library_open (NULL, error)
             : NULL;
}

SomnoLibrary *
somno_cli_open_library (const SomnoCliAccount *account, gboolean is_salvage, GError **error)
{
  g_autoptr (SomnoLibrary) library = somno_library_open (NULL, error);
  g_autofree char *warning = library != NULL ? somno_library_get_warning (library) : NULL;
  g_autoptr (GError) damage = NULL;

  if (warning != NULL)
    somno_cli_warn ("%s", warning);
  if (library == NULL || !somno_library_check_if_small (library, is_salvage ? &damage : error))
    {
      if (damage == NULL)
        return NULL;
      somno_cli_warn ("%s", damage->message);
    }

  return somno_cli_account_sign_in (account, library, error) ? g_steal_pointer (&library) : NULL;
}

void
somno_cli_warn_all (const char *path, const GPtrArray *warnings)
{
  for (guint i = 0; i < warnings->len; i++)
    somno_cli_warn ("%s%s%s", path ?: "", path != NULL ? ": " : "",
                    (const char *) warnings->pdata[i]);
}

static void
add_if_known (JsonBuilder *result, const char *key, const char *text)
{
  somno_json_add_string (result, key, *text != '\0' ? text : NULL);
}

void
somno_cli_add_study_members (JsonBuilder *result, const SomnoStudy *study)
{
  somno_json_add_int (result, "id", study->id);
  add_if_known (result, "patient", study->patient.name);
  add_if_known (result, "patient_id", study->patient.code);
  add_if_known (result, "date", study->date);
  somno_json_add_string (result, "status", somno_study_status_to_string (study->status));
  somno_json_add_string (result, "state", somno_work_state_to_string (study->work_state));
  add_if_known (result, "assignee", study->assignee);
  somno_json_add_number (result, "waiting_h", somno_study_get_waiting_s (study) / 3600);
  add_if_known (result, "open_by", study->visitors);
  add_if_known (result, "reviewer", study->reviewer);
  somno_json_add_number (result, "ahi", study->ahi);
  somno_json_add_number (result, "tst_min", study->tst_min);
  somno_json_add_number (result, "sleep_efficiency_pct", study->sleep_efficiency_pct);
  somno_json_add_number (result, "quality_index", study->quality_index);
  add_if_known (result, "inadequacy", study->inadequacy);
  somno_json_add_string (result, "path", study->path);
}

void
somno_cli_add_study (JsonBuilder *result, const SomnoStudy *study)
{
  json_builder_begin_object (result);
  somno_cli_add_study_members (result, study);
  json_builder_end_object (result);
}

const SomnoCliAction *
somno_cli_find_action (const SomnoCall *call, const SomnoCliAction *actions, GError **error)
{
  const SomnoCliAction *action = actions;

  while (action->name != NULL && !g_str_equal (call->arguments[0], action->name))
    action++;

  if (action->name == NULL)
    somno_cli_wrong_call (error, _ ("The %s has no action “%s”"), call->command->name,
                          call->arguments[0]);
  else if (call->n_arguments - 1 < action->min_arguments)
    somno_cli_wrong_call (error, _ ("An argument is missing"));
  else if (call->n_arguments - 1 > action->max_arguments)
    somno_cli_wrong_call (error, _ ("Unexpected argument “%s”"),
                          call->arguments[action->max_arguments + 1]);
  else
    return action;

  return NULL;
}
