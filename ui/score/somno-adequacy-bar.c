#include "ui/score/somno-adequacy-bar.h"

#include <glib/gi18n.h>

#include "ui/common/somno-figures.h"

static GtkWidget *
make_button (const SomnoAdequacy *adequacy)
{
  g_autofree char *all = somno_adequacy_join (adequacy, "\n\n");
  g_autofree char *more = g_strdup_printf ("+%u", adequacy->n_caveats - 1);
  GtkWidget *text = somno_paragraph_new (all, NULL);
  GtkWidget *button = g_object_new (GTK_TYPE_MENU_BUTTON, "label", more, "valign", GTK_ALIGN_CENTER,
                                    "focus-on-click", FALSE, "has-frame", FALSE, "tooltip-text",
                                    _ ("All Limits of This Study"), "popover",
                                    g_object_new (GTK_TYPE_POPOVER, "child", text, NULL), NULL);

  g_object_set (text, "max-width-chars", 48, "margin-start", 6, "margin-end", 6, "margin-top", 6,
                "margin-bottom", 6, NULL);
  gtk_accessible_update_property (GTK_ACCESSIBLE (button), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                  _ ("All Limits of This Study"), -1);
  return button;
}

void
somno_box_show_adequacy (GtkBox *box, const SomnoAdequacy *adequacy)
{
  const char *inadequacy = somno_adequacy_get_inadequacy (adequacy);
  g_autofree char *lead = NULL;
  GtkWidget *label;

  somno_box_clear (box);
  gtk_widget_set_visible (GTK_WIDGET (box), adequacy->n_caveats > 0);
  if (adequacy->n_caveats == 0)
    return;

  /* Translators: %s is a sentence that says why */
  lead = inadequacy != NULL ? g_strdup_printf (_ ("Inadequate study. %s"), inadequacy)
                            : g_strdup (adequacy->caveats[0].message);
  label = somno_paragraph_new (lead, "caption");
  g_object_set (label, "hexpand", TRUE, "max-width-chars", 20, NULL);
  gtk_widget_add_css_class (label, inadequacy != NULL ? "warning" : "dim-label");
  gtk_box_append (box, label);
  if (adequacy->n_caveats > 1)
    gtk_box_append (box, make_button (adequacy));
}
