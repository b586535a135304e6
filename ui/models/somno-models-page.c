#include "ui/models/somno-models-page.h"

#include "core/base/somno-property.h"
#include "ui/models/somno-experiment-view.h"
#include "ui/models/somno-layer-view.h"
#include "ui/models/somno-learn-view.h"
#include "ui/models/somno-model-list.h"

struct _SomnoModelsPage
{
  AdwBin parent_instance;

  GtkStackSwitcher *switcher;
  GtkStack *views;

  SomnoLibrary *library;
};

G_DEFINE_FINAL_TYPE (SomnoModelsPage, somno_models_page, ADW_TYPE_BIN)

static void
on_show (GtkWidget *widget, const char *name, GVariant *parameter)
{
  gtk_stack_set_visible_child_name (SOMNO_MODELS_PAGE (widget)->views,
                                    g_variant_get_string (parameter, NULL));
}

static gboolean
somno_models_page_grab_focus (GtkWidget *widget)
{
  return gtk_widget_child_focus (GTK_WIDGET (SOMNO_MODELS_PAGE (widget)->switcher),
                                 GTK_DIR_TAB_FORWARD);
}

static void
somno_models_page_dispose (GObject *object)
{
  g_clear_object (&SOMNO_MODELS_PAGE (object)->library);

  G_OBJECT_CLASS (somno_models_page_parent_class)->dispose (object);
}

static void
somno_models_page_class_init (SomnoModelsPageClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->dispose = somno_models_page_dispose;
  widget_class->grab_focus = somno_models_page_grab_focus;
  SOMNO_FIELD_PROPERTY (klass, SomnoModelsPage, library, SOMNO_TYPE_LIBRARY,
                        G_PARAM_CONSTRUCT_ONLY);

  g_type_ensure (SOMNO_TYPE_EXPERIMENT_VIEW);
  g_type_ensure (SOMNO_TYPE_LAYER_VIEW);
  g_type_ensure (SOMNO_TYPE_LEARN_VIEW);
  g_type_ensure (SOMNO_TYPE_MODEL_LIST);
  gtk_widget_class_set_template_from_resource (
      widget_class, "/org/somnoscore/Somnoscore/models/somno-models-page.ui");
  gtk_widget_class_bind_template_child (widget_class, SomnoModelsPage, switcher);
  gtk_widget_class_bind_template_child (widget_class, SomnoModelsPage, views);
  gtk_widget_class_install_action (widget_class, "models.show", "s", on_show);
}

static void
somno_models_page_init (SomnoModelsPage *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}

GtkWidget *
somno_models_page_new (SomnoLibrary *library)
{
  return g_object_new (SOMNO_TYPE_MODELS_PAGE, "library", library, NULL);
}
