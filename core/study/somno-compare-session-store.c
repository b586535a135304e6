/* Reading, adding and removing a study's scorings, and naming its reference. */

#include "core/study/somno-compare-session-private.h"

#include <glib/gi18n.h>

#include "core/base/somno-output.h"
#include "core/exchange/somno-exchange.h"
#include "core/library/somno-audit.h"
#include "core/library/somno-blinding.h"
#include "core/library/somno-lab-names.h"

SomnoComparedScorings *
somno_compared_scorings_load (SomnoLibrary *library, gint64 study_id, GError **error)
{
  g_autoptr (SomnoComparedScorings) compared = somno_compared_scorings_new ();
  g_autoptr (SomnoStudy) study = somno_library_get_study (library, study_id, error);
  g_autoptr (GPtrArray) infos =
      study != NULL ? somno_library_list_scorings (library, study_id, error) : NULL;
  SomnoScoringRoles roles;

  if (infos == NULL)
    return NULL;

  roles = (SomnoScoringRoles){ study->clinical_id, study->reference_id, study->reviewer };
  for (guint i = 0; i < infos->len; i++)
    {
      const SomnoScoringInfo *info = infos->pdata[i];
      g_autoptr (SomnoStoredScoring) stored = NULL;

      if (info->signed_version != 0 && info->id != study->reference_id)
        continue;

      stored = somno_library_load_scoring (library, info->id, NULL, error);
      if (stored == NULL)
        return NULL;
      somno_compared_scorings_add (compared, &roles, info->id, stored->scoring);
    }

  somno_compared_scorings_add_proposal (compared, &roles);
  return g_steal_pointer (&compared);
}

static gpointer
load (const SomnoStudyAccess *access, gpointer data, GError **error)
{
  return somno_compared_scorings_load (access->library, access->study_id, error);
}

static void
on_loaded (GObject *study, GAsyncResult *result, gpointer user_data)
{
  g_autoptr (SomnoCompareSession) self = user_data;
  g_autoptr (GError) error = NULL;
  g_autoptr (SomnoComparedScorings) previous = NULL;
  SomnoComparedScorings *compared = somno_open_study_call_finish (self->study, result, &error);

  if (compared == NULL)
    {
      g_signal_emit_by_name (self, "failed", _ ("The Scorings Could Not Be Read"), error);
      return;
    }

  previous = self->state.compared;
  self->state.compared = compared;
  somno_compared_scorings_keep_choices (compared, previous);
  somno_compare_session_update_choice (self);
  g_signal_emit_by_name (self, "listed");
}

void
somno_compare_session_reload (SomnoCompareSession *self)
{
  static const SomnoStudyCall call = { load, NULL, (GDestroyNotify) somno_compared_scorings_free,
                                       TRUE };

  somno_open_study_call_async (self->study, &call, NULL, on_loaded, g_object_ref (self));
}

/* A change to one scoring. */
typedef struct
{
  SomnoCompareSession *session;
  gint64 id;
  gboolean removes; /* or else makes it the reference */
} Change;

static gpointer
write_change (const SomnoStudyAccess *access, gpointer data, GError **error)
{
  const Change *change = data;

  if (change->removes)
    somno_library_remove_scoring (access->library, access->actor, change->id, error);
  else
    somno_library_set_reference (access->library, access->actor, access->study_id, change->id,
                                 error);
  return NULL;
}

static void
on_changed (GObject *study, GAsyncResult *result, gpointer user_data)
{
  g_autofree Change *change = user_data;
  g_autoptr (SomnoCompareSession) self = change->session;
  g_autoptr (GError) error = NULL;

  if (!somno_open_study_finish (self->study, result, &error))
    g_signal_emit_by_name (self, "failed", _ ("The Change Was Not Saved"), error);
  else if (!change->removes)
    g_signal_emit_by_name (self, "reference-set", change->id);
  else if (change->id == self->settling_id)
    {
      g_autoptr (SomnoScoring) removed = g_steal_pointer (&self->state.settling);

      somno_compare_session_update_stops (self);
    }
}

