#include "ui/models/somno-models-page.h"

#include <glib/gi18n.h>

#include "ui/models/somno-experiment-view.h"
#include "ui/models/somno-layer-view.h"
#include "ui/models/somno-learn-view.h"
#include "ui/models/somno-model-list.h"

struct _SomnoModelsPage
{
  AdwBin parent_instance;

  GtkStackSwitcher *switcher;
  GtkStack *views;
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
somno_models_page_class_init (SomnoModelsPageClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  widget_class->grab_focus = somno_models_page_grab_focus;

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
  SomnoModelsPage *self = g_object_new (SOMNO_TYPE_MODELS_PAGE, NULL);

  gtk_stack_add_titled (self->views, somno_model_list_new (library), "list", _ ("Choose"));
  gtk_stack_add_titled (self->views, somno_learn_view_new (library), "learn", _ ("Learn"));
  gtk_stack_add_titled (self->views, somno_layer_view_new (library), "layers", _ ("Look Inside"));
  gtk_stack_add_titled (self->views, somno_experiment_view_new (library), "experiments",
                        _ ("Experiment"));

  return GTK_WIDGET (self);
}
