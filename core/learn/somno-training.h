#pragma once

#include "core/learn/somno-network.h"

G_BEGIN_DECLS

#define SOMNO_TRAINER_ERROR (somno_trainer_error_quark ())
GQuark somno_trainer_error_quark (void);

typedef enum
{
  SOMNO_TRAINER_ERROR_NO_EXAMPLES,
  SOMNO_TRAINER_ERROR_TOO_LARGE,
  SOMNO_TRAINER_ERROR_DIVERGED,
  SOMNO_TRAINER_ERROR_OTHER_RUN, /* the checkpoint is not this training's */
} SomnoTrainerError;

/* One example's place in a batch. */
typedef struct
{
  float *inputs[SOMNO_NETWORK_MAX_INPUTS]; /* zeroed: [height][length][channels] */
  gint8 *labels[SOMNO_NETWORK_MAX_HEADS];  /* a class per step of the head; preset to -1, ignored */
} SomnoExample;

/* Examples that are made on demand, so that none need stay in memory. */
typedef struct
{
  gsize n_examples;
  guint length; /* for inputs with SOMNO_ANY_LENGTH */
  /* Writes example @index, on the thread that called the trainer. Take all chance from @rand, so
   * that a seed reproduces; it is NULL for validation. */
  gboolean (*fill) (gsize index, const SomnoExample *example, GRand *rand, gpointer user_data,
                    GError **error);
  gpointer user_data;
} SomnoExamples;

/* A point of the learning curve. A round shows each training example once, in a random order. */
typedef struct
{
  guint round; /* from 1 */
  double learning_rate;
  double loss;
  double accuracy;
  double validation_loss; /* NaN without validation, like the next */
  double validation_accuracy;
} SomnoRound;

typedef void (*SomnoRoundFunc) (const SomnoRound *round, gpointer user_data);

typedef enum
{
  SOMNO_SCHEDULE_CONSTANT,
  SOMNO_SCHEDULE_COSINE,  /* rises over the first twentieth of the steps, then falls to 0 */
  SOMNO_SCHEDULE_PLATEAU, /* falls when the validation loss stops falling */
} SomnoSchedule;

/* How to train with Adam on softmax cross-entropy. 0 or NULL turns an option off; the first three
 * are required. */
typedef struct
{
  guint n_rounds;
  guint batch_size;
  double learning_rate;
  SomnoSchedule schedule;
  guint plateau_rounds; /* without a better validation loss, before the rate is multiplied by */
  double plateau_factor;
  guint patience;      /* rounds without one before stopping; the best round's weights are kept */
  double l2;           /* this times a kernel weight is added to its gradient */
  double weight_decay; /* decoupled, as in AdamW */
  double max_norm;     /* a longer gradient is scaled down to this */
  double averaging;    /* a step's decay of the moving average that is validated and kept */
  const float *class_weights[SOMNO_NETWORK_MAX_HEADS];
  guint32 seed;
  guint n_threads; /* shares of each batch; a seed reproduces with the same number */
  /* Written after every round. Training resumes from it if it exists, and the caller removes it. */
  const char *checkpoint_path;
  SomnoRoundFunc round_func;
  gpointer user_data;
} SomnoTraining;

G_END_DECLS
