/* The window's pages. Each is made when it is first shown. */

#include "ui/shell/somno-window-private.h"

#include <glib/gi18n.h>

#include "core/base/somno-task.h"
#include "ui/common/somno-feedback.h"
#include "ui/compare/somno-compare-page.h"
#include "ui/library/somno-library-page.h"
#include "ui/models/somno-models-page.h"
#include "ui/practice/somno-practice-page.h"
#include "ui/report/somno-report-page.h"
#include "ui/score/somno-score-page.h"

typedef struct
{
  const char *name;
  const char *title;
  SomnoKeys keys;
  GtkWidget *(*new_for_study) (SomnoDocument *document);
  GtkWidget *(*new_for_library) (SomnoLibrary *library);
  gboolean stays_with_study; /* a page of the library that is offered beside a study's too */
  gboolean is_for_trainees;
} Page;

static const Page pages[] = {
  { "score", N_ ("Score"), SOMNO_KEYS_SCORE | SOMNO_KEYS_EVENTS,
    .new_for_study = somno_score_page_new },
  { "report", N_ ("Report"), SOMNO_KEYS_REPORT, .new_for_study = somno_report_page_new },
  { "compare", N_ ("Compare"), SOMNO_KEYS_COMPARE | SOMNO_KEYS_SETTLING | SOMNO_KEYS_PAGING,
    .new_for_study = somno_compare_page_new },
  { "library", N_ ("Library"), SOMNO_KEYS_LIBRARY, .new_for_library = somno_library_page_new },
  { "practice", N_ ("Practice"), SOMNO_KEYS_PRACTICE | SOMNO_KEYS_EVENTS | SOMNO_KEYS_PAGING,
    .new_for_library = somno_practice_page_new, TRUE, TRUE },
  { "models", N_ ("Models"), .new_for_library = somno_models_page_new },
};

static const Page *
get_shown_page (SomnoWindow *self)
{
  for (gsize i = 0; i < G_N_ELEMENTS (pages); i++)
    if (g_strcmp0 (pages[i].name, adw_view_stack_get_visible_child_name (self->pages)) == 0)
      return &pages[i];

  return NULL;
}

gboolean
somno_window_shows_study (SomnoWindow *self)
{
  return self->document != NULL && !self->is_signed_out
         && get_shown_page (self)->new_for_study != NULL
         && g_str_equal (gtk_stack_get_visible_child_name (self->screens), "pages");
}

SomnoKeys
somno_window_get_page_keys (SomnoWindow *self)
{
  return get_shown_page (self)->keys;
}

gboolean
somno_window_shows_edits (SomnoWindow *self)
{
  return somno_window_shows_study (self) && g_str_equal (get_shown_page (self)->name, "score");
}

void
somno_window_save_typing (SomnoWindow *self)
{
  GtkWidget *page = adw_bin_get_child (ADW_BIN (adw_view_stack_get_visible_child (self->pages)));

  if (SOMNO_IS_REPORT_PAGE (page))
    somno_report_page_save_texts (SOMNO_REPORT_PAGE (page));
}

static void
on_locked (SomnoWindow *self, GParamSpec *property, GObject *page)
{
  g_object_get (page, "locked", &self->locked, NULL);

  /* An open study may be the exam's night, whose scoring would still show after a pause. */
  if (self->locked && self->document != NULL)
    {
      somno_window_set_document (self, NULL);
      somno_window_show_page (self, "practice");
    }
  somno_window_update (self);
}

static GtkWidget *
make_page (SomnoWindow *self, const Page *page)
{
  GtkWidget *widget;

  if (page->new_for_study != NULL)
    return self->document != NULL ? page->new_for_study (self->document) : NULL;

  widget = page->new_for_library (self->library);
  g_signal_connect_object (widget, "notify::locked", G_CALLBACK (on_locked), self,
                           G_CONNECT_SWAPPED);
  return widget;
}

void
somno_window_focus_page (SomnoWindow *self)
{
  GtkWidget *page = adw_bin_get_child (ADW_BIN (adw_view_stack_get_visible_child (self->pages)));

  if (page != NULL && !self->is_signed_out)
    gtk_widget_grab_focus (page);
}

static void
on_page_shown (SomnoWindow *self)
{
  AdwBin *holder = ADW_BIN (adw_view_stack_get_visible_child (self->pages));

  /* It names the patient's file, and would import into whichever study is open. */
  somno_withdraw_offer (GTK_WIDGET (self));
  if (self->library == NULL)
    return;

  if (adw_bin_get_child (holder) == NULL)
    adw_bin_set_child (holder, make_page (self, get_shown_page (self)));
  somno_window_focus_page (self);
  somno_window_update (self);
}

/* After a choice in a submenu, GTK 4.8 puts the focus into the closed menu, where every key is
 * lost. */
static void
on_focus_moved (SomnoWindow *self)
{
  GtkWidget *focus = gtk_root_get_focus (GTK_ROOT (self));
  GtkWidget *menu = focus != NULL ? gtk_widget_get_ancestor (focus, GTK_TYPE_POPOVER_MENU) : NULL;

  if (menu != NULL && !gtk_widget_get_mapped (menu))
    somno_window_focus_page (self);
}

