/* EDF+ and BDF+ annotations, in a recording or in a file of their own. We write an event as
 * "Name | text@@channel", of which the last part is EDF+'s own convention. */

#include "core/base/somno-file-kind.h"
#include "core/exchange/somno-answers.h"
#include "core/exchange/somno-format.h"
#include "core/scoring/somno-unknown.h"

#include <glib/gi18n.h>
#include <string.h>

#define CHANNEL_MARK "@@"
#define TEXT_MARK " | "
#define RESMED_USUAL_LENGTH (10 * SOMNO_SECOND)

/* Our first release cut a long text into pieces, joined by these. */
#define TO_BE_CONTINUED "\\"
#define CONTINUATION "(cont.)"

static gboolean
recognise (const SomnoScoringFile *file)
{
  return somno_file_starts_like_edf (file->bytes, file->size);
}

static gboolean
add_annotation (SomnoDraft *draft, SomnoSpan span, char *words, GError **error)
{
  SomnoDraftEntry entry =
      somno_mark_make (SOMNO_ENTRY_EITHER, words, span.start, somno_span_length (span));
  char *channel = g_strrstr (words, CHANNEL_MARK);
  char *text;

  if (channel != NULL)
    {
      *channel = '\0';
      entry.channel = g_strstrip (channel + strlen (CHANNEL_MARK));
    }

  text = strstr (words, TEXT_MARK);
  if (text != NULL)
    {
      *text = '\0';
      entry.text = text + strlen (TEXT_MARK);
    }

  return somno_draft_add (draft, &entry, error);
}

gboolean
somno_format_read_annotations (SomnoRecording *recording, SomnoDraft *draft, GError **error)
{
  g_autoptr (GArray) annotations =
      somno_recording_read_annotations (recording, draft->import->warnings, error);
  SomnoStart start = somno_start_of_recording (recording);

  draft->start = somno_timestamp_from_start (&start);
  draft->length = somno_recording_get_duration (recording);
  draft->is_recording = somno_recording_get_n_channels (recording) > 0;

  for (guint i = 0; annotations != NULL && i < annotations->len; i++)
    {
      const SomnoAnnotation *piece = &g_array_index (annotations, SomnoAnnotation, i);
      g_autoptr (GString) words = g_string_new (piece->text);

      for (; i + 1 < annotations->len && g_str_has_suffix (piece->text, TO_BE_CONTINUED)
             && g_str_has_prefix (piece[1].text, CONTINUATION);
           i++, piece++)
        {
          g_string_truncate (words, words->len - strlen (TO_BE_CONTINUED));
          g_string_append (words, piece[1].text + strlen (CONTINUATION));
        }

      if (!add_annotation (draft, piece->span, words->str, error))
        return FALSE;
    }

  return annotations != NULL;
}

/* The first Sleep-EDF, from before EDF+, has the stage's number as a signal. */
static gboolean
read_stage_signal (SomnoRecording *recording, guint index, SomnoDraft *draft, GError **error)
{
  double rate_hz = somno_recording_get_channel (recording, index)->rate_hz;
  double step_s = MAX (1 / rate_hz, 1);
  gsize n_steps = (gsize) llround (somno_time_to_s (draft->length) / step_s);
  SomnoTime step = somno_time_from_s (step_s);
  float previous = NAN;

  for (gsize i = 0; i < n_steps; i++)
    {
      char code[G_ASCII_DTOSTR_BUF_SIZE] = "";
      SomnoDraftEntry entry = somno_mark_make (SOMNO_ENTRY_STAGE, code, (SomnoTime) i * step, step);
      float value;

      if (!somno_recording_read (recording, index, (gint64) (((double) i + 0.5) * step_s * rate_hz),
                                 1, &value, error))
        return FALSE;

      if (!isnan (value))
        g_ascii_formatd (code, sizeof code, "%g", roundf (value) + 0.0);
      if (roundf (value) == previous && step < SOMNO_EPOCH)
        somno_draft_get_entry (draft, draft->entries->len - 1)->length += step;
      else if (!somno_draft_add (draft, &entry, error))
        return FALSE;
      previous = roundf (value);
    }

  return TRUE;
}

static int
find_stage_signal (SomnoRecording *recording, const SomnoDraft *draft)
{
  SomnoStage stage;

  for (guint i = 0; i < draft->entries->len; i++)
    if (somno_vocabulary_find_stage (somno_draft_get_entry (draft, i)->words, FALSE, &stage))
      return -1;

  for (guint i = 0; i < somno_recording_get_n_channels (recording); i++)
    if (somno_recording_get_channel (recording, i)->usable
        && somno_columns_names_stages (somno_recording_get_channel (recording, i)->label))
      return (int) i;

  return -1;
}

static gboolean
is_from_resmed (const SomnoScoringFile *file, const SomnoDraft *draft)
{
  return !draft->is_recording && draft->entries->len > 0
         && g_str_equal (somno_draft_get_entry (draft, 0)->words, "Recording starts")
         && (memmem (file->bytes, file->size, "SRN=", 4) != NULL
             || memmem (file->bytes, file->size, "EDF+D", 5) != NULL);
}

/* A ResMed device stamps an event when it ends, and gives some no length. It has no EEG, and what
 * it calls an arousal is its estimate of a RERA. Cheyne-Stokes breathing has a start and an end. */
