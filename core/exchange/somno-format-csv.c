/* Our own three tables. Columns past the fixed ones appear only when they have something to say. */

#include "core/base/somno-csv.h"
#include "core/exchange/somno-families.h"
#include "core/exchange/somno-format.h"
#include "core/scoring/somno-links.h"

#include <glib/gi18n.h>

#define PROBABILITY_STEPS 1e6

static gboolean
has_probabilities (const SomnoEpoch *epoch)
{
  for (guint i = 0; i < SOMNO_N_STAGES; i++)
    if (epoch->probability[i] * PROBABILITY_STEPS >= 1)
      return TRUE;

  return FALSE;
}

/* Without a state column, a label with a probability is a proposal and any other is a person's. */
static gboolean
state_is_implied (SomnoLabelState state, gboolean has_probability)
{
  return state == (has_probability ? SOMNO_LABEL_PROPOSED : SOMNO_LABEL_ACCEPTED);
}

void
somno_format_write_stages (const SomnoScoring *scoring, GString *csv)
{
  gboolean with_probabilities = FALSE;
  gboolean with_states = FALSE;

  for (guint i = 0; i < scoring->epochs->len; i++)
    {
      const SomnoEpoch *epoch = somno_scoring_get_epoch (scoring, i);

      with_probabilities |= has_probabilities (epoch);
      with_states |= (epoch->stage != SOMNO_STAGE_UNSCORED || has_probabilities (epoch))
                     && !state_is_implied (epoch->state, has_probabilities (epoch));
    }

  g_string_append_printf (csv, "epoch,onset_s,stage%s%s\n",
                          with_probabilities ? ",p_w,p_n1,p_n2,p_n3,p_r" : "",
                          with_states ? ",state" : "");

  for (guint i = 0; i < scoring->epochs->len; i++)
    {
      const SomnoEpoch *epoch = somno_scoring_get_epoch (scoring, i);

      somno_csv_add_number (csv, i + 1);
      somno_csv_add_number (csv, somno_time_to_s (somno_scoring_get_epoch_span (scoring, i).start));
      somno_csv_add_text (csv, somno_stage_to_string (epoch->stage));
      for (guint stage = 0; with_probabilities && stage < SOMNO_N_STAGES; stage++)
        somno_csv_add_number (csv, has_probabilities (epoch) ? epoch->probability[stage] : NAN);
      if (with_states)
        somno_csv_add_text (csv, somno_mark_name_state (epoch->state));
      somno_csv_end_row (csv);
    }
}

/* The last column has no cells: its name says what was scored, even in a table with no rows. */
void
somno_format_write_events (const SomnoScoring *scoring, GString *csv)
{
  g_autofree char *declaration = somno_families_declare (scoring);
  g_autoptr (GArray) links = somno_links_find (scoring);
  guint n_linked = 0;

  g_string_append_printf (
      csv,
      "onset_s,duration_s,type,channel,confidence,text,state,fall_pct,baseline,reasons,"
      "hypopnea_kind,linked_fall_pct,linked_nadir_s,linked_arousal_s,%s\n",
      declaration);

  for (guint i = 0; i < scoring->events->len; i++)
    {
      const SomnoEvent *event = somno_scoring_get_event (scoring, i);
      SomnoLink link = { event };

      if (n_linked < links->len && g_array_index (links, SomnoLink, n_linked).event == event)
        link = g_array_index (links, SomnoLink, n_linked++);
      if (!somno_event_counts (event))
        continue;

      somno_csv_add_number (csv, somno_time_to_s (event->span.start));
      somno_csv_add_number (csv, somno_time_to_s (somno_span_length (event->span)));
      somno_csv_add_text (csv, somno_event_type_to_string (event->type));
      somno_csv_add_text (csv, event->channel);
      somno_csv_add_number (csv, event->confidence);
      somno_csv_add_text (csv, event->text);
      somno_csv_add_text (csv, somno_mark_name_state (event->state));
      somno_csv_add_number (csv, event->value);
      somno_csv_add_number (csv, event->baseline);
      somno_csv_add_text (csv, event->reasons);
      somno_csv_add_text (csv, somno_hypopnea_kind_to_string (event->hypopnea_kind));
      somno_csv_add_number (csv, link.desaturation != NULL ? link.desaturation->value : NAN);
      somno_csv_add_number (
          csv, link.desaturation != NULL ? somno_time_to_s (link.desaturation->span.end) : NAN);
      somno_csv_add_number (csv, link.arousal != NULL ? somno_time_to_s (link.arousal->span.start)
                                                      : NAN);
      somno_csv_add_text (csv, NULL);
      somno_csv_end_row (csv);
    }
}

void
somno_format_write_minutes (const SomnoScoring *scoring, GString *csv)
{
  gboolean with_states = FALSE;

  for (guint i = 0; i < scoring->minutes->len; i++)
    {
      const SomnoMinute *minute = somno_scoring_get_minute (scoring, i);

      with_states |=
          minute->apnea >= 0 && !state_is_implied (minute->state, !isnan (minute->probability));
    }

  g_string_append_printf (csv, "minute,onset_s,apnea,p_apnea%s\n", with_states ? ",state" : "");

  for (guint i = 0; i < scoring->minutes->len; i++)
    {
      const SomnoMinute *minute = somno_scoring_get_minute (scoring, i);

      somno_csv_add_number (csv, i + 1);
      somno_csv_add_number (csv, somno_time_to_s (i * SOMNO_MINUTE));
      somno_csv_add_number (csv, minute->apnea >= 0 ? (double) minute->apnea : NAN);
      somno_csv_add_number (csv, minute->probability);
      if (with_states)
        somno_csv_add_text (csv, somno_mark_name_state (minute->state));
      somno_csv_end_row (csv);
    }
}

static gboolean
recognise (const SomnoScoringFile *file)
{
  return somno_columns_match (file->columns, "onset s", NULL);
}

const SomnoFormat somno_format_csv = { N_ ("Somnoscore CSV"), recognise, somno_format_read_table };
