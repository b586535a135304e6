/* Epochs, minutes and events as rows. A scoring and the log hold them in the same columns, so one
 * function writes each kind to either: ?1 is the owner, ?2 the number and ?3 the side of a change.
 * A blank label has no row. */

#include "core/library/somno-labels.h"

/* Over a year of epochs; a number beyond it is damage, and must not size an array. */
#define MOST_LABELS 2000000

#define EPOCH_VALUES "?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12)"
#define MINUTE_VALUES "?4, ?5, ?6, ?7, ?8)"
#define EVENT_VALUES                                                                               \
  "?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12, ?13, ?14, ?15, ?16, ?17, ?18, ?19, ?20, ?21)"

static const char insert_epoch[] = "INSERT INTO epochs VALUES (?1, ?2, " EPOCH_VALUES;
static const char insert_minute[] = "INSERT INTO minutes VALUES (?1, ?2, " MINUTE_VALUES;
static const char insert_event[] = "INSERT INTO events VALUES (?1, " EVENT_VALUES;
static const char log_epoch[] = "INSERT INTO edit_epochs VALUES (?1, ?2, ?3, " EPOCH_VALUES;
static const char log_minute[] = "INSERT INTO edit_minutes VALUES (?1, ?2, ?3, " MINUTE_VALUES;
static const char log_event[] = "INSERT INTO edit_events VALUES (?1, ?2, ?3, " EVENT_VALUES;

static void
write_epoch (SomnoTransaction *transaction, const char *sql, gint64 owner, guint number,
             gboolean is_new, const SomnoEpoch *epoch)
{
  const float *p = epoch->probability;

  if (epoch->stage != SOMNO_STAGE_UNSCORED || epoch->state != SOMNO_LABEL_PROPOSED)
    somno_sql_run (transaction, sql, "liiiiiiddddd", owner, number, is_new, epoch->stage,
                   epoch->proposed, epoch->state, epoch->bulk, p[0], p[1], p[2], p[3], p[4]);
}

static void
read_epoch (SomnoRows *rows, SomnoEpoch *epoch)
{
  epoch->stage = somno_rows_ranged (rows, SOMNO_STAGE_UNSCORED, SOMNO_STAGE_R);
  epoch->proposed = somno_rows_ranged (rows, SOMNO_STAGE_UNSCORED, SOMNO_STAGE_R);
  epoch->state = somno_rows_ranged (rows, 0, SOMNO_LABEL_REJECTED);
  epoch->bulk = somno_rows_ranged (rows, 0, SOMNO_BULK_SEEN);
  for (guint stage = 0; stage < SOMNO_N_STAGES; stage++)
    epoch->probability[stage] = (float) somno_rows_real (rows);
}

static void
write_minute (SomnoTransaction *transaction, const char *sql, gint64 owner, guint number,
              gboolean is_new, const SomnoMinute *minute)
{
  if (minute->apnea >= 0 || minute->state != SOMNO_LABEL_PROPOSED)
    somno_sql_run (transaction, sql, "liiiiiid", owner, number, is_new, minute->apnea,
                   minute->proposed, minute->state, minute->bulk, minute->probability);
}

static void
read_minute (SomnoRows *rows, SomnoMinute *minute)
{
  minute->apnea = somno_rows_ranged (rows, -1, 1);
  minute->proposed = somno_rows_ranged (rows, -1, 1);
  minute->state = somno_rows_ranged (rows, 0, SOMNO_LABEL_REJECTED);
  minute->bulk = somno_rows_ranged (rows, 0, SOMNO_BULK_SEEN);
  minute->probability = (float) somno_rows_real (rows);
}

static void
write_event (SomnoTransaction *transaction, const char *sql, gint64 owner, guint number,
             gboolean is_new, const SomnoEvent *event)
{
  if (event->id != 0)
    somno_sql_run (transaction, sql, "liilslliiisssdddsllsi", owner, number, is_new, event->id,
                   somno_event_type_to_string (event->type), event->span.start, event->span.end,
                   event->state, event->bulk, event->near_miss, event->channel, event->text,
                   event->reasons, event->confidence, event->value, event->baseline,
                   event->was_proposed ? somno_event_type_to_string (event->proposed_type) : NULL,
                   event->proposed_span.start, event->proposed_span.end,
                   somno_hypopnea_kind_to_string (event->hypopnea_kind), event->unconfirmed);
}

static void
read_event (SomnoRows *rows, SomnoEvent *event)
{
  event->id = somno_rows_int (rows);
  if (!somno_event_type_from_string (somno_rows_text (rows), &event->type))
    event->type = SOMNO_EVENT_NOTE;
  event->span.start = somno_rows_int (rows);
  event->span.end = somno_rows_int (rows);
  event->state = somno_rows_ranged (rows, 0, SOMNO_LABEL_REJECTED);
  event->bulk = somno_rows_ranged (rows, 0, SOMNO_BULK_SEEN);
  event->near_miss = somno_rows_int (rows) != 0;
  event->channel = g_strdup (somno_rows_text (rows));
  event->text = g_strdup (somno_rows_text (rows));
  event->reasons = g_strdup (somno_rows_text (rows));
  event->confidence = somno_rows_real (rows);
  event->value = somno_rows_real (rows);
  event->baseline = somno_rows_real (rows);
  event->was_proposed =
      somno_event_type_from_string (somno_rows_text (rows), &event->proposed_type);
  event->proposed_span.start = somno_rows_int (rows);
  event->proposed_span.end = somno_rows_int (rows);
  event->hypopnea_kind = somno_hypopnea_kind_from_string (somno_rows_text (rows));
  event->unconfirmed = somno_rows_int (rows) != 0;
}