static void
start_change (SomnoCompareSession *self, gint64 id, gboolean removes)
{
  static const SomnoStudyCall call = { write_change, NULL, NULL, TRUE };
  Change *change = g_new (Change, 1);

  *change = (Change){ g_object_ref (self), id, removes };
  somno_open_study_call_async (self->study, &call, change, on_changed, change);
}

void
somno_compare_session_set_reference (SomnoCompareSession *self, gint64 scoring_id)
{
  start_change (self, scoring_id, FALSE);
}

void
somno_compare_session_remove (SomnoCompareSession *self, gint64 scoring_id)
{
  start_change (self, scoring_id, TRUE);
}

static char *
describe_failure (const char *path, const GError *failure)
{
  g_autofree char *name = g_filename_display_basename (path);

  if (!g_error_matches (failure, SOMNO_EXCHANGE_ERROR, SOMNO_EXCHANGE_ERROR_NEEDS_CODES))
    return g_strdup (failure->message);

  return g_strdup_printf (
      _ ("“%s” gives stages as numbers. Import it with Ctrl+I, where you can say what they mean."),
      name);
}

/* Returns: what the user should be told */
static gpointer
add_files (const SomnoStudyAccess *access, gpointer data, GError **error)
{
  g_auto (GStrv) answers = somno_library_list_answers (access->library, error);
  SomnoReadOptions options = { access->clinical->recording,
                               .answers = (const char *const *) answers };
  g_autoptr (GPtrArray) remarks = somno_warnings_new ();

  if (answers == NULL)
    return NULL;

  for (char **path = data; *path != NULL; path++)
    {
      g_autoptr (GError) failure = NULL;
      g_autoptr (SomnoScoring) scoring = somno_scoring_read (*path, &options, remarks, &failure);

      if (scoring == NULL
          || somno_library_add_scoring (access->library, access->actor, access->study_id, scoring,
                                        &failure)
                 == 0)
        g_ptr_array_add (remarks, describe_failure (*path, failure));
    }

  g_ptr_array_add (remarks, NULL);
  return g_strjoinv ("\n\n", (char **) remarks->pdata);
}

static void
on_added (GObject *study, GAsyncResult *result, gpointer user_data)
{
  g_autoptr (SomnoCompareSession) self = user_data;
  g_autoptr (GError) error = NULL;
  g_autofree char *remarks = somno_open_study_call_finish (self->study, result, &error);

  if (remarks != NULL && *remarks != '\0')
    error = g_error_new_literal (G_IO_ERROR, G_IO_ERROR_FAILED, remarks);
  if (error != NULL)
    g_signal_emit_by_name (self, "failed", _ ("Some Files Need Attention"), error);
}

void
somno_compare_session_add_files (SomnoCompareSession *self, const char *const *paths)
{
  static const SomnoStudyCall call = { add_files, (GDestroyNotify) g_strfreev, g_free, FALSE };

  somno_open_study_call_async (self->study, &call, g_strdupv ((char **) paths), on_added,
                               g_object_ref (self));
}

/* @data holds the path and the file's text. */
static gpointer
write_tables (const SomnoStudyAccess *access, gpointer data, GError **error)
{
  char **export = data;

  if (somno_library_require_no_exam (access->library, access->study_id, error)
      && somno_library_log_export (access->library, access->actor, access->study_id, "comparison",
                                   error))
    somno_output_save (export[0], export[1], strlen (export[1]), error);
  return NULL;
}

static void
on_exported (GObject *study, GAsyncResult *result, gpointer user_data)
{
  g_autoptr (SomnoCompareSession) self = user_data;
  g_autoptr (GError) error = NULL;

  if (!somno_open_study_finish (self->study, result, &error))
    g_signal_emit_by_name (self, "failed", _ ("The Tables Were Not Exported"), error);
}

void
somno_compare_session_export (SomnoCompareSession *self, const char *path, const char *csv)
{
  static const SomnoStudyCall call = { write_tables, (GDestroyNotify) g_strfreev };

  somno_open_study_call_async (self->study, &call,
                               g_strdupv ((char *[]){ (char *) path, (char *) csv, NULL }),
                               on_exported, g_object_ref (self));
}
