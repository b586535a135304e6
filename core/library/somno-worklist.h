/* A study's way through the lab: whose it is, how far it has come, and who has it open. */

#pragma once

#include "core/library/somno-study.h"

G_BEGIN_DECLS

/**
 * somno_library_set_work_state:
 * @state: %SOMNO_WORK_READY hands a study to the clinician, and %SOMNO_WORK_SCORING takes it back;
 *   %SOMNO_WORK_SENT is for a signed one. The other states follow from editing and signing.
 */
gboolean somno_library_set_work_state (SomnoLibrary *self, SomnoActor actor, gint64 study_id,
                                       SomnoWorkState state, GError **error);

/* An empty @assignee leaves it to anyone. With accounts, it must name one that can score. */
gboolean somno_library_assign (SomnoLibrary *self, SomnoActor actor, gint64 study_id,
                               const char *assignee, GError **error);

typedef enum
{
  SOMNO_VISIT_OPEN, /* which is logged */
  SOMNO_VISIT_STAY, /* at least every %SOMNO_VISIT_INTERVAL_S, or the visit is taken as over */
  SOMNO_VISIT_CLOSE,
} SomnoVisit;

/* Tells the other users of the library who has the study open. A read-only library keeps none. */
gboolean somno_library_visit (SomnoLibrary *self, SomnoActor actor, gint64 study_id,
                              SomnoVisit visit, GError **error);

/* The files that a watched folder has brought, each by a mark that stands for it. */
gboolean somno_library_has_arrival (SomnoLibrary *self, const char *mark);
gboolean somno_library_add_arrival (SomnoLibrary *self, const char *mark, GError **error);

G_END_DECLS
