#pragma once

#include "core/indices/somno-indices.h"
#include "core/library/somno-study.h"

G_BEGIN_DECLS

/* A study in a list, with what its row shows worked out once. It never changes, and
 * any thread may make one. */
#define SOMNO_TYPE_STUDY_ITEM (somno_study_item_get_type ())
G_DECLARE_FINAL_TYPE (SomnoStudyItem, somno_study_item, SOMNO, STUDY_ITEM, GObject)

struct _SomnoStudyItem
{
  GObject parent_instance;

  SomnoStudy *study;
  char *title;
  SomnoSeverity severity;
  char *waiting; /* in words, as of when it was made */
};

/* Takes the studies out of @studies. Returns: (transfer full) (element-type SomnoStudyItem) */
GPtrArray *somno_study_items_new (GPtrArray *studies);

G_END_DECLS
