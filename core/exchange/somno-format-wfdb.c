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

/* The header's first line has the rate, such as "250/0.033(94)", as its third word, and then the
 * number of samples. Returns: the one at @place, or 0 */
static double
read_header (const char *path, int place)
{
  g_autofree char *header_path = somno_name_replace_extension (path, ".hea");
  g_autofree char *header = somno_format_read_side_file (header_path);
  g_auto (SomnoRowReader) reader = somno_row_reader_make (header, ' ');

  return header != NULL && somno_row_reader_next_data (&reader)
             ? g_ascii_strtod (somno_row_reader_get (&reader, place), NULL)
             : 0;
}

static gboolean
add_minute (gboolean is_apnea, SomnoTime time, SomnoDraft *draft, GError **error)
{
  SomnoScoring *scoring = draft->import->scoring;
  guint index = (guint) ((time + SOMNO_SECOND) / SOMNO_MINUTE);
  SomnoMinute *minute;

  if (ABS (time - index * SOMNO_MINUTE) > SOMNO_SECOND || index < scoring->minutes->len)
    return somno_draft_fail (draft, 0, error, _ ("It marks heartbeats, not stages or minutes"));

  somno_scoring_set_n_minutes (scoring, index + 1);
  minute = somno_scoring_get_minute (scoring, index);
  minute->apnea = is_apnea;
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
add_epoch (const char *note, SomnoDraftEntry stage, SomnoDraft *draft, GError **error)
{
  g_auto (SomnoRowReader) words = somno_row_reader_make (note, ' ');
  guint n_events = somno_row_reader_next (&words) ? words.cells->len - 1 : 0;

  for (guint i = 0; i < n_events; i++)
    {
      const char *code = somno_row_reader_get (&words, (int) i + 1);
      SomnoTime share = SOMNO_EPOCH / n_events;
      SomnoDraftEntry event = somno_mark_make (SOMNO_ENTRY_EVENT, name_event (code), 0, share);

      event.start = stage.start;
      event.start.time += i * share;
      event.text = event.words != code ? code : NULL;
      if (!somno_draft_add (draft, &event, error))
        return FALSE;

      draft->declares_families = TRUE;
      somno_warn (draft->import->warnings,
                  _ ("The file tells only in which epoch each event falls. They are spread over "
                     "it, and no index is worked out from them."));
    }

  stage.kind = SOMNO_ENTRY_STAGE;
  stage.words = somno_row_reader_get (&words, 0);
  return somno_draft_add (draft, &stage, error);
}

/* The 2018 challenge opens an event with "(name", closes it with "name)", and has a stage only
 * where it changes. */
static gboolean
add_note (char *note, SomnoTimestamp time, SomnoDraft *draft, GError **error)
{
  static const char *const answers[] = { "arousal_rera=rera", NULL };
  SomnoDraftEntry entry = somno_mark_make (SOMNO_ENTRY_EITHER, note + (*note == '('), 0, 0);
  gsize first_word = strcspn (note, " ");

  entry.start = time;
  draft->codes = "1=N1,2=N2,3=N3,4=N3";
  draft->answers = answers;

  if (*note != '(' && g_str_has_suffix (note, ")"))
    {
      note[strlen (note) - 1] = '\0';
      return somno_draft_close_entry (draft, note, time) || somno_draft_add (draft, &entry, error);
    }

  if (first_word > 2)
    return somno_draft_add (draft, &entry, error);

  /* Where there is a note for each epoch, the draft finds their step. */
  if (g_ascii_isdigit (*note) || note[first_word] != '\0')
    {
      entry.extent = SOMNO_ENTRY_FOR_LENGTH;
      entry.length = SOMNO_EPOCH;
    }

  return add_epoch (note, entry, draft, error);
}

static gboolean
read_scoring (const SomnoScoringFile *file, SomnoDraft *draft, GError **error)
{
  double rate_hz = read_header (file->path, 2);
  double length_s = read_header (file->path, 3) / rate_hz;
  Walk walk = start_walk (file);

  if (length_s > 0 && length_s <= somno_time_to_s (SOMNO_MAX_DURATION))
    draft->length = somno_time_from_s (length_s);

  while (step (&walk))
    {
      g_autofree char *note = somno_parse_text (walk.text, strlen (walk.text), NULL);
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

      if (walk.type == TYPE_NOTE
          && !add_note (note, somno_timestamp_from_offset (somno_time_from_s (time_s)), draft,
                        error))
        return FALSE;
      if ((walk.type == TYPE_NORMAL || walk.type == TYPE_APNEA)
          && !add_minute (walk.type == TYPE_APNEA, somno_time_from_s (time_s), draft, error))
        return FALSE;
    }

  return TRUE;
}

const SomnoFormat somno_format_wfdb = { N_ ("WFDB annotations"), recognise, read_scoring };

/* What rdann prints: the time, in brackets if it is the time of day; the sample, the type, three
 * numbers and the note. */
#define PRINTED_ROW "^\\h*(\\[[^]\\n]+\\]|[\\d:.]+)\\h+\\d+\\h+(\\S)(?:\\h+-?\\d+){3}(?:\\h+(.*))?$"
#define PRINTED_HEAD_BYTES 1024

static gboolean
recognise_printed (const SomnoScoringFile *file)
{
  g_autofree char *head =
      file->text != NULL
          ? g_utf8_make_valid (file->text, (gssize) strnlen (file->text, PRINTED_HEAD_BYTES))
          : NULL;

  return head != NULL && strchr (head, ':') != NULL
         && g_regex_match_simple (PRINTED_ROW, head, G_REGEX_MULTILINE, 0);
}

static gboolean
add_printed_row (const GMatchInfo *match, guint line, SomnoDraft *draft, GError **error)
{
  g_autofree char *time = g_match_info_fetch (match, 1);
  g_autofree char *type = g_match_info_fetch (match, 2);
  g_autofree char *note = g_match_info_fetch (match, 3);
  g_autofree char *with_hours =
      g_strconcat (strchr (time, ':') == strrchr (time, ':') ? "0:" : "", time, NULL);
  SomnoTimestamp stamp;

  if (!somno_timestamp_parse (with_hours, SOMNO_SECOND, &stamp))
    return somno_draft_fail_time (draft, line, time, error);

  stamp.is_clock = time[0] == '[';
  stamp.order = SOMNO_DATE_ORDER_DAY_FIRST;
  if (note != NULL && *note != '\0')
    return *note == '#' || add_note (note, stamp, draft, error);

  if (stamp.is_clock || stamp.time > SOMNO_MAX_DURATION || strchr ("NA", *type) == NULL)
    return somno_draft_fail (draft, line, error, _ ("It marks heartbeats, not stages or minutes"));

  return add_minute (*type == 'A', stamp.time, draft, error);
}

static gboolean
read_printed (const SomnoScoringFile *file, SomnoDraft *draft, GError **error)
{
  g_autoptr (GRegex) regex = g_regex_new (PRINTED_ROW, 0, 0, NULL);
  g_auto (SomnoRowReader) reader = somno_row_reader_make (file->text, '\n');

  for (gboolean is_head = TRUE; somno_row_reader_next_data (&reader);)
    {
      const char *line = somno_row_reader_get (&reader, 0);
      g_autoptr (GMatchInfo) match = NULL;

      if (g_regex_match (regex, line, 0, &match))
        is_head = FALSE;
      else if (is_head)
        continue;
      else
        return somno_draft_fail_time (draft, reader.line, line, error);

      if (!add_printed_row (match, reader.line, draft, error))
        return FALSE;
    }

  return TRUE;
}

const SomnoFormat somno_format_rdann = { N_ ("WFDB annotations as text"), recognise_printed,
                                         read_printed };
