#pragma once

#include "core/base/somno-warning.h"
#include "core/learn/somno-relevance.h"
#include "core/learn/somno-trainer.h"
#include "core/model/somno-dataset.h"
#include "core/model/somno-explanation.h"
#include "core/model/somno-settings.h"

G_BEGIN_DECLS

typedef struct _SomnoMethod SomnoMethod;

/* What a model is, besides its weights. */
typedef struct
{
  const SomnoMethod *method;
  const SomnoSettings *settings;
  guint n_classes; /* 2 to 5 of somno-agreement.h; always 2 for apnea */
} SomnoModelShape;

/* What a method is given to learn from. Every night has passed the method's check. */
typedef struct
{
  SomnoModelShape shape;
  const SomnoDataset *training;   /* use only the steps that have a label */
  const SomnoDataset *validation; /* of other subjects, or NULL; never learn from it */
  const SomnoSafetensors *from;   /* the file of a model of this method to fine-tune, or NULL */
  guint32 seed;
  guint n_threads;
  SomnoRoundFunc round_func; /* for the learning curve, or NULL */
  gpointer user_data;
} SomnoTrainingRequest;

/* Who would give a step another class than the likeliest. */
typedef enum
{
  SOMNO_DISSENT_CHANNEL = 1 << 0,
  SOMNO_DISSENT_MEMBER = 1 << 1, /* of an ensemble */
} SomnoDissent;

/* What a model makes of a night. */
typedef struct
{
  guint n_steps;
  guint n_classes;
  float *probability;  /* [n_steps][n_classes]; a row stays NaN where the step cannot be judged */
  gint8 *classes;      /* the proposals, or -1; methods leave these alone */
  GPtrArray *warnings; /* translated sentences, owned */

  guint8 *dissent;            /* the SomnoDissent of each step, owned; or NULL */
  gboolean has_more_channels; /* whether SomnoNight.one_eeg would change anything */
} SomnoPrediction;

void somno_prediction_unref (SomnoPrediction *self);

/* The output of one layer for a night. */
typedef struct
{
  guint n_dims;
  float *values; /* [n_steps][n_dims], for g_free(); NaN where the step cannot be judged */
} SomnoLayerOutput;

/* A way to learn labels from nights. To add one, define a `const SomnoMethod` and list it in
 * somno-methods.c. The state that load() returns never changes, so any thread may use it. */
struct _SomnoMethod
{
  const char *name;
  const char *summary;   /* one line, marked with N_() */
  const char *inputs;    /* such as N_("One EEG channel") */
  const char *reference; /* author, title and year of the paper, or NULL */
  SomnoTask task;
  guint n_classes;          /* unless the user chooses; 0 for all five stages */
  const char *correction;   /* likewise: "hmm", "rules", or NULL for none */
  gboolean can_fine_tune;   /* whether it accepts SomnoTrainingRequest.from */
  gboolean extends_cache;   /* whether it measures only the new steps of a night that has grown */
  gboolean weighs_patterns; /* whether it gives relevance to an explanation's patterns */
  const SomnoSetting *settings; /* ends with a NULL name, or is NULL */
  gconstpointer data;           /* for methods that share their functions */

  /* Optional. Whether @night has the inputs; one that has not is left out with a warning. */
  gboolean (*check) (const SomnoModelShape *shape, const SomnoNight *night, GError **error);

  /* Learns, and adds to @file all that load() needs, in no one language. */
  gboolean (*train) (const SomnoTrainingRequest *request, SomnoSafetensors *file,
                     const SomnoProgress *progress, GError **error);

  /* @shape and @file outlive the state. The file may be damaged in any way. */
  gpointer (*load) (const SomnoModelShape *shape, const SomnoSafetensors *file, GError **error);
  GDestroyNotify free;

  /* Optional. The channels that this one model takes, translated, for g_free(). */
  char *(*describe_inputs) (gconstpointer state);

  /* Fills in the probabilities, never looking at the night's labels. */
  gboolean (*predict) (gconstpointer state, const SomnoNight *night, SomnoPrediction *prediction,
                       const SomnoProgress *progress, GError **error);

  /* Of these three, the first does the work that all steps of a night share, and
   * @state and @night outlive what it returns. The second fills in what the method finds for the
   * step and class in @explanation; the score is the sum of the classes' scores times
   * @class_weights, which are 1 for the class and -1 for its rival. */
  gpointer (*begin_explaining) (gconstpointer state, const SomnoNight *night, GError **error);
  gboolean (*explain) (gpointer explaining, const float *class_weights, SomnoRelevanceRule rule,
                       SomnoExplanation *explanation, GError **error);
  GDestroyNotify end_explaining;

  /* Optional, the two together: the layers that can be looked into, from first to last. */
  const char *const *(*list_layers) (gconstpointer state);
  gboolean (*read_layer) (gconstpointer state, const SomnoNight *night, const char *layer,
                          SomnoLayerOutput *output, const SomnoProgress *progress, GError **error);
};

/* Every method, NULL-terminated. */
extern const SomnoMethod *const somno_methods[];

/* The method called @name; the error lists the names. */
const SomnoMethod *somno_method_find (const char *name, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoPrediction, somno_prediction_unref)

G_END_DECLS
