#pragma once

#include "core/library/somno-study-view.h"
#include "ui/study/somno-document.h"

G_BEGIN_DECLS

struct _SomnoDocument
{
  GObject parent_instance;

  SomnoOpenStudy *study;
  SomnoViewState *view_state;
  SomnoReviewSession *review;
  SomnoFindings *findings;
  GSettings *settings;

  const SomnoStudyType *type; /* that the montage was made for */
  GArray *montage;
  guint montage_timer; /* while a change of it is not yet stored */
  GArray *custom_types;
  GArray *videos;
  gboolean videos_are_found;
};

/* somno-document-view.c. Reads what the library keeps of how @study is looked at. */
void somno_document_read_view_async (SomnoOpenStudy *study, GAsyncReadyCallback callback,
                                     gpointer user_data);

/* Gives it to @self, which has its study and view state. */
gboolean somno_document_read_view_finish (SomnoDocument *self, GAsyncResult *result,
                                          GError **error);

/* Changes the montage when the study has become of a type that is read in another. */
void somno_document_follow_type (SomnoDocument *self);

void somno_document_flush_montage (SomnoDocument *self);

G_END_DECLS
