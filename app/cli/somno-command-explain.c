#include "app/cli/somno-cli.h"

#include <glib/gi18n.h>

#include "core/base/somno-json.h"
#include "core/draw/somno-explanation-picture.h"
#include "core/draw/somno-feature-maps-picture.h"
#include "core/library/somno-blinding.h"
#include "core/model/networks/somno-feature-maps.h"
#include "core/model/somno-model.h"
#include "core/scoring/somno-event-type.h"
#include "core/signal/somno-stats.h"

#define N_LISTED_NEIGHBOURS 8
#define N_LISTED_FACTORS 20

typedef struct
{
  int epoch;
  char *out;
  char *maps;
  char *model;
  char *stage;
  char *rule;
} Options;

static void
options_clear (Options *options)
{
  g_free (options->out);
  g_free (options->maps);
  g_free (options->model);
  g_free (options->stage);
  g_free (options->rule);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Options, options_clear)

static const char *
name_class (const SomnoNight *night, guint klass, guint n_classes)
{
  if (night->task == SOMNO_TASK_STAGES)
    return somno_class_to_string (klass, n_classes);

  return klass == 1 ? "apnea" : "normal";
}

static void
add_factors (const GArray *factors, JsonBuilder *result)
{
  somno_json_begin_array (result, "factors");
  for (guint i = 0; i < MIN (factors->len, N_LISTED_FACTORS); i++)
    {
      const SomnoFactor *factor = &g_array_index (factors, SomnoFactor, i);

      json_builder_begin_object (result);
      somno_json_add_string (result, "name", factor->name);
      somno_json_add_number (result, "relevance", factor->relevance);
      somno_json_add_number (result, "level", factor->level);
      json_builder_end_object (result);
    }
  json_builder_end_array (result);
}

/* A type at a time, the weightiest first, with the moments of each. */
static void
add_patterns (const SomnoExplanation *explanation, JsonBuilder *result)
{
  somno_json_begin_array (result, "patterns");
  for (guint i = 0; i < explanation->factors->len; i++)
    {
      const SomnoFactor *factor = &g_array_index (explanation->factors, SomnoFactor, i);

      if (!factor->is_pattern)
        continue;

      json_builder_begin_object (result);
      somno_json_add_string (result, "name", factor->name);
      somno_json_add_number (result, "relevance", factor->relevance);
      somno_json_begin_array (result, "moments");
      for (guint j = 0; j < explanation->patterns->len; j++)
        {
          const SomnoWeighedPattern *pattern =
              &g_array_index (explanation->patterns, SomnoWeighedPattern, j);

          if (!g_str_equal (somno_event_type_to_string (pattern->type), factor->name))
            continue;

          json_builder_begin_object (result);
          somno_json_add_string (result, "channel", pattern->channel);
          somno_json_add_number (result, "onset_s", somno_time_to_s (pattern->span.start));
          somno_json_add_number (result, "duration_s",
                                 somno_time_to_s (somno_span_length (pattern->span)));
          somno_json_add_number (result, "relevance", pattern->relevance);
          json_builder_end_object (result);
        }
      json_builder_end_array (result);
      json_builder_end_object (result);
    }
  json_builder_end_array (result);
}

/* The weightiest first. */
static void
add_neighbours (const SomnoExplanation *explanation, JsonBuilder *result)
{
  g_autofree float *sizes = g_new (float, explanation->n_neighbours);

  for (guint i = 0; i < explanation->n_neighbours; i++)
    sizes[i] = explanation->first_neighbour + i == explanation->step
                   ? -1
                   : fabsf (explanation->neighbours[i]);

  somno_json_begin_array (result, "neighbours");
  for (guint n = 0; n < N_LISTED_NEIGHBOURS && n + 1 < explanation->n_neighbours; n++)
    {
      gsize i = somno_argmax (sizes, explanation->n_neighbours);

      json_builder_begin_object (result);
      somno_json_add_int (result, "epoch", explanation->first_neighbour + i + 1);
      somno_json_add_number (result, "relevance", explanation->neighbours[i]);
      json_builder_end_object (result);
      sizes[i] = -1;
    }
  json_builder_end_array (result);
}