static void
mend_resmed (const SomnoScoringFile *file, SomnoDraft *draft)
{
  static const char *const answers[] = { "Arousal=rera", "CSR Start=cheyne_stokes",
                                         "CSR End=ignore", NULL };
  SomnoDraftEntry *open = NULL;

  draft->answers = answers;
  draft->import->format = _ ("ResMed events");
  if (strcasestr (file->path, "_EVE.") != NULL)
    draft->import->scoring->scored_families |= SOMNO_FAMILY_BREATHING;

  for (guint i = 1; i < draft->entries->len; i++)
    {
      SomnoDraftEntry *entry = somno_draft_get_entry (draft, i);

      if (g_str_equal (entry->words, "CSR Start"))
        open = entry;
      else if (g_str_equal (entry->words, "CSR End") && open != NULL)
        {
          open->extent = SOMNO_ENTRY_UNTIL_END;
          open->end = entry->start;
          open = NULL;
        }
      else if (strcasestr (entry->words, "pnea") != NULL || g_str_equal (entry->words, "Arousal"))
        {
          if (entry->length == 0)
            somno_warn (draft->import->warnings,
                        _ ("The device gives some events no length. They were given 10 s."));
          entry->length = entry->length > 0 ? entry->length : RESMED_USUAL_LENGTH;
          entry->extent = SOMNO_ENTRY_FOR_LENGTH;
          entry->start.time -= entry->length;
        }
    }
}

static gboolean
read_scoring (const SomnoScoringFile *file, SomnoDraft *draft, GError **error)
{
  g_autoptr (SomnoRecording) recording = somno_recording_open_any (file->path, error);
  int signal;

  if (recording == NULL || !somno_format_read_annotations (recording, draft, error))
    return FALSE;

  /* A recording's own faults are shown when it is opened. */
  if (!draft->is_recording)
    somno_warn_all (draft->import->warnings, somno_recording_get_warnings (recording));
  if (is_from_resmed (file, draft))
    mend_resmed (file, draft);

  signal = find_stage_signal (recording, draft);
  if (signal >= 0)
    draft->import->format = _ ("Stages as an EDF signal");
  return signal < 0 || read_stage_signal (recording, signal, draft, error);
}

/* A note goes without "Note |" if it will be read as one again. One with a length would be taken
 * for an event of unknown name, unless it is that. */
static gboolean
reads_as_note (const SomnoEvent *event, const char *text)
{
  SomnoMeaning meaning;
  SomnoStage stage;

  return g_unichar_isalpha (g_utf8_get_char (text)) && strpbrk (text, "|:%") == NULL
         && !somno_vocabulary_find_stage (text, somno_unknown_get_families (event) == 0, &stage)
         && !somno_vocabulary_is_vague_sleep (text, FALSE)
         && !somno_vocabulary_find_event (text, 0, &meaning)
         && (somno_unknown_get_families (event) != 0
             || somno_vocabulary_suspect (text, somno_span_length (event->span)) == 0);
}

/* Where the standard texts of EDF+ are not just our names with spaces. */
static const char *
get_standard_text (const SomnoEvent *event)
{
  static const char *const texts[][2] = {
    { "arousal", "EEG arousal" },
    { "leg_movement", "Limb movement" },
    { "rera", "RERA" },
    { "cheyne_stokes", "CS breathing" },
    { "periodic_breathing", "Periodic respiration" },
    { "wide_complex_tachycardia", "WC tachycardia" },
    { "narrow_complex_tachycardia", "NC tachycardia" },
  };
  const SomnoMeaning meaning = { SOMNO_MEANING_EVENT, .type = event->type,
                                 .hypopnea_kind = event->hypopnea_kind };
  const char *name = somno_meaning_to_string (&meaning);

  for (guint i = 0; i < G_N_ELEMENTS (texts); i++)
    if (g_str_equal (name, texts[i][0]))
      return texts[i][1];

  return name;
}

static char *
name_event (const SomnoEvent *event)
{
  GString *words = g_string_new (NULL);
  const char *text = event->text != NULL ? event->text : "";

  if (event->type != SOMNO_EVENT_NOTE || !reads_as_note (event, text))
    {
      g_string_append (words, get_standard_text (event));
      g_strdelimit (words->str, "_", ' ');
      words->str[0] = g_ascii_toupper (words->str[0]);
      g_string_append (words, *text != '\0' ? TEXT_MARK : "");
    }

  g_string_append (words, text);
  if (event->channel != NULL || strstr (text, CHANNEL_MARK) != NULL)
    g_string_append_printf (words, CHANNEL_MARK "%s", event->channel != NULL ? event->channel : "");

  return g_string_free (words, FALSE);
}

static void
add_row (const SomnoRow *row, gpointer annotations)
{
  SomnoAnnotation annotation = { row->span };

  if (row->event != NULL)
    annotation.text = name_event (row->event);
  else
    annotation.text = g_strconcat ("Sleep stage ", somno_stage_to_string (row->stage), NULL);

  g_array_append_val (annotations, annotation);
}

GArray *
somno_format_make_annotations (const SomnoScoring *scoring)
{
  GArray *annotations = somno_annotation_array_new ();

  somno_format_for_each_row (scoring, FALSE, add_row, annotations);
  return annotations;
}

const SomnoFormat somno_format_edf = { N_ ("EDF+ annotations"), recognise, read_scoring };
