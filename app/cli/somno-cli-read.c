#include "app/cli/somno-cli-read.h"

#include "core/exchange/somno-answers.h"
#include "core/exchange/somno-codes.h"
#include "core/library/somno-lab-names.h"

#include <glib/gi18n.h>

static GStrv
gather_answers (char **map)
{
  g_autoptr (GStrvBuilder) answers = g_strv_builder_new ();
  g_autoptr (GError) error = NULL;
  g_autoptr (SomnoLibrary) library = somno_cli_find_library (&error);
  g_auto (GStrv) remembered = NULL;

  if (library != NULL)
    remembered = somno_library_list_answers (library, &error);
  if (error != NULL)
    somno_cli_warn (_ ("The lab’s names were not used: %s"), error->message);

  if (remembered != NULL)
    g_strv_builder_addv (answers, (const char **) remembered);
  if (map != NULL)
    g_strv_builder_addv (answers, (const char **) map);
  return g_strv_builder_end (answers);
}

static void
warn_of_names (const SomnoCliReader *self, SomnoImport *import)
{
  guint n_warnings = import->warnings->len;

  somno_import_warn_of_unknown (import, import->warnings);
  if (import->warnings->len > n_warnings)
    somno_warn (import->warnings, _ ("Say what a name means with --map NAME=TYPE."));

  for (guint i = 0; i < import->mappings->len; i++)
    {
      const SomnoMapping *mapping = import->mappings->pdata[i];

      if (mapping->is_told && !somno_answers_have ((const char *const *) self->map, mapping->words))
        somno_warn (import->warnings, _ ("“%s” was read as %s, as the lab’s names say."),
                    mapping->words, somno_meaning_to_string (&mapping->meaning));
    }
}

gboolean
somno_cli_reader_get_options (SomnoCliReader *self, SomnoReadOptions *options, GError **error)
{
  SomnoCodes codes;

  *options = (SomnoReadOptions){
    .codes = self->codes,
    .column = self->column,
    .encoding = self->encoding,
    .epoch_s = self->epoch_s,
  };

  if (g_strcmp0 (self->date_order, "dmy") == 0)
    options->date_order = SOMNO_DATE_ORDER_DAY_FIRST;
  else if (g_strcmp0 (self->date_order, "mdy") == 0)
    options->date_order = SOMNO_DATE_ORDER_MONTH_FIRST;
  else if (self->date_order != NULL)
    return somno_cli_wrong_call (error, _ ("--date-order is dmy or mdy"));

  if (g_strcmp0 (self->clock_change, "yes") == 0)
    options->clock_change = SOMNO_CLOCK_CHANGE_YES;
  else if (g_strcmp0 (self->clock_change, "no") == 0)
    options->clock_change = SOMNO_CLOCK_CHANGE_NO;
  else if (self->clock_change != NULL)
    return somno_cli_wrong_call (error, _ ("--clock-change is yes or no"));

  for (char **answer = self->map; answer != NULL && *answer != NULL; answer++)
    if (!somno_answer_parse (*answer, NULL, &(SomnoMeaning){ 0 }, error))
      return FALSE;

  if (self->epoch_s != 0 && !(self->epoch_s >= 1 && self->epoch_s <= SOMNO_MAX_EPOCH_S))
    return somno_cli_wrong_call (error, _ ("--epoch-length is from 1 to %d seconds"),
                                 SOMNO_MAX_EPOCH_S);
  if (self->codes != NULL && !somno_codes_parse (self->codes, &codes, error))
    return FALSE;

  if (self->recording == NULL && self->recording_path != NULL)
    {
      self->recording = somno_recording_open (self->recording_path, error);
      if (self->recording == NULL)
        return FALSE;
    }

  if (self->answers == NULL)
    self->answers = gather_answers (self->map);

  options->answers = (const char *const *) self->answers;
  options->recording = self->recording;
  return TRUE;
}

SomnoImport *
somno_cli_reader_read (SomnoCliReader *self, const char *path, GError **error)
{
  SomnoReadOptions options;
  SomnoImport *import = somno_cli_reader_get_options (self, &options, error)
                            ? somno_import_read (path, &options, error)
                            : NULL;

  if (import == NULL)
    return NULL;

  warn_of_names (self, import);
  somno_warn_all (import->warnings, import->hints->pdata);
  somno_cli_warn_all (path, import->warnings);

  return import;
}

void
somno_cli_reader_clear (SomnoCliReader *self)
{
  g_free (self->recording_path);
  g_free (self->codes);
  g_free (self->date_order);
  g_free (self->column);
  g_free (self->encoding);
  g_free (self->clock_change);
  g_strfreev (self->map);
  g_strfreev (self->answers);
  g_clear_object (&self->recording);
}