static void
read_outline (SomnoRows *rows, SomnoOutline *outline)
{
  outline->proposed_by = g_strdup (somno_rows_text (rows));
  outline->scored_families = (SomnoEventFamily) somno_rows_int (rows);
  outline->hypopnea_rule = somno_rows_ranged (rows, 0, SOMNO_HYPOPNEA_RULE_FLOW_ONLY);
  outline->origin = somno_rows_int (rows);
  outline->n_epochs = somno_rows_ranged (rows, 0, MOST_LABELS);
  outline->n_minutes = somno_rows_ranged (rows, 0, MOST_LABELS);
}

void
somno_labels_insert (SomnoTransaction *transaction, gint64 scoring_id, const SomnoScoring *scoring)
{
  for (guint i = 0; i < scoring->epochs->len; i++)
    write_epoch (transaction, insert_epoch, scoring_id, i, TRUE,
                 somno_scoring_get_epoch (scoring, i));
  for (guint i = 0; i < scoring->minutes->len; i++)
    write_minute (transaction, insert_minute, scoring_id, i, TRUE,
                  somno_scoring_get_minute (scoring, i));
  for (guint i = 0; i < scoring->events->len; i++)
    write_event (transaction, insert_event, scoring_id, i, TRUE,
                 somno_scoring_get_event (scoring, i));
}

/* Goes to the next row, and past its first column, which names its owner. */
static gboolean
next_of_owner (SomnoRows *rows)
{
  return somno_rows_next (rows) && somno_rows_int (rows) != 0;
}

void
somno_labels_read (SomnoTransaction *transaction, gint64 scoring_id, SomnoScoring *scoring)
{
  g_autoptr (SomnoRows) outlines =
      somno_sql_query (transaction,
                       "SELECT proposed_by, scored_families, hypopnea_rule, origin_us, n_epochs,"
                       " n_minutes, last_event_id FROM scorings WHERE id = ?",
                       "l", scoring_id);
  g_autoptr (SomnoRows) epochs =
      somno_sql_query (transaction, "SELECT * FROM epochs WHERE scoring_id = ?", "l", scoring_id);
  g_autoptr (SomnoRows) minutes =
      somno_sql_query (transaction, "SELECT * FROM minutes WHERE scoring_id = ?", "l", scoring_id);
  g_autoptr (SomnoRows) events = somno_sql_query (
      transaction, "SELECT * FROM events WHERE scoring_id = ? ORDER BY start_us, id", "l",
      scoring_id);
  SomnoOutline outline;

  if (!somno_rows_next (outlines))
    return;

  read_outline (outlines, &outline);
  scoring->last_event_id = somno_rows_int (outlines);
  scoring->proposed_by = outline.proposed_by;
  scoring->scored_families = outline.scored_families;
  scoring->hypopnea_rule = outline.hypopnea_rule;
  scoring->origin = outline.origin;
  somno_scoring_set_n_epochs (scoring, outline.n_epochs);
  somno_scoring_set_n_minutes (scoring, outline.n_minutes);

  while (outline.n_epochs > 0 && next_of_owner (epochs))
    read_epoch (epochs, somno_scoring_get_epoch (
                            scoring, somno_rows_ranged (epochs, 0, (int) outline.n_epochs - 1)));
  while (outline.n_minutes > 0 && next_of_owner (minutes))
    read_minute (minutes,
                 somno_scoring_get_minute (
                     scoring, somno_rows_ranged (minutes, 0, (int) outline.n_minutes - 1)));
  while (next_of_owner (events))
    {
      SomnoEvent event = { 0 };

      read_event (events, &event);
      g_array_append_val (scoring->events, event);
    }
}

static void
log_outline (SomnoTransaction *transaction, gint64 edit_id, gboolean is_new,
             const SomnoOutline *outline)
{
  somno_sql_run (transaction, "INSERT INTO edit_outlines VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
                 "lisiilii", edit_id, is_new, outline->proposed_by, outline->scored_families,
                 outline->hypopnea_rule, outline->origin, outline->n_epochs, outline->n_minutes);
}

