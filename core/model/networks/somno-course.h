#pragma once

#include "core/model/networks/somno-setup.h"

G_BEGIN_DECLS

/* The examples that a network learns from and is validated on, with the remedy for rare classes
 * that the setting "imbalance" names. */
typedef struct _SomnoCourse SomnoCourse;

/* @setup and @lesson outlive the course. */
SomnoCourse *somno_course_new (const SomnoSetup *setup, const SomnoLesson *lesson,
                               const SomnoProgress *progress, GError **error);
void somno_course_free (SomnoCourse *self);

/* Labels follow the heads of whichever network the setup has at the time. */
SomnoExamples somno_course_get_training (SomnoCourse *self);
SomnoExamples somno_course_get_validation (SomnoCourse *self);

/* Returns: (transfer none) (nullable): the class weights for that network's @head */
const float *somno_course_weigh_classes (SomnoCourse *self, guint head);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoCourse, somno_course_free)

G_END_DECLS
