#include "ui/score/somno-event-text.h"

#include <glib/gi18n.h>
#include <gtk/gtk.h>

#include "core/scoring/somno-custom-type.h"
#include "core/scoring/somno-validity.h"
#include "ui/common/somno-menus.h"

char *
somno_event_format_title (const SomnoEvent *event)
{
  const char *type = somno_event_get_title (event);

  if (event->type == SOMNO_EVENT_POSITION)
    return g_strdup_printf (_ ("%s: %s"), type,
                            somno_position_get_title (somno_position_from_string (event->text)));
  if (event->type == SOMNO_EVENT_DESATURATION && isfinite (event->value))
    return g_strdup_printf (_ ("Desaturation of %.0f%%"), floor (event->value));

  return g_strdup (type);
}

int
somno_confidence_get_percent (double probability)
{
  return (int) MIN (round (100 * probability), 99);
}

static char *
format_state (const SomnoEvent *event)
{
  if (event->near_miss)
    return g_strdup (_ ("Near miss"));
  if (event->bulk && event->state == SOMNO_LABEL_ACCEPTED)
    return g_strdup (event->bulk == SOMNO_BULK_SEEN ? _ ("Accepted with its page")
                                                    : _ ("Bulk accepted"));
  if (event->state == SOMNO_LABEL_PROPOSED && isfinite (event->confidence))
    return g_strdup_printf (_ ("Proposed, %d%% sure"),
                            somno_confidence_get_percent (event->confidence));
  if (event->state == SOMNO_LABEL_ACCEPTED && !event->was_proposed)
    return g_strdup (_ ("Scored"));

  return g_strdup (somno_label_state_get_title (event->state));
}

char *
somno_event_format_facts (const SomnoEvent *event, SomnoRules rules, SomnoTime start_clock)
{
  double duration_s = somno_time_to_s (somno_span_length (event->span));
  g_autofree char *clock = somno_time_format_clock (start_clock, event->span.start, TRUE);
  g_autofree char *duration = g_strdup_printf (_ ("%.1f s"), duration_s);
  g_autofree char *state = somno_event_counts (event) && somno_event_is_too_short (event, rules)
                               ? g_strdup (_ ("Too short, not counted"))
                               : format_state (event);

  return duration_s > 0 && event->type != SOMNO_EVENT_POSITION
             ? g_strjoin (" · ", clock, duration, state, NULL)
             : g_strjoin (" · ", clock, state, NULL);
}

static void
offer_type (GMenu *menu, SomnoEventType type, const char *key)
{
  somno_menu_add_choice (menu, somno_event_type_get_title (type), "events.mark",
                         g_variant_new_string (somno_event_type_to_string (type)), key);
}

GMenuModel *
somno_event_types_menu_new (const GArray *custom_types)
{
  GMenu *menu = g_menu_new ();
  GMenu *others;

  for (SomnoEventType type = 0; type < SOMNO_N_EVENT_TYPES; type++)
    if (somno_event_type_get_info (type)->key != NULL || type == SOMNO_EVENT_RERA)
      offer_type (menu, type, somno_event_type_get_info (type)->key);
  offer_type (menu, SOMNO_EVENT_ARTIFACT, "F");

  others = somno_menu_add_submenu (menu, _ ("The _Lab’s Own Types"));
  for (guint i = 0; i < custom_types->len; i++)
    {
      const SomnoCustomType *type = &g_array_index (custom_types, SomnoCustomType, i);

      somno_menu_add_choice (
          others, type->name, "events.mark-custom", g_variant_new_string (type->name),
          type->key != 0 ? gdk_keyval_name (gdk_unicode_to_keyval (type->key)) : NULL);
    }
  g_menu_append (others, _ ("_Define Types…"), "score.edit-types");
  return G_MENU_MODEL (menu);
}