static void
print_result (const SomnoCall *call, const SomnoNight *night, const SomnoExplanation *explanation)
{
  g_autoptr (JsonBuilder) result = json_builder_new ();

  json_builder_begin_object (result);
  somno_json_add_int (result, "epoch", explanation->step + 1);
  somno_json_add_string (result, "stage",
                         name_class (night, explanation->klass, explanation->n_classes));
  somno_json_add_number (result, "probability", explanation->probability);
  somno_json_add_string (result, "proposed",
                         name_class (night, explanation->proposed, explanation->n_classes));
  somno_json_add_string (result, "rival",
                         name_class (night, explanation->rival, explanation->n_classes));
  somno_json_add_string (result, "channel", explanation->channel);
  somno_json_add_string (result, "sentence", explanation->sentence);
  somno_json_add_number (result, "score", explanation->score);
  somno_json_add_number (result, "own_evidence", explanation->own_evidence);
  somno_json_add_number (result, "context_evidence", explanation->context_evidence);
  somno_json_add_number (result, "relevance_total", explanation->relevance_total);
  somno_json_add_number (result, "relevance_bias", explanation->relevance_bias);
  somno_json_add_number (result, "neighbour_share", explanation->neighbour_share);

  somno_json_begin_object (result, "bands");
  for (guint band = 0; band < SOMNO_N_BANDS; band++)
    somno_json_add_number (result, somno_band_to_string (band), explanation->bands[band]);
  json_builder_end_object (result);

  add_patterns (explanation, result);
  add_factors (explanation->factors, result);
  add_neighbours (explanation, result);
  json_builder_end_object (result);
  somno_cli_print (call, result);
}

static gboolean
save_picture (const SomnoExplanation *explanation, const SomnoNight *night,
              SomnoRecording *recording, const char *path, GError **error)
{
  const char *name = name_class (night, explanation->klass, explanation->n_classes);
  g_autofree char *question = g_strdup_printf (
      explanation->klass == explanation->proposed ? _ ("Why %s rather than %s?")
                                                  : _ ("Why not %s rather than %s?"),
      name, name_class (night, explanation->rival, explanation->n_classes));
  g_autofree char *title =
      g_strdup_printf (night->task == SOMNO_TASK_STAGES ? _ ("Epoch %u · %s · Probability %.0f%%")
                                                        : _ ("Minute %u · %s · Probability %.0f%%"),
                       explanation->step + 1, question, 100 * explanation->probability);

  return somno_explanation_save_picture (explanation, recording, title, path, error);
}

static gboolean
save_maps (SomnoModel *model, const SomnoNight *night, guint step, const char *path, GError **error)
{
  g_autoptr (GArray) maps = somno_feature_maps_read (model, night, step, error);
  g_autofree char *title = g_strdup_printf (night->task == SOMNO_TASK_STAGES ? _ ("Epoch %u · %s")
                                                                             : _ ("Minute %u · %s"),
                                            step + 1, somno_model_get_info (model)->label);

  return maps != NULL && somno_feature_maps_save_picture (maps, title, path, error);
}

static gboolean
is_png_or_none (const char *path)
{
  return path == NULL || g_regex_match_simple ("\\.png$", path, G_REGEX_CASELESS | G_REGEX_RAW, 0);
}

static gboolean
find_class (const char *name, const SomnoNight *night, guint n_classes, int *klass, GError **error)
{
  *klass = SOMNO_PROPOSED_CLASS;
  for (guint i = 0; i < n_classes && name != NULL; i++)
    if (g_ascii_strcasecmp (name, name_class (night, i, n_classes)) == 0)
      *klass = i;

  return name == NULL || *klass != SOMNO_PROPOSED_CLASS
         || somno_cli_wrong_call (error, _ ("The model has no stage “%s”"), name);
}

