/* From a file's words to events, and to the families that it shows to have been scored. */

#include <glib/gi18n.h>

#include "core/base/somno-parse.h"
#include "core/base/somno-warning.h"
#include "core/exchange/somno-draft.h"
#include "core/exchange/somno-families.h"
#include "core/exchange/somno-vocabulary.h"
#include "core/recording/somno-derivation.h"
#include "core/scoring/somno-unknown.h"
#include "core/scoring/somno-validity.h"

/* What is not understood becomes a note with the file's own words. */
static char *
describe_event (const SomnoDraftEntry *entry, SomnoEventType *type)
{
  const SomnoMeaning *meaning = &entry->mapping->meaning;
  SomnoMeaning named;

  if (!entry->is_placed)
    {
      g_autofree char *clock = somno_time_format_clock (entry->start.time, 0, TRUE);

      *type = SOMNO_EVENT_NOTE;
      return g_strdup_printf ("%s (%s)", entry->words, clock);
    }

  *type = meaning->type;
  if (meaning->type == SOMNO_EVENT_POSITION)
    {
      if (meaning->position == SOMNO_POSITION_UNKNOWN && entry->text != NULL
          && somno_vocabulary_find_event (entry->text, 0, &named))
        meaning = &named;
      return g_strdup (somno_position_to_string (meaning->position));
    }

  if (meaning->setting[0] != '\0')
    return g_strdup (meaning->setting);
  if (!meaning->says_more || *entry->words == '\0')
    return g_strdup (entry->text);

  return entry->text != NULL ? g_strdup_printf ("%s: %s", entry->words, entry->text)
                             : g_strdup (entry->words);
}

/* An artifact without a channel covers them all, so "SpO2 artifact" would take the apneas in it out
 * of the AHI. Returns: (nullable): the sensor that its words name */
static char *
find_artifact_channel (const SomnoDraft *self, const SomnoDraftEntry *entry)
{
  g_autoptr (GArray) sensors = NULL;
  g_auto (GStrv) rest = NULL;
  g_autofree char *name = NULL;
  g_autofree char *folded = NULL;

  if (!entry->mapping->meaning.says_more)
    return NULL;

  rest = g_regex_split_simple ("[\\W_]*art[ei]fa(ct|kt|tt|t)[eos]?[\\W_]*", entry->words,
                               G_REGEX_CASELESS, 0);
  name = g_strstrip (g_strjoinv (" ", rest));
  folded = somno_parse_fold (name);

  /* These name a cause, which spoils every channel. */
  if (somno_parse_has_word (folded, "mov*|mouv*|*beweg*|muscle|noise|extern*")
      || (entry->mapping->is_told && somno_role_guess (name, "") == SOMNO_ROLE_OTHER))
    return NULL;

  if (somno_parse_has_word (folded, "resp|respirat*"))
    {
      g_free (name);
      name = g_strdup ("Airflow");
    }

  if (self->options.recording != NULL)
    sensors = somno_derivations_find (self->options.recording, somno_role_guess (name, ""));

  return g_strdup (sensors != NULL && sensors->len == 1
                       ? g_array_index (sensors, SomnoDerivation, 0).label
                       : name);
}

static void
add_event (SomnoDraft *self, const SomnoDraftEntry *entry)
{
  SomnoLabelState state = somno_mark_get_state (entry, SOMNO_LABEL_ACCEPTED);
  SomnoEventType type;
  g_autofree char *text = describe_event (entry, &type);
  g_autofree char *channel = g_strdup (entry->channel);
  g_autofree char *reasons = g_strdup (entry->reasons);
  SomnoEvent event;

  if (type == SOMNO_EVENT_NOTE && text != NULL && g_str_has_prefix (text, SOMNO_FAMILIES_NOTE)
      && somno_families_parse (text + strlen (SOMNO_FAMILIES_NOTE), self->import->scoring))
    {
      self->declares_families = TRUE;
      return;
    }

  if (type == SOMNO_EVENT_ARTIFACT && channel == NULL)
    channel = find_artifact_channel (self, entry);

  if (entry->mapping->meaning.kind == SOMNO_MEANING_UNKNOWN && reasons == NULL)
    {
      SomnoEventFamily families =
          somno_vocabulary_suspect (entry->words, somno_span_length (entry->span));

      entry->mapping->may_be |= families;
      reasons = families != 0 ? somno_unknown_make_reasons (families) : NULL;
    }

  /* What a file declares was written before anyone said what the name means. */
  if (entry->mapping->is_told && !somno_event_type_has (type, SOMNO_TRAIT_INCIDENTAL))
    self->import->scoring->scored_families |= somno_event_type_get_family (type);

  if (state == SOMNO_LABEL_PROPOSED)
    event = somno_event_make_proposal (type, entry->span, entry->confidence);
  else
    event = somno_event_make (type, entry->span);

  event.state = state;
  event.channel = channel;
  event.text = text;
  event.reasons = reasons;
  event.confidence = entry->confidence;
  event.value = entry->value;
  event.baseline = entry->baseline;
  if (type == SOMNO_EVENT_HYPOPNEA)
    event.hypopnea_kind = entry->hypopnea_kind ?: entry->mapping->meaning.hypopnea_kind;
  somno_scoring_add_event (self->import->scoring, &event);
}

/* Every mark is kept, and the indices go by the rules. The user should know where the two differ.
 */
static void
warn_of_doubts (SomnoDraft *self)
{
  const SomnoScoring *scoring = self->import->scoring;
  g_autoptr (SomnoValidEvents) valid = somno_valid_events_new (scoring, SOMNO_RULES_ADULT);
  g_autofree char *uncounted = somno_valid_events_describe (valid);
  const SomnoEvent *first_off = NULL;
  const SomnoEvent *last_on = NULL;

  if (uncounted != NULL)
    somno_warn (self->import->warnings, "%s", uncounted);

  for (guint i = 0; i < scoring->events->len; i++)
    {
      const SomnoEvent *event = somno_scoring_get_event (scoring, i);

      if (event->type == SOMNO_EVENT_LIGHTS_OFF && first_off == NULL)
        first_off = event;
      if (event->type == SOMNO_EVENT_LIGHTS_ON)
        last_on = event;
    }

  if (first_off != NULL && last_on != NULL && last_on->span.start < first_off->span.start)
    somno_warn (self->import->warnings,
                _ ("The lights go off only after they last go on. Check whether the two marks "
                   "were swapped."));
}

void
somno_draft_make_events (SomnoDraft *self, GPtrArray *entries)
{
  SomnoScoring *scoring = self->import->scoring;
  SomnoRecording *recording = self->options.recording;
  gboolean all_placed = TRUE;
  guint n_outside = 0;

  for (guint i = 0; i < entries->len; i++)
    {
      const SomnoDraftEntry *entry = entries->pdata[i];

      add_event (self, entry);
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

  warn_of_doubts (self);
  if (n_outside > 0)
    somno_warn (self->import->warnings,
                ngettext ("%u event lies outside the recording.",
                          "%u events lie outside the recording.", n_outside),
                n_outside);
}
