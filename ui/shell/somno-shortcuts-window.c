/* Not a GtkShortcutsWindow: that of GTK 4.8 takes its contents only from a file, and shuffles the
 * groups when it needs several pages. */

#include "ui/shell/somno-shortcuts-window.h"

#include <glib/gi18n.h>

#include "ui/common/somno-figures.h"
#include "ui/common/somno-user-settings.h"

#define MOST_LINES_IN_A_COLUMN 28
#define COLUMN_WIDTH 380
#define PLACES_WITH_STAGES (SOMNO_KEYS_SCORE | SOMNO_KEYS_SETTLING | SOMNO_KEYS_PRACTICE)

static GtkBox *
add_column (GtkBox *columns)
{
  GtkBox *column = g_object_new (GTK_TYPE_BOX, "orientation", GTK_ORIENTATION_VERTICAL, "spacing",
                                 2, "width-request", COLUMN_WIDTH, NULL);

  gtk_box_append (columns, GTK_WIDGET (column));
  return column;
}

static void
add_heading (GtkBox *column, const char *title)
{
  GtkWidget *label = somno_paragraph_new (title, "heading");

  gtk_widget_set_margin_top (label, 10);
  gtk_box_append (column, label);
}

/* The keypad's keys look the same as their twins, and so are left out. */
static void
add_line (GtkBox *column, const char *title, const char *keys)
{
  g_auto (GStrv) alternatives = g_strsplit (keys, " ", -1);
  g_autoptr (GString) shown = g_string_new (NULL);
  GtkBox *line = GTK_BOX (gtk_box_new (GTK_ORIENTATION_HORIZONTAL, 12));
  GtkWidget *label = somno_paragraph_new (title, NULL);

  for (char **key = alternatives; *key != NULL; key++)
    if (strstr (*key, "KP_") == NULL)
      g_string_append_printf (shown, "%s%s", shown->len > 0 ? " " : "", *key);

  gtk_widget_set_hexpand (label, TRUE);
  gtk_label_set_wrap_mode (GTK_LABEL (label), PANGO_WRAP_WORD);
  gtk_label_set_max_width_chars (GTK_LABEL (label), 1);
  gtk_box_append (line, label);
  gtk_box_append (line, g_object_new (GTK_TYPE_SHORTCUT_LABEL, "accelerator", shown->str, "valign",
                                      GTK_ALIGN_CENTER, NULL));
  gtk_box_append (column, GTK_WIDGET (line));
}

/* Returns: the number of lines */
static guint
add_stage_keys (GtkBox *column)
{
  g_autoptr (GSettings) settings = somno_user_settings_new ();

  add_heading (column, _ ("Set the Stage"));
  for (SomnoStage stage = SOMNO_STAGE_W; stage <= SOMNO_STAGE_R; stage++)
    {
      g_autofree char *characters = somno_user_settings_get_stage_keys (settings, stage);
      g_autoptr (GString) keys = g_string_new (NULL);

      for (const char *c = characters; *c != '\0'; c = g_utf8_next_char (c))
        g_string_append_printf (keys, "%s%s", c == characters ? "" : " ",
                                gdk_keyval_name (gdk_unicode_to_keyval (g_utf8_get_char (c))));
      add_line (column, somno_stage_to_string (stage), keys->str);
    }

  return 1 + SOMNO_N_STAGES;
}

GtkWindow *
somno_shortcuts_window_new (GtkWindow *parent, SomnoKeys places)
{
  g_autoptr (GtkBuilder) builder =
      gtk_builder_new_from_resource ("/org/somnoscore/Somnoscore/shell/somno-shortcuts-window.ui");
  GtkWindow *window = GTK_WINDOW (gtk_builder_get_object (builder, "window"));
  GtkBox *columns = GTK_BOX (gtk_builder_get_object (builder, "columns"));
  GtkBox *column = add_column (columns);
  guint n_lines = places & PLACES_WITH_STAGES ? add_stage_keys (column) : 0;

  for (const SomnoShortcutGroup *group = somno_shortcut_groups; group->title != NULL; group++)
    {
      g_autoptr (GArray) rows = somno_shortcuts_list_group (group);

      if (!(group->place & places))
        continue;

      n_lines += 1 + rows->len;
      if (n_lines > MOST_LINES_IN_A_COLUMN)
        {
          column = add_column (columns);
          n_lines = 1 + rows->len;
        }

      add_heading (column, _ (group->title));
      for (guint i = 0; i < rows->len; i++)
        {
          const SomnoShortcut *row = &g_array_index (rows, SomnoShortcut, i);

          add_line (column, _ (row->title), row->keys);
        }
    }

  gtk_window_set_transient_for (window, parent);
  return window;
}