static gboolean
explain (const SomnoCall *call, const Options *options, SomnoModel *model,
         SomnoRecording *recording, GError **error)
{
  const SomnoModelShape *shape = &somno_model_get_info (model)->shape;
  g_autoptr (SomnoNight) night = somno_night_new (recording, shape->method->task, NULL);
  g_autoptr (SomnoExplainer) explainer = NULL;
  g_autoptr (SomnoExplanation) explanation = NULL;
  gboolean positive = g_strcmp0 (options->rule, "positive") == 0;
  int klass;

  if (!find_class (options->stage, night, shape->n_classes, &klass, error))
    return FALSE;

  if ((guint) options->epoch > night->n_steps)
    {
      g_set_error (error, G_IO_ERROR, G_IO_ERROR_INVALID_ARGUMENT,
                   _ ("“%s” has no epoch %d; its last is %u"), night->path, options->epoch,
                   night->n_steps);
      return FALSE;
    }

  if (options->maps != NULL && !save_maps (model, night, options->epoch - 1, options->maps, error))
    return FALSE;

  explainer = somno_explainer_new (model, night, error);
  if (explainer != NULL)
    explanation = somno_explainer_explain (
        explainer, options->epoch - 1, klass,
        positive ? SOMNO_RELEVANCE_POSITIVE : SOMNO_RELEVANCE_EPSILON, error);
  if (explanation == NULL)
    {
      g_prefix_error (error, "%s: ", night->path);
      return FALSE;
    }

  if (options->out != NULL && !save_picture (explanation, night, recording, options->out, error))
    return FALSE;

  print_result (call, night, explanation);
  return TRUE;
}

static gboolean
run (SomnoCall *call, GError **error)
{
  g_auto (Options) options = { 0 };
  g_autoptr (SomnoModel) model = NULL;
  g_autoptr (SomnoRecording) recording = NULL;
  g_autoptr (SomnoLibrary) library = NULL;
  const GOptionEntry entries[] = {
    { "epoch", 0, 0, G_OPTION_ARG_INT, &options.epoch,
      N_ ("The epoch, from 1; for an apnea model, the minute"), "N" },
    { "stage", 0, 0, G_OPTION_ARG_STRING, &options.stage,
      N_ ("Ask about this stage rather than the proposed one"), N_ ("STAGE") },
    { "out", 0, 0, G_OPTION_ARG_FILENAME, &options.out, N_ ("Draw the heatmap into this file"),
      "X.png" },
    { "maps", 0, 0, G_OPTION_ARG_FILENAME, &options.maps,
      N_ ("Draw a network's feature maps into this file"), "X.png" },
    { "model", 0, 0, G_OPTION_ARG_FILENAME, &options.model,
      N_ ("The model: a file, or the name of a shipped one"), N_ ("MODEL") },
    { "rule", 0, 0, G_OPTION_ARG_STRING, &options.rule,
      N_ ("epsilon, or positive to follow only what adds to the score"), N_ ("NAME") },
    G_OPTION_ENTRY_NULL,
  };

  if (!somno_cli_parse (call, entries, 1, 1, error))
    return FALSE;
  if (options.epoch < 1)
    return somno_cli_wrong_call (error, _ ("--epoch must give an epoch's number, from 1"));
  if (options.rule != NULL && !g_str_equal (options.rule, "epsilon")
      && !g_str_equal (options.rule, "positive"))
    return somno_cli_wrong_call (error, _ ("--rule takes epsilon or positive"));
  if (!is_png_or_none (options.maps))
    return somno_cli_wrong_call (error, _ ("--maps must name a file that ends in .png"));
  if (!is_png_or_none (options.out))
    return somno_cli_wrong_call (error, _ ("--out must name a file that ends in .png"));

  model = somno_model_open (options.model, error);
  recording = model != NULL ? somno_recording_open (call->arguments[0], error) : NULL;
  library = recording != NULL ? somno_cli_find_library (NULL) : NULL;

  return recording != NULL && somno_library_allows_recording (library, recording, error)
         && explain (call, &options, model, recording, error);
}

const SomnoCommand somno_command_explain = {
  .name = "explain",
  .usage = "FILE --epoch N [--out X.png]",
  .summary = N_ ("Show what speaks for and against an epoch's stage"),
  .run = run,
};
