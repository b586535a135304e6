#pragma once

#include <adwaita.h>

#include "core/exchange/somno-answers.h"

G_BEGIN_DECLS

/* @type is as in NAME=TYPE, or %NULL when the answer is taken back. */
typedef void (*SomnoAnsweredFunc) (gpointer owner, const char *name, const char *type);

/**
 * somno_name_row_new:
 * @no_answer: what the first choice, which stands for no answer, is called
 *
 * Returns: a row for a list, with a drop-down for what @name means
 */
GtkWidget *somno_name_row_new (const char *name, const SomnoMeaning *meaning, const char *no_answer,
                               SomnoAnsweredFunc answered, gpointer owner);

G_END_DECLS
