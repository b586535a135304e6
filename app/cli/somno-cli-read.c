#include "app/cli/somno-cli-read.h"

#include "core/exchange/somno-codes.h"

#include <glib/gi18n.h>

static gboolean
make_options (SomnoCliReader *self, SomnoReadOptions *options, GError **error)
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

  options->recording = self->recording;
  return TRUE;
}

SomnoImport *
somno_cli_reader_read (SomnoCliReader *self, const char *path, GError **error)
{
  SomnoReadOptions options;
  SomnoImport *import =
      make_options (self, &options, error) ? somno_import_read (path, &options, error) : NULL;

  if (import == NULL)
    return NULL;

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
  g_clear_object (&self->recording);
}
