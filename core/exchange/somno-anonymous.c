#include "core/exchange/somno-anonymous.h"

#include "core/recording/somno-label.h"

/* So few people are older that an age would point to one. */
#define OLDEST_AGE 90

#define ELECTRODE "(?:(?:fp|af|ft|fc|tp|cp|po|[fctpo])(?:z|10|[1-9])|[mae][12]|[lr]oc)"
#define SENSOR                                                                                     \
  "(?:eeg|eog|[lr]eog|emg|ecg|ekg|psg|ref|reference|avg|chin|submental|[lr]?leg|legs|lat|rat|tib|" \
  "left|right|lefteye|righteye|[lrx]|horizontal|snore|snoring|sound|mic|resp|oro|nasal|oronasal|"  \
  "thermal|therm|thermistor|pressure|pres|cannula|ptaf|[cp]?flow|airflow|c?pap|[ie]pap|leak|"      \
  "thorax|thor|chest|ribcage|abdomen|abdo?|effort|res|sum|spo|sao|etco|tcco|co|pulse|hr|pr|heart|" \
  "rate|pleth|ppg|position|pos|body|bodypos|light|temp|rectal|event|marker|other|i{1,3})"

/* One number at most, so that no date or patient number can be spelt. */
#define WORD "(?:" ELECTRODE "{1,2}|" SENSOR "\\d?)"
#define GAP "[ _:/()-]"
#define LABEL_PATTERN "^(?:" WORD "(?:" GAP "+|\\z))*(?:\\d{1,2})?\\z"

#define UNIT_PATTERN                                                                                \
  "^(?:[nuµμm]?v|%|bpm|1/min|hz|m?s|db|deg|°|(?:deg ?|°)c|(?:cm|mm) ?(?:h2o|hg)|[hk]?pa|m?bar|" \
  "m?l(?:/s|/min|pm)?|k?(?:ohm|Ω)|lux|g|a\\.?u\\.?)\\z"

/* A pressure in cmH2O, or the two of a bilevel device. */
#define PRESSURE_PATTERN "^\\d{1,2}(?:\\.\\d{1,2})?(?:/\\d{1,2}(?:\\.\\d{1,2})?)?\\z"

static gboolean
is_listed (const char *pattern, const char *text)
{
  return text != NULL && g_utf8_validate (text, -1, NULL)
         && g_regex_match_simple (pattern, text, G_REGEX_CASELESS, 0);
}

/* What is made up here is read as the same role, electrodes and side again. */
static char *
make_label (const char *label, SomnoRole role)
{
  static const char *const sides[] = {
    [SOMNO_SIDE_LEFT] = " L", [SOMNO_SIDE_RIGHT] = " R", [SOMNO_SIDE_NONE] = ""
  };
  SomnoLead lead = somno_label_parse (label);

  if (is_listed (LABEL_PATTERN, label))
    return g_strdup (label);

  if (lead.active.role == role && role != SOMNO_ROLE_OTHER)
    return lead.reference.name[0] == '\0'
               ? g_strdup (lead.active.name)
               : g_strjoin ("-", (lead.inverted ? &lead.reference : &lead.active)->name,
                            (lead.inverted ? &lead.active : &lead.reference)->name, NULL);

  return g_strdelimit (g_strconcat (somno_role_to_string (role), sides[lead.side], NULL), "_", ' ');
}

GStrv
somno_anonymous_labels (SomnoRecording *recording)
{
  guint n_channels = somno_recording_get_n_channels (recording);
  GStrv labels = g_new0 (char *, n_channels + 1);

  for (guint i = 0; i < n_channels; i++)
    {
      const SomnoChannel *channel = somno_recording_get_channel (recording, i);
      g_autofree char *label = make_label (channel->meaning, channel->role);

      labels[i] = g_strv_contains ((const char *const *) labels, label)
                      ? g_strdup_printf ("%s %u", label, i + 1)
                      : g_steal_pointer (&label);
    }

  return labels;
}

const char *
somno_anonymous_unit (const char *unit)
{
  return is_listed (UNIT_PATTERN, unit) ? unit : "";
}

const char *
somno_anonymous_sex (const char *sex)
{
  return is_listed ("^(?:[fmx]|female|male)\\z", sex) ? sex : "";
}

int
somno_anonymous_age (int age)
{
  return MIN (age, OLDEST_AGE);
}

/* An artifact without a channel covers them all, so a channel is renamed and never left out. */
static char *
rename_channel (GHashTable *renamed, const char *label)
{
  if (label != NULL && !g_hash_table_contains (renamed, label))
    g_hash_table_insert (renamed, (gpointer) label,
                         make_label (label, somno_role_guess (label, "")));

  return label != NULL ? g_hash_table_lookup (renamed, label) : NULL;
}

static const char *
get_text (const SomnoEvent *event)
{
  if (event->type == SOMNO_EVENT_POSITION)
    return somno_position_to_string (somno_position_from_string (event->text));

  return g_str_equal (somno_event_type_to_string (event->type), "pressure")
                 && is_listed (PRESSURE_PATTERN, event->text)
             ? event->text
             : NULL;
}

SomnoScoring *
somno_anonymous_scoring (const SomnoScoring *scoring, SomnoRecording *recording)
{
  SomnoScoring *copy = somno_scoring_new (scoring->author_kind, "");
  g_autoptr (GHashTable) renamed = g_hash_table_new_full (g_str_hash, g_str_equal, NULL, g_free);
  g_auto (GStrv) labels = recording != NULL ? somno_anonymous_labels (recording) : NULL;

  for (guint i = 0; labels != NULL && labels[i] != NULL; i++)
    g_hash_table_insert (renamed, somno_recording_get_channel (recording, i)->label,
                         g_strdup (labels[i]));

  copy->scored_families = scoring->scored_families;
  copy->hypopnea_rule = scoring->hypopnea_rule;
  copy->origin = scoring->origin;
  g_array_append_vals (copy->epochs, scoring->epochs->data, scoring->epochs->len);
  g_array_append_vals (copy->minutes, scoring->minutes->data, scoring->minutes->len);

  for (guint i = 0; i < scoring->events->len; i++)
    {
      const SomnoEvent *event = somno_scoring_get_event (scoring, i);
      const SomnoEvent kept = {
        .id = event->id,
        .type = event->type,
        .span = event->span,
        .state = event->state,
        .near_miss = event->near_miss,
        .channel = rename_channel (renamed, event->channel),
        .text = (char *) get_text (event),
        .confidence = event->confidence,
        .value = event->value,
        .baseline = event->baseline,
        .hypopnea_kind = event->hypopnea_kind,
        .unconfirmed = event->unconfirmed,
      };

      somno_scoring_add_event (copy, &kept);
    }

  return copy;
}
