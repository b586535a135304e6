#include "ui/library/somno-study-item.h"

#include <glib/gi18n.h>

#include "core/library/somno-listing.h"

G_DEFINE_FINAL_TYPE (SomnoStudyItem, somno_study_item, G_TYPE_OBJECT)

static void
somno_study_item_finalize (GObject *object)
{
  SomnoStudyItem *self = SOMNO_STUDY_ITEM (object);

  somno_study_free (self->study);
  g_free (self->title);
  g_free (self->waiting);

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

static char *
describe_waiting (double waiting_s)
{
  guint minutes = isnan (waiting_s) ? 0 : (guint) (waiting_s / 60);
  guint days = minutes / (24 * 60);

  if (isnan (waiting_s))
    return g_strdup ("");
  if (days >= 2)
    return g_strdup_printf (ngettext ("%u day", "%u days", days), days);
  return minutes >= 60 ? g_strdup_printf (_ ("%u h"), minutes / 60)
                       : g_strdup_printf (_ ("%u min"), minutes);
}

static SomnoStudyItem *
somno_study_item_new (SomnoStudy *study)
{
  SomnoStudyItem *self = g_object_new (SOMNO_TYPE_STUDY_ITEM, NULL);

  self->study = study;
  self->title = somno_study_get_title (study);
  self->severity = somno_study_get_severity (study);
  self->waiting = describe_waiting (somno_study_get_waiting_s (study));
  return self;
}

GPtrArray *
somno_study_items_new (GPtrArray *studies)
{
  gsize n_studies;
  g_autofree gpointer *owned = g_ptr_array_steal (studies, &n_studies);
  GPtrArray *items = g_ptr_array_new_full ((guint) n_studies, g_object_unref);

  for (gsize i = 0; i < n_studies; i++)
    g_ptr_array_add (items, somno_study_item_new (owned[i]));
  return items;
}
