#pragma once

#include <adwaita.h>

G_BEGIN_DECLS

/* Runs an experiment on the reviewed studies or on folders of nights, and shows its results.
 * Properties: "library"; "folders" of scored nights, or %NULL for the library's reviewed studies;
 * "running". */
#define SOMNO_TYPE_EXPERIMENT_VIEW (somno_experiment_view_get_type ())
G_DECLARE_FINAL_TYPE (SomnoExperimentView, somno_experiment_view, SOMNO, EXPERIMENT_VIEW, AdwBin)

G_END_DECLS
