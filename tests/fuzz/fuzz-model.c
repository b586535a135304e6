/* Model files: the safetensors container, each method's loader, and a prediction and an explanation
 * from whatever loads. */

#include "core/model/toolbox/somno-feature-model.h"
#include "core/training/somno-recipe.h"
#include "tests/fuzz/somno-fuzz.h"
#include "tests/support/somno-test-edf.h"
#include "tests/support/somno-test-tables.h"

#include <json-glib/json-glib.h>
#include <math.h>
#include <string.h>

#define N_BEATS 240 /* a second apart */
#define SPARE_BYTES 64

static SomnoNight *
make_feature_night (void)
{
  g_autofree char *path = somno_fuzz_write ("night.safetensors", NULL, 0);
  g_autofree char *folder = g_path_get_dirname (path);

  somno_test_write_table (folder, "night", 1);
  return somno_night_new_from_table (path, NULL);
}

static SomnoNight *
make_eeg_night (void)
{
  g_autoptr (GByteArray) bytes = somno_test_edf_build (&(SomnoTestEdf){
      .n_records = 2, .record_s = "30", .signals = { { "C4-M1", .n_samples = "3000" } } });
  gint16 *samples = (gint16 *) (bytes->data + bytes->len) - 6000;
  g_autofree char *path = NULL;
  g_autoptr (SomnoRecording) recording = NULL;
  SomnoNight *night;

  /* The builder's sawtooth would pass for a calibration. */
  for (guint i = 0; i < 6000; i++)
    samples[i] = GINT16_TO_LE ((gint16) (60 * sin (0.13 * i) + 40 * sin (0.61 * i) + i * i % 11));
  path = somno_fuzz_write ("night.edf", bytes->data, bytes->len);
  recording = somno_recording_open (path, NULL);
  night = somno_night_new (recording, SOMNO_TASK_STAGES, NULL);

  night->labels[0] = SOMNO_STAGE_W;
  night->labels[1] = SOMNO_STAGE_N3;
  return night;
}

static SomnoNight *
make_beat_night (void)
{
  g_autofree char *path = somno_fuzz_write ("beats.safetensors", NULL, 0);
  g_autoptr (SomnoSafetensors) table = somno_safetensors_new ();
  const gsize n_beats = N_BEATS;
  double times_s[N_BEATS];
  float intervals_s[N_BEATS], spo2_pct[N_BEATS];

  for (guint i = 0; i < N_BEATS; i++)
    {
      times_s[i] = i + 0.1 * (i % 2);
      intervals_s[i] = 0.9 + 0.2 * (i % 2);
      spo2_pct[i] = 93 + i % 4;
    }

  somno_safetensors_add (table, "beat_time", SOMNO_ARRAY_F64, 1, &n_beats, times_s);
  somno_safetensors_add (table, "rr", SOMNO_ARRAY_F32, 1, &n_beats, intervals_s);
  somno_safetensors_add (table, "spo2", SOMNO_ARRAY_F32, 1, &n_beats, spo2_pct);
  somno_safetensors_add (table, "apnea", SOMNO_ARRAY_I8, 1, (gsize[]){ 4 }, "\0\0\1\1");
  g_assert_true (somno_safetensors_save (table, path, NULL));
  return somno_night_new_from_table (path, NULL);
}

/* A short night of the kind that @method takes. */
static SomnoNight *
get_night (const SomnoMethod *method)
{
  static SomnoNight *features, *eeg, *beats;

  if (features == NULL)
    {
      features = make_feature_night ();
      eeg = make_eeg_night ();
      beats = make_beat_night ();
    }

  if (method->task == SOMNO_TASK_APNEA)
    return beats;

  return method->load == somno_feature_model_load ? features : eeg;
}

static void
use_model (SomnoModel *model)
{
  const SomnoNight *night = get_night (somno_model_get_info (model)->shape.method);
  g_autoptr (GError) error = NULL;
  g_autoptr (SomnoPrediction) prediction = somno_model_predict (model, night, NULL, &error);
  g_autoptr (SomnoExplainer) explainer = NULL;
  g_autoptr (SomnoExplanation) explanation = NULL;

  somno_fuzz_check_outcome (prediction, error);
  if (prediction == NULL)
    return;

  for (guint step = 0; step < prediction->n_steps; step++)
    if (prediction->classes[step] >= 0)
      {
        const float *row = prediction->probability + (gsize) step * prediction->n_classes;

        g_assert_cmpint (prediction->classes[step], <, (int) prediction->n_classes);
        for (guint i = 0; i < prediction->n_classes; i++)
          g_assert_true (row[i] >= 0 && row[i] < 1.001);
      }

  explainer = somno_explainer_new (model, night, &error);
  if (explainer != NULL)
    explanation = somno_explainer_explain (explainer, 1, SOMNO_PROPOSED_CLASS,
                                           SOMNO_RELEVANCE_EPSILON, &error);
  somno_fuzz_check_outcome (explanation, error);
}

int
LLVMFuzzerTestOneInput (const guint8 *data, gsize size)
{
  g_autofree char *path = somno_fuzz_write ("input", data, size);
  g_autoptr (GError) error = NULL;
  g_autoptr (SomnoModel) model = somno_model_load (path, &error);

  somno_fuzz_check_outcome (model, error);
  if (model != NULL)
    use_model (model);

  return 0;
}

static const char *
pick_name (JsonObject *object, GRand *rand)
{
  g_autoptr (GList) names = object != NULL ? json_object_get_members (object) : NULL;

  return names != NULL ? g_list_nth_data (names, g_rand_int (rand) % g_list_length (names)) : "";
}

