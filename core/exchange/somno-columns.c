#include "core/exchange/somno-columns.h"

#include "core/base/somno-parse.h"
#include "core/exchange/somno-vocabulary.h"

#include <string.h>

#define MAX_NAME_BYTES 60

/* Folded, without spaces or a unit. */
static const char *const names[SOMNO_N_COLUMNS] = {
  [SOMNO_COLUMN_ONSET] = "onset|recordingonset|elapsed|elapsedtime|seconds",
  [SOMNO_COLUMN_TIME] =
      ("time|start|starttime|onsettime|begin|clock|clocktime|timestamp|datetime|"
       "heuredebut|heurededebut|debut|heure|zeit|uhrzeit|startzeit|anfangszeit|"
       "beginn|inicio|hora|horadeinicio|inizio|ora|oradiinizio|tijd|starttijd|begintijd"),
  [SOMNO_COLUMN_DATE] = "date|startdate|datum|fecha",
  [SOMNO_COLUMN_END] =
      "end|endtime|stop|stoptime|heuredefin|fin|ende|endzeit|fine|fim|horadefin|einde|eindtijd",
  [SOMNO_COLUMN_DURATION] =
      "duration|dur|length|duree|dauer|duracion|durata|duracao|duur|dataduration",
  [SOMNO_COLUMN_EPOCH] = "epoch|epochs|epochno|epochnr|epochnumber|epochindex|epoche|epoque|epoca",
  [SOMNO_COLUMN_STAGE] = ("stage|stages|sleepstage|sleepstages|staging|hypnogram|hypno|stade|"
                          "stadedesommeil|stadium|schlafstadium|userdefinedstage|fase|"
                          "estadio|stadio|estagio|slaapstadium"),
  [SOMNO_COLUMN_EVENT] = ("type|event|events|eventtype|eventname|trialtype|annotation|description|"
                          "label|evenement|ereignis|evento|marker|gebeurtenis|annotations"),
  [SOMNO_COLUMN_NAME] = "name",
  [SOMNO_COLUMN_GROUP] = "group",
  [SOMNO_COLUMN_CHANNEL] = "channel|channels|linkedchannel|location|signal|canal|kanal|chnames",
  [SOMNO_COLUMN_POSITION] = "position|bodyposition",
  [SOMNO_COLUMN_TEXT] = "text|note|notes|comment|comments",
  [SOMNO_COLUMN_STATE] = "state",
  [SOMNO_COLUMN_REASONS] = "reasons",
  [SOMNO_COLUMN_CONFIDENCE] = "confidence",
  [SOMNO_COLUMN_FALL] = "fallpct",
  [SOMNO_COLUMN_BASELINE] = "baseline",
  [SOMNO_COLUMN_HYPOPNEA_KIND] = "hypopneakind",
  [SOMNO_COLUMN_MINUTE] = "minute",
  [SOMNO_COLUMN_APNEA] = "apnea",
  [SOMNO_COLUMN_P_APNEA] = "papnea",
  [SOMNO_COLUMN_P_W] = "pw",
  [SOMNO_COLUMN_P_N1] = "pn1",
  [SOMNO_COLUMN_P_N2] = "pn2",
  [SOMNO_COLUMN_P_N3] = "pn3",
  [SOMNO_COLUMN_P_R] = "pr",
};

static SomnoTime
take_unit (GString *name)
{
  static const struct
  {
    const char *suffix;
    SomnoTime unit;
  } units[] = {
    { " hh mm ss xxx", SOMNO_SECOND },
    { " hh mm ss", SOMNO_SECOND },
    { " s", SOMNO_SECOND },
    { " sec", SOMNO_SECOND },
    { " secs", SOMNO_SECOND },
    { " seconds", SOMNO_SECOND },
    { " ms", SOMNO_SECOND / 1000 },
    { " min", SOMNO_MINUTE },
    { " minutes", SOMNO_MINUTE },
    { " h", SOMNO_HOUR },
    { " hours", SOMNO_HOUR },
  };

  for (guint i = 0; i < G_N_ELEMENTS (units); i++)
    if (g_str_has_suffix (name->str, units[i].suffix))
      {
        g_string_truncate (name, name->len - strlen (units[i].suffix));
        return units[i].unit;
      }

  return SOMNO_SECOND;
}

