#pragma once

#include <adwaita.h>

#include "core/practice/somno-practice.h"

G_BEGIN_DECLS

/* The grade of a practice and its misses. Its buttons use the Practice page's actions. */
#define SOMNO_TYPE_RESULT_VIEW (somno_result_view_get_type ())
G_DECLARE_FINAL_TYPE (SomnoResultView, somno_result_view, SOMNO, RESULT_VIEW, AdwBin)

/* @can_repeat offers another round of a drill. */
GtkWidget *somno_result_view_new (const SomnoPractice *practice, gboolean can_repeat);

const SomnoPractice *somno_result_view_get_practice (SomnoResultView *self);

/* Returns: (transfer full): the outcome in a word or two: "Passed", or "17 of 20 right" */
char *somno_result_summarize (const SomnoPractice *practice, const SomnoGrade *grade);

G_END_DECLS
