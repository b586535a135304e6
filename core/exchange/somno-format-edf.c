/* EDF+ and BDF+ annotations, in a recording or in a file of their own. We write an event as
 * "Name | text@@channel", of which the last part is EDF+'s own convention. */

#include "core/base/somno-file-kind.h"
#include "core/exchange/somno-edf-writer.h"
#include "core/exchange/somno-format.h"
#include "core/exchange/somno-vocabulary.h"

#include <glib/gi18n.h>
#include <string.h>

#define CHANNEL_MARK "@@"
#define TEXT_MARK " | "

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

static gboolean
read_scoring (const SomnoScoringFile *file, SomnoDraft *draft, GError **error)
{
  g_autoptr (SomnoRecording) recording = somno_recording_open_any (file->path, error);
  g_autoptr (GArray) annotations = NULL;
  SomnoStart start;

  if (recording == NULL)
    return FALSE;

  annotations = somno_recording_read_annotations (recording, draft->import->warnings, error);
  if (annotations == NULL)
    return FALSE;

  /* A recording's own faults are shown when it is opened. */
  if (somno_recording_get_n_channels (recording) == 0)
    somno_warn_all (draft->import->warnings, somno_recording_get_warnings (recording));

  start = somno_start_of_recording (recording);
  draft->start = somno_timestamp_from_start (&start);
  draft->length = somno_recording_get_duration (recording);

  for (guint i = 0; i < annotations->len; i++)
    {
      const SomnoAnnotation *piece = &g_array_index (annotations, SomnoAnnotation, i);
      g_autoptr (GString) words = g_string_new (piece->text);

      for (; i + 1 < annotations->len && g_str_has_suffix (piece->text, SOMNO_EDF_TO_BE_CONTINUED)
             && g_str_has_prefix (piece[1].text, SOMNO_EDF_CONTINUATION);
           i++, piece++)
        {
          g_string_truncate (words, words->len - strlen (SOMNO_EDF_TO_BE_CONTINUED));
          g_string_append (words, piece[1].text + strlen (SOMNO_EDF_CONTINUATION));
        }

      if (!add_annotation (draft, piece->span, words->str, error))
        return FALSE;
    }

  return TRUE;
}

static gboolean
reads_as_note (const char *text)
{
  SomnoEventMeaning meaning;
  SomnoStage stage;

  return g_unichar_isalnum (g_utf8_get_char (text)) && strchr (text, '|') == NULL
         && !somno_vocabulary_find_stage (text, FALSE, &stage)
         && !somno_vocabulary_find_event (text, 0, &meaning);
}

static char *
name_event (const SomnoEvent *event)
{
  GString *words = g_string_new (NULL);
  const char *text = event->text != NULL ? event->text : "";

  if (event->type != SOMNO_EVENT_NOTE || !reads_as_note (text))
    {
      g_string_append (words, somno_event_type_to_string (event->type));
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