/* Returns: %SOMNO_N_COLUMNS for a name that is not known */
static SomnoColumn
identify (const char *cell, SomnoTime *unit)
{
  g_autofree char *folded = NULL;
  g_autoptr (GString) name = NULL;
  SomnoStage stage;

  /* "Stage 2" is a cell rather than a name, and so is "Stage A" for an artifact; stage_a is not. */
  if (g_ascii_isdigit (*cell) || *cell == '\0' || strlen (cell) > MAX_NAME_BYTES
      || (somno_vocabulary_find_stage (cell, FALSE, &stage)
          && (stage != SOMNO_STAGE_UNSCORED || strchr (cell, '_') == NULL)))
    return SOMNO_N_COLUMNS;

  folded = somno_parse_fold (cell);
  name = g_string_new (folded);
  *unit = take_unit (name);
  g_string_replace (name, " ", "", 0);

  for (SomnoColumn column = 0; column < SOMNO_N_COLUMNS; column++)
    if (somno_parse_has_word (name->str, names[column]))
      return column;

  /* Data sets add who scored, as in stage_hum. */
  if (g_str_has_prefix (folded, "stage ") && strchr (folded + strlen ("stage "), ' ') == NULL)
    return SOMNO_COLUMN_STAGE;

  return SOMNO_N_COLUMNS;
}

gboolean
somno_columns_names_stages (const char *cell)
{
  SomnoTime unit;

  return identify (cell, &unit) == SOMNO_COLUMN_STAGE;
}

/* Returns: how many columns the row names; 0 when they could not make a scoring */
static guint
read_header (const SomnoRowReader *row, const char *stage_name, SomnoColumns *self)
{
  guint n_named = 0;

  *self = (SomnoColumns){ row->delimiter, row->line, .n_cells = row->cells->len };
  memset (self->index, -1, sizeof self->index);

  for (int i = 0; i < (int) row->cells->len; i++)
    {
      const char *cell = somno_row_reader_get (row, i);
      SomnoTime unit = SOMNO_SECOND;
      SomnoColumn column = identify (cell, &unit);

      if (stage_name != NULL && g_ascii_strcasecmp (cell, stage_name) == 0)
        column = SOMNO_COLUMN_STAGE;
      else if (column == SOMNO_N_COLUMNS || (stage_name != NULL && column == SOMNO_COLUMN_STAGE))
        continue;

      self->n_stage_columns += column == SOMNO_COLUMN_STAGE;
      if (!somno_columns_has (self, column))
        {
          self->index[column] = i;
          self->unit[column] = unit;
          n_named++;
        }
    }

  if (!somno_columns_has (self, SOMNO_COLUMN_EVENT)
      && !somno_columns_has (self, SOMNO_COLUMN_STAGE))
    self->index[SOMNO_COLUMN_EVENT] = self->index[SOMNO_COLUMN_NAME];

  if (somno_columns_has (self, SOMNO_COLUMN_STAGE)
      || (somno_columns_has (self, SOMNO_COLUMN_MINUTE)
          && somno_columns_has (self, SOMNO_COLUMN_APNEA))
      || (somno_columns_has (self, SOMNO_COLUMN_EVENT)
          && (somno_columns_has (self, SOMNO_COLUMN_ONSET)
              || somno_columns_has (self, SOMNO_COLUMN_TIME)
              || somno_columns_has (self, SOMNO_COLUMN_EPOCH))))
    return n_named;

  return 0;
}

static void
keep_names (const SomnoRowReader *row, SomnoColumns *self)
{
  for (guint i = 0; i < row->cells->len; i++)
    {
      g_autofree char *folded = somno_parse_fold (row->cells->pdata[i]);

      g_strlcat (self->names, folded, sizeof self->names);
      g_strlcat (self->names, " ", sizeof self->names);
    }
}

/* The header is the row, and the delimiter the one, that names the most columns. */
gboolean
somno_columns_find (const char *text, const char *stage_name, SomnoColumns *columns)
{
  guint most = 0;

  for (const char *delimiter = SOMNO_ROW_READER_DELIMITERS; *delimiter != '\0'; delimiter++)
    {
      g_auto (SomnoRowReader) reader = somno_row_reader_make (text, *delimiter);
      gboolean by_spaces = *delimiter == ' '; /* which also splits any title into words */

      if (by_spaces && most > 1)
        break;

      for (guint i = 0; i < SOMNO_ROW_READER_MAX_PREAMBLE && somno_row_reader_next (&reader); i++)
        {
          gboolean is_data = most > 0 && g_ascii_isdigit (somno_row_reader_get (&reader, 0)[0]);
          SomnoColumns found;
          guint n_named = is_data ? 0 : read_header (&reader, stage_name, &found);

          if (n_named == 0 || (by_spaces && (n_named < 2 || 2 * n_named < found.n_cells)))
            continue;

          if (n_named > most || (n_named == most && !by_spaces && found.n_cells > columns->n_cells))
            {
              keep_names (&reader, &found);
              *columns = found;
              most = n_named;
            }
        }
    }

  return most > 0;
}

gboolean
somno_columns_match (const SomnoColumns *self, ...)
{
  gboolean matches = self != NULL;
  va_list phrases;

  va_start (phrases, self);
  for (const char *phrase; matches && (phrase = va_arg (phrases, const char *)) != NULL;)
    matches = somno_parse_has_word (self->names, phrase);
  va_end (phrases);

  return matches;
}
