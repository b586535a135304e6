/* From a file's words to events, and to the families that it shows to have been scored. */

#include <glib/gi18n.h>

#include "core/base/somno-parse.h"
#include "core/base/somno-warning.h"
#include "core/exchange/somno-draft.h"
#include "core/exchange/somno-families.h"
#include "core/exchange/somno-vocabulary.h"
#include "core/recording/somno-derivation.h"

#define SHORTEST_RESPIRATORY_EVENT (10 * SOMNO_SECOND)

/* What is not understood becomes a note with the file's own words. */
static char *
describe_event (const SomnoDraftEntry *entry, SomnoEventType *type)
{
  SomnoEventMeaning meaning;
  SomnoEventMeaning named;

  if (!entry->is_placed)
    {
      g_autofree char *clock = somno_time_format_clock (entry->start.time, 0, TRUE);

      *type = SOMNO_EVENT_NOTE;
      return g_strdup_printf ("%s (%s)", entry->words, clock);
    }

  if (!somno_vocabulary_find_event (entry->words, somno_span_length (entry->span), &meaning))
    meaning.says_more = *entry->words != '\0';

  *type = meaning.type;
  if (meaning.type == SOMNO_EVENT_POSITION)
    {
      if (entry->text != NULL && somno_vocabulary_find_event (entry->text, 0, &named)
          && meaning.position == SOMNO_POSITION_UNKNOWN)
        meaning.position = named.position;
      return g_strdup (somno_position_to_string (meaning.position));
    }

  if (meaning.says_more && entry->text != NULL)
    return g_strdup_printf ("%s: %s", entry->words, entry->text);

  return g_strdup (meaning.says_more ? entry->words : entry->text);
}

/* An artifact without a channel covers them all, so "SpO2 artifact" would take the apneas in it out
 * of the AHI. Returns: (nullable): the sensor that its words name */
static char *
find_artifact_channel (const SomnoDraft *self, const SomnoDraftEntry *entry)
{
  g_autoptr (GArray) sensors = NULL;
  g_auto (GStrv) rest = NULL;
  g_autofree char *name = NULL;
  SomnoEventMeaning meaning;

  if (!somno_vocabulary_find_event (entry->words, 0, &meaning) || !meaning.says_more)
    return NULL;

  rest = g_regex_split_simple ("[\\W_]*art[ei]fa[ck]to?[\\W_]*", entry->words, G_REGEX_CASELESS, 0);
  name = g_strstrip (g_strjoinv (" ", rest));
  if (self->options.recording != NULL)
    sensors = somno_derivations_find (self->options.recording, somno_role_guess (name, ""));

  return g_strdup (sensors != NULL && sensors->len == 1
                       ? g_array_index (sensors, SomnoDerivation, 0).label
                       : name);
}

static SomnoEventType
add_event (SomnoDraft *self, const SomnoDraftEntry *entry)
{
  SomnoLabelState state = somno_mark_get_state (entry, SOMNO_LABEL_ACCEPTED);
  SomnoEventType type;
  g_autofree char *text = describe_event (entry, &type);
  g_autofree char *channel = g_strdup (entry->channel);
  SomnoEvent event;

  if (type == SOMNO_EVENT_NOTE && text != NULL && g_str_has_prefix (text, SOMNO_FAMILIES_NOTE)
      && somno_families_parse (text + strlen (SOMNO_FAMILIES_NOTE), self->import->scoring))
    {
      self->declares_families = TRUE;
      return type;
    }

  if (type == SOMNO_EVENT_ARTIFACT && channel == NULL)
    channel = find_artifact_channel (self, entry);

  if (state == SOMNO_LABEL_PROPOSED)
    event = somno_event_make_proposal (type, entry->span, entry->confidence);
  else
    event = somno_event_make (type, entry->span);

  event.state = state;
  event.channel = channel;
  event.text = text;
  event.reasons = (char *) entry->reasons;
  event.confidence = entry->confidence;
  event.value = entry->value;
  event.baseline = entry->baseline;
  if (type == SOMNO_EVENT_HYPOPNEA)
    event.hypopnea_kind = entry->hypopnea_kind;
  somno_scoring_add_event (self->import->scoring, &event);
  somno_draft_count_mapping (self, (SomnoMapping){ (char *) entry->words, .type = type });
  return type;
}

/* In some of the NSRR's cohorts, "Unsure" is a hypopnea. */
static gboolean
may_be_respiratory (const SomnoDraftEntry *entry)
{
  g_autofree char *folded = somno_parse_fold (entry->words);

  return somno_span_length (entry->span) >= SHORTEST_RESPIRATORY_EVENT
         && somno_parse_has_word (folded, "*apnea*|*apnoe*|*apnee*|*hypopn*|unsure");
}

static void
warn_of_doubtful (SomnoDraft *self, const GPtrArray *doubtful)
{
  if (doubtful->len > 0)
    somno_warn (
        self->import->warnings,
        ngettext (
            "%u event, “%s”, may be an apnea or a hypopnea, but its name is not known. It was kept as a note, and is not in the AHI.",
            "%u events, such as “%s”, may be apneas or hypopneas, but their names are not known. They were kept as notes, and are not in the AHI.",
            doubtful->len),
        doubtful->len, (const char *) doubtful->pdata[0]);
}

void
somno_draft_make_events (SomnoDraft *self, GPtrArray *entries)
{
  g_autoptr (GPtrArray) doubtful = g_ptr_array_new ();
  SomnoScoring *scoring = self->import->scoring;
  SomnoRecording *recording = self->options.recording;
  gboolean all_placed = TRUE;
  guint n_outside = 0;

  for (guint i = 0; i < entries->len; i++)
    {
      const SomnoDraftEntry *entry = entries->pdata[i];

      if (add_event (self, entry) == SOMNO_EVENT_NOTE && may_be_respiratory (entry))
        g_ptr_array_add (doubtful, (char *) entry->words);
      all_placed &= entry->is_placed;
      n_outside +=
          recording != NULL
          && (entry->span.end < 0 || entry->span.start > somno_recording_get_duration (recording));
    }

  /* An index from some of the events would be too low. */
  if (!all_placed)
    scoring->scored_families = 0;
  else if (!self->declares_families)
    scoring->scored_families |= somno_families_infer (scoring);

  warn_of_doubtful (self, doubtful);
  if (n_outside > 0)
    somno_warn (self->import->warnings,
                ngettext ("%u event lies outside the recording.",
                          "%u events lie outside the recording.", n_outside),
                n_outside);
}
