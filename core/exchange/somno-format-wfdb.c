/* WFDB annotation files: Apnea-ECG's mark for each minute (.apn), and the MIT-BIH Polysomnographic
 * Database's note for each epoch (.st). They are 16-bit words with a type in the upper 6 bits and a
 * step in samples in the lower 10. */

#include "core/base/somno-parse.h"
#include "core/exchange/somno-format.h"
#include "core/exchange/somno-names.h"

#include <glib/gi18n.h>
#include <string.h>

#define RESOLUTION_NOTE "## time resolution:"

enum
{
  TYPE_NORMAL = 1,
  TYPE_APNEA = 8,
  TYPE_NOTE = 22,
  TYPE_SKIP = 59, /* this and the types above it are not annotations */
  TYPE_TEXT = 63,
};

typedef struct
{
  const guint8 *at;
  const guint8 *end;
  guint type;
  gint64 sample;
  char text[1024];
} Walk;

static guint
get_word (const guint8 *at)
{
  return at[0] | at[1] << 8;
}

/* Moves to the next annotation. At a proper end it stays on the word that marks it. */
static gboolean
step (Walk *walk)
{
  gboolean found = FALSE;

  walk->text[0] = '\0';
  while (walk->end - walk->at >= 2 && get_word (walk->at) != 0)
    {
      guint type = get_word (walk->at) >> 10;
      guint value = get_word (walk->at) & 0x3ff;
      gssize n_extra = type == TYPE_SKIP ? 4 : type == TYPE_TEXT ? value + value % 2 : 0;

      if (found && type <= TYPE_SKIP)
        break;
      if (walk->end - walk->at < 2 + n_extra)
        return FALSE;

      if (type == TYPE_SKIP)
        walk->sample += (gint32) (get_word (walk->at + 2) << 16 | get_word (walk->at + 4));
      else if (type == TYPE_TEXT)
        {
          memcpy (walk->text, walk->at + 2, value);
          walk->text[value] = '\0';
        }
      else if (type < TYPE_SKIP)
        {
          walk->sample += value;
          walk->type = type;
          found = TRUE;
        }

      walk->at += 2 + n_extra;
    }

  return found;
}

static Walk
start_walk (const SomnoScoringFile *file)
{
  return (Walk){ (const guint8 *) file->bytes, (const guint8 *) file->bytes + file->size };
}

static gboolean
recognise (const SomnoScoringFile *file)
{
  Walk walk = start_walk (file);
  gboolean has_any = FALSE;

  while (file->text == NULL && step (&walk))
    has_any = TRUE;

  return has_any && walk.end - walk.at == 2 && get_word (walk.at) == 0;
}

/* The third word of the header's first line, such as "250/0.033(94)". Returns: 0 without one */
static double
find_rate (const char *path)
{
  g_autofree char *header_path = somno_name_replace_extension (path, ".hea");
  g_autofree char *header = somno_format_read_side_file (header_path);
  g_auto (SomnoRowReader) reader = somno_row_reader_make (header, ' ');

  return header != NULL && somno_row_reader_next_data (&reader)
             ? g_ascii_strtod (somno_row_reader_get (&reader, 2), NULL)
             : 0;
}

static gboolean
add_minute (const Walk *walk, SomnoTime time, SomnoDraft *draft, GError **error)
{
  SomnoScoring *scoring = draft->import->scoring;
  guint index = (guint) ((time + SOMNO_SECOND) / SOMNO_MINUTE);
  SomnoMinute *minute;

  if (ABS (time - index * SOMNO_MINUTE) > SOMNO_SECOND || index < scoring->minutes->len)
    return somno_draft_fail (draft, 0, error, _ ("It marks heartbeats, not stages or minutes"));

  somno_scoring_set_n_minutes (scoring, index + 1);
  minute = somno_scoring_get_minute (scoring, index);
  minute->apnea = walk->type == TYPE_APNEA;
  minute->state = SOMNO_LABEL_ACCEPTED;
  return TRUE;
}

static const char *
name_event (const char *code)
{
  static const char *const names[][2] = {
    { "H", "Hypopnea" },          { "HA", "Hypopnea" },      { "OA", "Obstructive apnea" },
    { "X", "Obstructive apnea" }, { "CA", "Central apnea" }, { "CAA", "Central apnea" },
    { "L", "Leg movement" },      { "LA", "Leg movement" },  { "A", "Arousal" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (names); i++)
    if (g_str_equal (code, names[i][0]))
      return names[i][1];

  return code;
}

/* The note has the stage, then a code for each event somewhere in the epoch. */
static gboolean
add_epoch (const Walk *walk, SomnoTime time, SomnoDraft *draft, GError **error)
{
  g_autofree char *note = somno_parse_text (walk->text, strlen (walk->text), NULL);
  g_auto (SomnoRowReader) words = somno_row_reader_make (note, ' ');
  guint n_events = somno_row_reader_next (&words) ? words.cells->len - 1 : 0;
  SomnoDraftEntry stage =
      somno_mark_make (SOMNO_ENTRY_STAGE, somno_row_reader_get (&words, 0), time, SOMNO_EPOCH);

  for (guint i = 0; i < n_events; i++)
    {
      const char *code = somno_row_reader_get (&words, (int) i + 1);
      SomnoTime share = SOMNO_EPOCH / n_events;
      SomnoDraftEntry event =
          somno_mark_make (SOMNO_ENTRY_EVENT, name_event (code), time + i * share, share);

      event.text = event.words != code ? code : NULL;
      if (!somno_draft_add (draft, &event, error))
        return FALSE;

      draft->declares_families = TRUE;
      somno_warn (draft->import->warnings,
                  _ ("The file tells only in which epoch each event falls. They are spread over "
                     "it, and no index is worked out from them."));
    }

  return somno_draft_add (draft, &stage, error);
}

static gboolean
read_scoring (const SomnoScoringFile *file, SomnoDraft *draft, GError **error)
{
  double rate_hz = find_rate (file->path);
  Walk walk = start_walk (file);

  draft->codes = "1=N1,2=N2,3=N3,4=N3";
  while (step (&walk))
    {
      double time_s;

      if (g_str_has_prefix (walk.text, RESOLUTION_NOTE))
        rate_hz = g_ascii_strtod (walk.text + strlen (RESOLUTION_NOTE), NULL);
      if (walk.type == 0 || walk.text[0] == '#')
        continue;

      if (!(rate_hz > 0))
        return somno_draft_fail (draft, 0, error,
                                 _ ("Its times need the .hea file of the same name beside it"));

      time_s = (double) walk.sample / rate_hz;
      if (time_s < 0 || time_s > somno_time_to_s (SOMNO_MAX_DURATION))
        return somno_draft_fail (draft, 0, error, _ ("It is longer than the limit of %d days"),
                                 SOMNO_MAX_DAYS);

      if (walk.type == TYPE_NOTE && !add_epoch (&walk, somno_time_from_s (time_s), draft, error))
        return FALSE;
      if ((walk.type == TYPE_NORMAL || walk.type == TYPE_APNEA)
          && !add_minute (&walk, somno_time_from_s (time_s), draft, error))
        return FALSE;
    }

  return TRUE;
}

const SomnoFormat somno_format_wfdb = { N_ ("WFDB annotations"), recognise, read_scoring };
