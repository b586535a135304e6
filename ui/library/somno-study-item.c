#include "ui/library/somno-study-item.h"

#include "core/library/somno-search.h"

G_DEFINE_FINAL_TYPE (SomnoStudyItem, somno_study_item, G_TYPE_OBJECT)

static void
somno_study_item_finalize (GObject *object)
{
  SomnoStudyItem *self = SOMNO_STUDY_ITEM (object);

  somno_study_free (self->study);
  g_free (self->title);
  g_free (self->search_text);
  g_free (self->title_key);
  g_free (self->code_key);
  g_free (self->reviewer_key);

  G_OBJECT_CLASS (somno_study_item_parent_class)->finalize (object);
}

static void
somno_study_item_class_init (SomnoStudyItemClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = somno_study_item_finalize;
}

static void
somno_study_item_init (SomnoStudyItem *self)
{
}

/* The keys for file names put "Night 2" before "Night 10". */
static char *
make_key (const char *text)
{
  g_autofree char *folded = g_utf8_casefold (text, -1);

  return g_utf8_collate_key_for_filename (folded, -1);
}

SomnoStudyItem *
somno_study_item_new (SomnoStudy *study)
{
  SomnoStudyItem *self = g_object_new (SOMNO_TYPE_STUDY_ITEM, NULL);
  SomnoProtocol protocol = somno_study_get_protocol (study, NULL, NULL);

  self->study = study;
  self->title = somno_study_get_title (study);
  self->severity = somno_severity_grade (&protocol, study->ahi);
  self->search_text = somno_study_get_search_text (study);
  self->title_key = make_key (self->title);
  self->code_key = make_key (study->patient.code);
  self->reviewer_key = make_key (study->reviewer);
  return self;
}
