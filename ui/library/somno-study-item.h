#pragma once

#include "core/indices/somno-indices.h"
#include "core/library/somno-study.h"

G_BEGIN_DECLS

/* A study in a list, with what searching and sorting need worked out once. It never changes, and
 * any thread may make one. */
#define SOMNO_TYPE_STUDY_ITEM (somno_study_item_get_type ())
G_DECLARE_FINAL_TYPE (SomnoStudyItem, somno_study_item, SOMNO, STUDY_ITEM, GObject)

struct _SomnoStudyItem
{
  GObject parent_instance;

  SomnoStudy *study;
  char *title;
  SomnoSeverity severity;
  char *search_text;
  char *title_key; /* these three are for strcmp() */
  char *code_key;
  char *reviewer_key;
};

/* Takes over @study. */
SomnoStudyItem *somno_study_item_new (SomnoStudy *study);

G_END_DECLS
