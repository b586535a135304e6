#pragma once

#include <gtk/gtk.h>

#include "core/scoring/somno-event-type.h"

G_BEGIN_DECLS

/* What a page does for the keys of %SOMNO_KEYS_EVENTS. Each gets the page first. */
typedef struct
{
  void (*mark) (gpointer page, SomnoEventType type, const char *custom_name);
  void (*select) (gpointer page, int direction);
  void (*reshape) (gpointer page, SomnoTime start_by, SomnoTime end_by);
  void (*remove) (gpointer page);
} SomnoEventActions;

/* Gives @page the actions of the group "events". "events.mark" takes the name in files of a type,
 * and "events.mark-custom" a lab's name for one. */
void somno_event_actions_add (GtkWidget *page, const SomnoEventActions *funcs);

G_END_DECLS
