#include "ui/score/somno-figures-card.h"

#include <glib/gi18n.h>

#include "core/base/somno-property.h"
#include "ui/common/somno-figures.h"

struct _SomnoFiguresCard
{
  GtkBox parent_instance;

  SomnoDocument *document;
};

G_DEFINE_FINAL_TYPE (SomnoFiguresCard, somno_figures_card, GTK_TYPE_BOX)

static GtkWidget *
make_line (const SomnoFigure *figure)
{
  g_autofree char *title = somno_figure_get_full_title (figure, TRUE);
  g_autofree char *text = somno_figure_to_text (figure);
  GtkWidget *line = gtk_box_new (GTK_ORIENTATION_HORIZONTAL, 8);
  GtkWidget *name = somno_paragraph_new (title, NULL);
  GtkWidget *value = gtk_label_new (text);

  gtk_widget_set_hexpand (name, TRUE);
  gtk_widget_set_hexpand (line, FALSE);
  gtk_widget_add_css_class (value, "numeric");
  somno_set_css_class (value, "warning", figure->caveat != NULL);
  gtk_widget_set_tooltip_text (line, figure->caveat);
  gtk_box_append (GTK_BOX (line), name);
  gtk_box_append (GTK_BOX (line), value);
  return line;
}

static void
update (SomnoFiguresCard *self)
{
  SomnoFindings *findings = somno_document_get_findings (self->document);
  SomnoTrends trends = { .spo2_pct = (GArray *) somno_findings_get_spo2 (findings),
                         .sensors = somno_findings_get_sensors (findings),
                         .co2 = somno_findings_get_co2 (findings) };
  g_autoptr (GArray) figures = NULL;
  SomnoNightIndices indices;

  if (!gtk_widget_get_mapped (GTK_WIDGET (self)))
    return;

  indices =
      somno_open_study_compute_indices (somno_document_get_open_study (self->document), &trends);
  figures = somno_figures_list (SOMNO_FIGURES_NIGHT_TAB, &indices);
  somno_box_clear (GTK_BOX (self));
  for (guint i = 0; i < figures->len; i++)
    {
      const SomnoFigure *figure = &g_array_index (figures, SomnoFigure, i);

      if (isnan (figure->value))
        continue;
      if (gtk_widget_get_first_child (GTK_WIDGET (self)) == NULL)
        gtk_box_append (GTK_BOX (self), somno_paragraph_new (_ ("More figures"), "heading"));
      gtk_box_append (GTK_BOX (self), make_line (figure));
    }
}

static void
somno_figures_card_constructed (GObject *object)
{
  SomnoFiguresCard *self = SOMNO_FIGURES_CARD (object);

  G_OBJECT_CLASS (somno_figures_card_parent_class)->constructed (object);
  g_signal_connect_object (self->document, "changed", G_CALLBACK (update), self, G_CONNECT_SWAPPED);
  g_signal_connect_object (somno_document_get_findings (self->document), "notify",
                           G_CALLBACK (update), self, G_CONNECT_SWAPPED);
  g_signal_connect_after (self, "map", G_CALLBACK (update), NULL);
}

static void
somno_figures_card_finalize (GObject *object)
{
  g_clear_object (&SOMNO_FIGURES_CARD (object)->document);

  G_OBJECT_CLASS (somno_figures_card_parent_class)->finalize (object);
}

static void
somno_figures_card_class_init (SomnoFiguresCardClass *klass)
{
  G_OBJECT_CLASS (klass)->constructed = somno_figures_card_constructed;
  G_OBJECT_CLASS (klass)->finalize = somno_figures_card_finalize;
  SOMNO_FIELD_PROPERTY (klass, SomnoFiguresCard, document, SOMNO_TYPE_DOCUMENT,
                        G_PARAM_CONSTRUCT_ONLY);
}

static void
somno_figures_card_init (SomnoFiguresCard *self)
{
  gtk_orientable_set_orientation (GTK_ORIENTABLE (self), GTK_ORIENTATION_VERTICAL);
  gtk_box_set_spacing (GTK_BOX (self), 6);
  gtk_widget_add_css_class (GTK_WIDGET (self), "side-section");
}

GtkWidget *
somno_figures_card_new (SomnoDocument *document)
{
  return g_object_new (SOMNO_TYPE_FIGURES_CARD, "document", document, NULL);
}
