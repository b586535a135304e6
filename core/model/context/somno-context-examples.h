#pragma once

#include "core/model/context/somno-context.h"

G_BEGIN_DECLS

/* The leads of some labelled nights, from which windows of epochs are cut to learn from. */
typedef struct _SomnoContextExamples SomnoContextExamples;

/* @dataset and @context outlive the result. */
SomnoContextExamples *somno_context_examples_new (const SomnoDataset *dataset,
                                                  const SomnoContext *context,
                                                  const SomnoProgress *progress, GError **error);
void somno_context_examples_free (SomnoContextExamples *self);

/* The levels of the nights' sleep. */
SomnoLevels somno_context_examples_measure_levels (const SomnoContextExamples *self);

/* A round of windows at random places, each as another amplifier and electrode might have given it;
 * and the windows that cover the nights as they are. */
SomnoExamples somno_context_examples_for_training (SomnoContextExamples *self);
SomnoExamples somno_context_examples_for_validation (SomnoContextExamples *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoContextExamples, somno_context_examples_free)

G_END_DECLS
