#include "core/model/somno-dataset.h"

#include <glib/gi18n.h>

#include "core/base/somno-sort.h"
#include "core/base/somno-warning.h"
#include "core/learn/somno-imbalance.h"
#include "core/scoring/somno-agreement.h"

SomnoDataset *
somno_dataset_new (SomnoTask task)
{
  SomnoDataset *self = g_new0 (SomnoDataset, 1);

  self->task = task;
  self->nights = g_ptr_array_new_with_free_func ((GDestroyNotify) somno_night_free);
  self->warnings = somno_warnings_new ();

  return self;
}

void
somno_dataset_free (SomnoDataset *self)
{
  g_ptr_array_unref (self->nights);
  g_ptr_array_unref (self->warnings);
  g_free (self);
}

void
somno_dataset_warn_left_out (GPtrArray *warnings, const char *path, const GError *cause)
{
  g_autofree char *name = g_filename_display_basename (path);

  g_ptr_array_add (warnings, g_strdup_printf (_ ("“%s” is left out: %s"), name, cause->message));
}

static void
trim_night (SomnoNight *night, gint64 n_margin)
{
  gint64 first = -1;
  gint64 last = -1;

  for (gint64 epoch = 0; epoch < night->n_steps; epoch++)
    if (somno_stage_is_sleep (night->labels[epoch]))
      {
        first = first < 0 ? epoch : first;
        last = epoch;
      }

  for (gint64 epoch = 0; epoch < night->n_steps && first >= 0; epoch++)
    if (epoch < first - n_margin || epoch > last + n_margin)
      night->labels[epoch] = SOMNO_STAGE_UNSCORED;
}

void
somno_dataset_trim_wake (SomnoDataset *self, SomnoTime margin)
{
  for (guint i = 0; i < self->nights->len && self->task == SOMNO_TASK_STAGES; i++)
    trim_night (somno_dataset_get_night (self, i), margin / SOMNO_EPOCH);
}

/* The different values, sorted, of the nights' text member at @offset. */
static GPtrArray *
list_distinct (const SomnoDataset *self, gsize offset)
{
  g_autoptr (GHashTable) seen = g_hash_table_new (g_str_hash, g_str_equal);
  GPtrArray *names = g_ptr_array_new ();

  for (guint i = 0; i < self->nights->len; i++)
    {
      char *name = G_STRUCT_MEMBER (char *, somno_dataset_get_night (self, i), offset);

      if (g_hash_table_add (seen, name))
        g_ptr_array_add (names, name);
    }
  g_ptr_array_sort (names, somno_compare_strings);

  return names;
}

guint
somno_dataset_count_subjects (const SomnoDataset *self)
{
  g_autoptr (GPtrArray) subjects = list_distinct (self, offsetof (SomnoNight, subject));

  return subjects->len;
}

GPtrArray *
somno_dataset_list_cohorts (const SomnoDataset *self)
{
  return list_distinct (self, offsetof (SomnoNight, cohort));
}

void
somno_dataset_count_classes (const SomnoDataset *self, guint n_classes, guint *counts)
{
  for (guint i = 0; i < self->nights->len; i++)
    {
      const SomnoNight *night = somno_dataset_get_night (self, i);

      for (guint step = 0; step < night->n_steps; step++)
        if (night->labels[step] >= 0)
          counts[somno_night_get_class (night, step, n_classes)]++;
    }
}

gboolean
somno_dataset_check_classes (const SomnoDataset *self, guint n_classes, GError **error)
{
  g_autoptr (GHashTable) parted = g_hash_table_new (g_str_hash, g_str_equal);

  for (guint i = 0; i < self->nights->len; i++)
    if (somno_dataset_get_night (self, i)->stage_4 != NULL)
      g_hash_table_add (parted, somno_dataset_get_night (self, i)->cohort);

  for (guint i = 0; i < self->nights->len && n_classes > SOMNO_N_STAGES; i++)
    {
      const SomnoNight *night = somno_dataset_get_night (self, i);

      if (!g_hash_table_contains (parted, night->cohort)
          && memchr (night->labels, SOMNO_STAGE_N3, night->n_steps) != NULL)
        {
          g_set_error (
              error, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_TOO_FEW,
              _ ("Six classes need stages 3 and 4 scored apart, but no night of “%s” has a stage 4"),
              night->cohort);
          return FALSE;
        }
    }

  return TRUE;
}

double
somno_dataset_measure_imbalance (const SomnoDataset *self, guint n_classes)
{
  guint counts[SOMNO_MAX_CLASSES] = { 0 };

  somno_dataset_count_classes (self, n_classes, counts);

  return somno_imbalance_factor (counts, n_classes);
}

/* Shuffles the subjects and deals them out like cards; returns those that @fold gets. */
static GHashTable *
deal_subjects (const SomnoDataset *self, guint fold, guint n_folds, guint32 seed)
{
  g_autoptr (GPtrArray) subjects = list_distinct (self, offsetof (SomnoNight, subject));
  g_autoptr (GRand) rand = g_rand_new_with_seed (seed);
  GHashTable *dealt = g_hash_table_new (g_str_hash, g_str_equal);

  for (guint turn = 0; subjects->len > 0; turn++)
    {
      char *subject =
          g_ptr_array_steal_index_fast (subjects, g_rand_int_range (rand, 0, subjects->len));

      if (turn % n_folds == fold)
        g_hash_table_add (dealt, subject);
    }

  return dealt;
}

static void
deal_labels (SomnoNight *rest, SomnoNight *held_out, guint fold, guint n_folds, guint32 seed)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (seed ^ g_str_hash (rest->name));

  for (guint step = 0; step < rest->n_steps; step++)
    if ((guint) g_rand_int_range (rand, 0, n_folds) == fold)
      rest->labels[step] = -1;
    else
      held_out->labels[step] = -1;
}

void
somno_dataset_split (const SomnoDataset *self, SomnoSplit split, guint fold, guint n_folds,
                     guint32 seed, SomnoDataset **rest, SomnoDataset **held_out)
{
  g_autoptr (GHashTable) subjects = deal_subjects (self, fold, n_folds, seed);

  *rest = somno_dataset_new (self->task);
  *held_out = somno_dataset_new (self->task);
  for (guint i = 0; i < self->nights->len; i++)
    {
      SomnoNight *night = somno_night_copy (somno_dataset_get_night (self, i));

      if (split == SOMNO_SPLIT_WITHIN_SUBJECTS)
        {
          SomnoNight *twin = somno_night_copy (night);

          deal_labels (night, twin, fold, n_folds, seed);
          g_ptr_array_add ((*rest)->nights, night);
          g_ptr_array_add ((*held_out)->nights, twin);
        }
      else if (g_hash_table_contains (subjects, night->subject))
        g_ptr_array_add ((*held_out)->nights, night);
      else
        g_ptr_array_add ((*rest)->nights, night);
    }
}
