/* One table gives every key its action and its line in the help. The stage keys are settings. */

#pragma once

#include <gtk/gtk.h>

G_BEGIN_DECLS

/* Where a key works. */
typedef enum
{
  SOMNO_KEYS_WINDOW = 1 << 0,
  SOMNO_KEYS_LIBRARY = 1 << 1,
  SOMNO_KEYS_SCORE = 1 << 2,
  SOMNO_KEYS_REPORT = 1 << 3,
  SOMNO_KEYS_COMPARE = 1 << 4,
  SOMNO_KEYS_SETTLING = 1 << 5,
  SOMNO_KEYS_PRACTICE = 1 << 6,
  SOMNO_KEYS_PAGING = 1 << 7, /* beside the keys of Compare and Practice */
  SOMNO_KEYS_EVENTS = 1 << 8, /* beside the keys of Score and Practice */
} SomnoKeys;

typedef struct
{
  const char *title;  /* untranslated; NULL ends a list */
  const char *action; /* a detailed name */
  const char *keys;   /* alternatives, apart by spaces */
} SomnoShortcut;

/* The title of a row that stands for every event type with a key, as its action's target. */
#define SOMNO_EACH_EVENT_TYPE ""

typedef struct
{
  const char *title; /* untranslated; NULL ends the table */
  SomnoKeys place;
  const SomnoShortcut *shortcuts;
} SomnoShortcutGroup;

extern const SomnoShortcutGroup somno_shortcut_groups[];

/* Returns: (transfer full) (element-type SomnoShortcut): those of @group, or of all of @places */
GArray *somno_shortcuts_list_group (const SomnoShortcutGroup *group);
GArray *somno_shortcuts_list (SomnoKeys places);

/* Returns: (transfer full): the shortcuts of @places, for a widget that has their actions */
GtkEventController *somno_shortcuts_new_controller (SomnoKeys places);

/* For a page that must first see whether the widget in focus wants the key press @event. These two
 * return whether the key was theirs. */
gboolean somno_shortcuts_activate (SomnoKeys places, GtkWidget *page, GdkEvent *event);

/* Activates @action with the stage that the user's @settings give to the key. */
gboolean somno_shortcuts_activate_stage (GSettings *settings, GtkWidget *page, const char *action,
                                         GdkEvent *event);

/* Whether @keyval presses a button that has the focus. */
gboolean somno_key_activates (guint keyval);

/* Returns: the keys of the detailed name @action, which must be in the table */
const char *somno_shortcuts_get_keys (const char *action);

/* Returns: (nullable): the translated title of what @character does on its own */
const char *somno_shortcuts_find_title (gunichar character);

G_END_DECLS
