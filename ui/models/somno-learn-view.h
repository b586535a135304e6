#pragma once

#include <adwaita.h>

G_BEGIN_DECLS

/* Trains a stager on the reviewed studies, and sets it beside the current one. Property: "library".
 */
#define SOMNO_TYPE_LEARN_VIEW (somno_learn_view_get_type ())
G_DECLARE_FINAL_TYPE (SomnoLearnView, somno_learn_view, SOMNO, LEARN_VIEW, AdwBin)

G_END_DECLS