static void
mutate_metadata (SomnoSafetensors *file, const char *key)
{
  const char *old = somno_safetensors_get_metadata (file, key);
  gsize length = old != NULL ? strlen (old) : 0;
  g_autofree char *text = g_strndup (old != NULL ? old : "", length + SPARE_BYTES);

  text[LLVMFuzzerMutate ((guint8 *) text, length, length + SPARE_BYTES)] = '\0';
  somno_safetensors_set_metadata (file, key, g_utf8_validate (text, -1, NULL) ? text : NULL);
}

/* Changes the values, and with them perhaps the first dimension, or else swaps two dimensions. */
static void
mutate_array (SomnoSafetensors *file, const char *name, GRand *rand)
{
  static const gsize value_sizes[] = {
    [SOMNO_ARRAY_F32] = 4,
    [SOMNO_ARRAY_F64] = 8,
    [SOMNO_ARRAY_I8] = 1,
    [SOMNO_ARRAY_U8] = 1,
  };
  const SomnoArray *old = somno_safetensors_lookup (file, name);
  g_autofree guint8 *values = NULL;
  SomnoArray array;
  gsize size, row_size, new_size;

  if (old == NULL || old->n_values == 0 || old->n_dims == 0)
    return;

  array = *old;
  size = array.n_values * value_sizes[array.type];
  row_size = size / array.dims[0];
  values = memcpy (g_malloc0 (size + row_size), array.data, size);
  new_size = LLVMFuzzerMutate (values, size, size + row_size);

  if (g_rand_int_range (rand, 0, 8) == 0)
    array.dims[0] = new_size / row_size;
  else if (g_rand_int_range (rand, 0, 16) == 0)
    {
      array.dims[0] = old->dims[old->n_dims - 1];
      array.dims[old->n_dims - 1] = old->dims[0];
    }

  somno_safetensors_add (file, name, array.type, array.n_dims, array.dims, values);
}

static GBytes *
mutate_sound_file (const guint8 *data, gsize size, gsize header_size, GRand *rand)
{
  g_autoptr (GBytes) bytes = g_bytes_new (data, size);
  g_autoptr (SomnoSafetensors) file = somno_safetensors_new_from_bytes (bytes, "", NULL);
  g_autofree char *text = g_strndup ((const char *) data + sizeof (guint64), header_size);
  g_autoptr (JsonNode) header = file != NULL ? json_from_string (text, NULL) : NULL;
  JsonObject *members = header != NULL ? json_node_get_object (header) : NULL;

  if (members == NULL || !json_object_has_member (members, "__metadata__"))
    return NULL;

  if (g_rand_boolean (rand))
    mutate_array (file, pick_name (members, rand), rand);
  else
    mutate_metadata (file,
                     pick_name (json_object_get_object_member (members, "__metadata__"), rand));

  return somno_safetensors_to_bytes (file);
}

/* Blind changes would nearly all hit a weight or break the header's JSON. So most change one array
 * or one entry of the metadata, and the rest the header alone or anything. */
gsize
LLVMFuzzerCustomMutator (guint8 *data, gsize size, gsize max_size, guint seed)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (seed);
  g_autoptr (GBytes) changed = NULL;
  int way = g_rand_int_range (rand, 0, 10);
  guint64 header_size = 0;

  memcpy (&header_size, data, MIN (size, sizeof header_size));
  header_size = GUINT64_FROM_LE (header_size);
  if (way == 0 || size < sizeof header_size || header_size - 1 >= size - sizeof header_size)
    return LLVMFuzzerMutate (data, size, max_size);

  if (way > 2)
    changed = mutate_sound_file (data, size, header_size, rand);

  if (changed == NULL || g_bytes_get_size (changed) > max_size)
    LLVMFuzzerMutate (data + sizeof header_size, header_size, header_size);
  else
    {
      size = g_bytes_get_size (changed);
      memcpy (data, g_bytes_get_data (changed, NULL), size);
    }

  return size;
}

static void
set_least (SomnoRecipe *recipe, const char *name)
{
  char digits[G_ASCII_DTOSTR_BUF_SIZE];

  for (const SomnoSetting *setting = recipe->method->settings; setting->name != NULL; setting++)
    if (g_str_equal (setting->name, name))
      g_assert_true (somno_settings_set (
          recipe->settings, name, g_ascii_dtostr (digits, sizeof digits, setting->min), NULL));
}

static GByteArray *
train_smallest (const SomnoMethod *method)
{
  g_autoptr (SomnoDataset) dataset = somno_dataset_new (method->task);
  g_autoptr (SomnoRecipe) recipe = somno_recipe_new (method);
  g_autoptr (SomnoModel) model = NULL;
  g_autoptr (GError) error = NULL;

  g_ptr_array_add (dataset->nights, somno_night_copy (get_night (method)));
  recipe->validation_share = 0;
  recipe->n_threads = 1;
  set_least (recipe, "members");
  set_least (recipe, "rounds");
  set_least (recipe, "width");

  model = somno_recipe_train (recipe, dataset, NULL, NULL, &error);
  g_assert_no_error (error);
  return g_bytes_unref_to_array (somno_safetensors_to_bytes (somno_model_get_file (model)));
}

void
somno_fuzz_add_seeds (GPtrArray *seeds)
{
  for (const SomnoMethod *const *method = somno_methods; *method != NULL; method++)
    g_ptr_array_add (seeds, train_smallest (*method));
}