void
somno_window_add_pages (SomnoWindow *self)
{
  for (gsize i = 0; i < G_N_ELEMENTS (pages); i++)
    {
      g_autofree char *icon_name = g_strdup_printf ("somno-%s-symbolic", pages[i].name);

      adw_view_stack_add_titled_with_icon (self->pages, adw_bin_new (), pages[i].name,
                                           _ (pages[i].title), icon_name);
    }

  g_signal_connect_swapped (self->pages, "notify::visible-child", G_CALLBACK (on_page_shown), self);
  g_signal_connect (self, "notify::focus-widget", G_CALLBACK (on_focus_moved), NULL);
}

static gboolean
is_offered (SomnoWindow *self, const Page *page, gboolean with_study)
{
  if (!page->is_for_trainees && !somno_account_roles_allow (self->user.roles, SOMNO_RIGHT_READ))
    return FALSE;

  return page->stays_with_study || (page->new_for_study != NULL) == with_study;
}

/* A page of the library closes the study, which goes on to save what is under way. */
void
somno_window_show_page (SomnoWindow *self, const char *name)
{
  for (const Page *page = pages; page < pages + G_N_ELEMENTS (pages); page++)
    {
      if (!g_str_equal (page->name, name))
        continue;

      if (self->document != NULL && !is_offered (self, page, TRUE))
        somno_window_set_document (self, NULL);
      if (is_offered (self, page, self->document != NULL))
        adw_view_stack_set_visible_child_name (self->pages, name);
    }
}

static void
on_document_changed (SomnoWindow *self)
{
  if (g_str_equal (somno_document_get_study (self->document)->reviewer,
                   somno_actor_get_default ().name)
      && somno_document_get_study (self->document)->revision != self->opened_revision)
    somno_window_ask_for_name (self);
  somno_window_update (self);
}

/* A stray key on a signed study is no cause for a dialog. */
static void
on_failed (SomnoWindow *self, const GError *error)
{
  if (g_error_matches (error, SOMNO_LIBRARY_ERROR, SOMNO_LIBRARY_ERROR_LOCKED))
    somno_show_toast (GTK_WIDGET (self),
                      _ ("The study is signed and locked. To change it, amend its report."));
  else
    somno_show_error (GTK_WIDGET (self), _ ("The Change Was Not Saved"), error);
}

static void
on_withheld (SomnoWindow *self, const GError *error)
{
  somno_window_set_document (self, NULL);
  somno_show_toast (GTK_WIDGET (self), error->message);
}

void
somno_window_set_document (SomnoWindow *self, SomnoDocument *document)
{
  const Page *first = pages;

  if (self->document != NULL)
    {
      g_signal_handlers_disconnect_by_data (self->document, self);
      g_signal_handlers_disconnect_by_data (somno_document_get_open_study (self->document), self);
    }
  g_set_object (&self->document, document);

  g_signal_handlers_block_by_func (self->pages, on_page_shown, self);
  for (gsize i = 0; i < G_N_ELEMENTS (pages); i++)
    {
      GtkWidget *holder = adw_view_stack_get_child_by_name (self->pages, pages[i].name);

      if (pages[i].new_for_study != NULL)
        adw_bin_set_child (ADW_BIN (holder), NULL);
      adw_view_stack_page_set_visible (adw_view_stack_get_page (self->pages, holder),
                                       is_offered (self, &pages[i], document != NULL));
    }
  while (!is_offered (self, first, document != NULL))
    first++;
  somno_window_show_page (self, first->name);
  g_signal_handlers_unblock_by_func (self->pages, on_page_shown, self);

  if (document != NULL)
    {
      self->opened_revision = somno_document_get_study (document)->revision;
      g_signal_connect_swapped (document, "changed", G_CALLBACK (on_document_changed), self);
      g_signal_connect_swapped (document, "failed", G_CALLBACK (on_failed), self);
      g_signal_connect_object (somno_document_get_open_study (document), "withheld",
                               G_CALLBACK (on_withheld), self, G_CONNECT_SWAPPED);
      g_signal_connect_swapped (document, "stepped", G_CALLBACK (somno_show_toast), self);
      g_signal_connect_object (somno_document_get_open_study (document), "notify::can-undo",
                               G_CALLBACK (somno_window_update_actions), self, G_CONNECT_SWAPPED);
    }

  gtk_stack_set_visible_child_name (self->screens, "pages");
  on_page_shown (self);
}

/* The Library page may be adding recordings, so it stays for whoever may see it. */
void
somno_window_start_pages_anew (SomnoWindow *self)
{
  somno_cancellable_clear (&self->opening);
  for (const Page *page = pages; page < pages + G_N_ELEMENTS (pages); page++)
    if (page->new_for_library != somno_library_page_new || self->library == NULL
        || !is_offered (self, page, FALSE))
      adw_bin_set_child (ADW_BIN (adw_view_stack_get_child_by_name (self->pages, page->name)),
                         NULL);

  self->locked = FALSE;
  somno_window_set_document (self, NULL);
}

void
somno_window_close_library (SomnoWindow *self)
{
  somno_window_end_session (self);
  g_clear_object (&self->library);
  self->is_signed_out = FALSE;
  gtk_widget_hide (self->sign_in);
  gtk_widget_show (GTK_WIDGET (self->screens));
  somno_window_start_pages_anew (self);
}