void
somno_labels_write_edit (SomnoTransaction *transaction, gint64 scoring_id, gint64 edit_id,
                         const SomnoEdit *edit)
{
  log_outline (transaction, edit_id, FALSE, &edit->before);
  log_outline (transaction, edit_id, TRUE, &edit->after);

  for (guint i = 0; i < edit->epochs->len; i++)
    {
      const SomnoEpochChange *change = &g_array_index (edit->epochs, SomnoEpochChange, i);

      somno_sql_run (transaction, "DELETE FROM epochs WHERE scoring_id = ? AND number = ?", "li",
                     scoring_id, change->index);
      write_epoch (transaction, insert_epoch, scoring_id, change->index, TRUE, &change->after);
      write_epoch (transaction, log_epoch, edit_id, change->index, FALSE, &change->before);
      write_epoch (transaction, log_epoch, edit_id, change->index, TRUE, &change->after);
    }

  for (guint i = 0; i < edit->minutes->len; i++)
    {
      const SomnoMinuteChange *change = &g_array_index (edit->minutes, SomnoMinuteChange, i);

      somno_sql_run (transaction, "DELETE FROM minutes WHERE scoring_id = ? AND number = ?", "li",
                     scoring_id, change->index);
      write_minute (transaction, insert_minute, scoring_id, change->index, TRUE, &change->after);
      write_minute (transaction, log_minute, edit_id, change->index, FALSE, &change->before);
      write_minute (transaction, log_minute, edit_id, change->index, TRUE, &change->after);
    }

  for (guint i = 0; i < edit->events->len; i++)
    {
      const SomnoEventChange *change = &g_array_index (edit->events, SomnoEventChange, i);

      somno_sql_run (transaction, "DELETE FROM events WHERE scoring_id = ? AND id = ?", "ll",
                     scoring_id, change->before.id);
      write_event (transaction, insert_event, scoring_id, i, TRUE, &change->after);
      write_event (transaction, log_event, edit_id, i, FALSE, &change->before);
      write_event (transaction, log_event, edit_id, i, TRUE, &change->after);
    }
}

/* The log's rows for one kind of label, the old side of a change before its new one. */
typedef struct
{
  SomnoRows *rows;
  gint64 number;
  gboolean starts_change;
  gboolean is_new;
} Sides;

static gboolean
next_side (Sides *sides)
{
  gint64 previous = sides->number;

  if (!next_of_owner (sides->rows))
    {
      somno_rows_free (sides->rows);
      return FALSE;
    }

  sides->number = somno_rows_ranged (sides->rows, 0, MOST_LABELS);
  sides->starts_change = sides->number != previous;
  sides->is_new = somno_rows_int (sides->rows) != 0;
  return TRUE;
}

#define SELECT_SIDES(transaction, table, edit_id)                                                  \
  ((Sides){ .number = -1,                                                                          \
            .rows = somno_sql_query (                                                              \
                transaction, "SELECT * FROM " table " WHERE edit_id = ? ORDER BY number, is_new",  \
                "l", edit_id) })

static void
read_changes (SomnoTransaction *transaction, gint64 edit_id, SomnoEdit *edit)
{
  for (Sides side = SELECT_SIDES (transaction, "edit_epochs", edit_id); next_side (&side);)
    {
      SomnoEpochChange blank = { side.number, SOMNO_EPOCH_UNSCORED, SOMNO_EPOCH_UNSCORED };
      SomnoEpochChange *change;

      if (side.starts_change)
        g_array_append_val (edit->epochs, blank);
      change = &g_array_index (edit->epochs, SomnoEpochChange, edit->epochs->len - 1);
      read_epoch (side.rows, side.is_new ? &change->after : &change->before);
    }

  for (Sides side = SELECT_SIDES (transaction, "edit_minutes", edit_id); next_side (&side);)
    {
      SomnoMinuteChange blank = { side.number, SOMNO_MINUTE_UNKNOWN, SOMNO_MINUTE_UNKNOWN };
      SomnoMinuteChange *change;

      if (side.starts_change)
        g_array_append_val (edit->minutes, blank);
      change = &g_array_index (edit->minutes, SomnoMinuteChange, edit->minutes->len - 1);
      read_minute (side.rows, side.is_new ? &change->after : &change->before);
    }

  for (Sides side = SELECT_SIDES (transaction, "edit_events", edit_id); next_side (&side);)
    {
      SomnoEventChange blank = { 0 };
      SomnoEventChange *change;

      if (side.starts_change)
        g_array_append_val (edit->events, blank);
      change = &g_array_index (edit->events, SomnoEventChange, edit->events->len - 1);
      read_event (side.rows, side.is_new ? &change->after : &change->before);
    }
}

SomnoEdit *
somno_labels_read_edit (SomnoTransaction *transaction, gint64 edit_id)
{
  SomnoEdit *edit = somno_edit_new (SOMNO_EDIT_SET_STAGE, NULL);
  g_autoptr (SomnoRows) outlines = somno_sql_query (
      transaction,
      "SELECT kind, edit_outlines.* FROM edits JOIN edit_outlines ON edit_id = id WHERE id = ?",
      "l", edit_id);

  while (somno_rows_next (outlines))
    {
      edit->kind = somno_rows_ranged (outlines, 0, SOMNO_N_EDIT_KINDS - 1);
      somno_rows_int (outlines);
      read_outline (outlines, somno_rows_int (outlines) ? &edit->after : &edit->before);
    }

  read_changes (transaction, edit_id, edit);
  return edit;
}
