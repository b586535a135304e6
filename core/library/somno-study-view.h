/* How a study is looked at. None of this changes its scoring or its report. */

#pragma once

#include "core/library/somno-library.h"
#include "core/recording/somno-video.h"
#include "core/scoring/somno-review-pass.h"

G_BEGIN_DECLS

typedef struct
{
  char *montage;  /* for somno_montage_load(); %NULL while nobody has changed it in this study */
  GArray *videos; /* SomnoVideo */
  SomnoSeen *seen;
} SomnoStudyView;

void somno_study_view_free (SomnoStudyView *self);

/* Returns: (transfer full) (nullable): the study's view */
SomnoStudyView *somno_library_get_study_view (SomnoLibrary *self, gint64 study_id, GError **error);

/* Like the position, the montage is not logged. */
gboolean somno_library_set_study_montage (SomnoLibrary *self, gint64 study_id, const char *montage,
                                          GError **error);
gboolean somno_library_set_study_videos (SomnoLibrary *self, SomnoActor actor, gint64 study_id,
                                         const GArray *videos, GError **error);

/* Records that @actor has had @seen in view, besides what anybody had before. */
gboolean somno_library_add_seen (SomnoLibrary *self, SomnoActor actor, gint64 study_id,
                                 const SomnoSeen *seen, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoStudyView, somno_study_view_free)

G_END_DECLS
