#include "tests/support/somno-test-tables.h"

#include <glib/gstdio.h>

#include "core/model/somno-feature-table.h"
#include "tests/support/somno-test.h"

#define RUN_EPOCHS 8

static const char *const COLUMNS[] = { "eeg_mean", "eeg_skewness", "emg_mean", "emg_median", NULL };
static const float EEG_LEVELS[SOMNO_N_STAGES] = { 0, 1, 2, 3, 0 };

void
somno_test_write_table (const char *folder, const char *name, float sign)
{
  g_autoptr (SomnoFeatureTable) table = somno_feature_table_new (COLUMNS, SOMNO_TEST_TABLE_EPOCHS);
  g_autoptr (GRand) rand = g_rand_new_with_seed (g_str_hash (name));
  g_autofree char *path = g_strdup_printf ("%s/%s.safetensors", folder, name);
  gint8 stages[SOMNO_TEST_TABLE_EPOCHS];
  SomnoNight night = { .subject = (char *) name,
                       .n_steps = SOMNO_TEST_TABLE_EPOCHS,
                       .labels = stages };

  for (guint epoch = 0; epoch < SOMNO_TEST_TABLE_EPOCHS; epoch++)
    {
      float *row = somno_feature_table_get_row (table, epoch);

      stages[epoch] = epoch / RUN_EPOCHS % SOMNO_N_STAGES;
      for (guint column = 0; column < table->n_columns; column++)
        row[column] = g_rand_double_range (rand, -0.2, 0.2);
      row[1] += sign * EEG_LEVELS[stages[epoch]];
      row[2] += stages[epoch] == SOMNO_STAGE_W;
    }

  g_assert_true (somno_feature_table_save (table, &night, path, NULL));
}

char *
somno_test_write_tables (float second_group_sign)
{
  char *folder = somno_test_scratch_path ("tables");

  g_mkdir (folder, 0700);
  for (guint i = 0; i < 6; i++)
    {
      g_autofree char *name = g_strdup_printf ("%s%u", i < 3 ? "A" : "B", i);

      somno_test_write_table (folder, name, i < 3 ? 1 : second_group_sign);
    }

  return folder;
}
