#include "core/scoring/somno-custom-type.h"

#include <gio/gio.h>
#include <glib/gi18n.h>

static void
clear_type (gpointer type)
{
  g_free (((SomnoCustomType *) type)->name);
}

GArray *
somno_custom_types_load (const char *saved)
{
  GArray *types = g_array_new (FALSE, FALSE, sizeof (SomnoCustomType));
  g_autoptr (JsonNode) root = json_from_string (saved, NULL);
  JsonArray *rows =
      root != NULL && JSON_NODE_HOLDS_ARRAY (root) ? json_node_get_array (root) : NULL;

  g_array_set_clear_func (types, clear_type);
  for (guint i = 0; rows != NULL && i < json_array_get_length (rows); i++)
    if (JSON_NODE_HOLDS_OBJECT (json_array_get_element (rows, i)))
      {
        JsonObject *row = json_array_get_object_element (rows, i);
        gint64 hue = json_object_get_int_member_with_default (row, "hue", SOMNO_HUE_PURPLE);
        SomnoCustomType type = {
          g_strdup (json_object_get_string_member_with_default (row, "name", "") ?: ""),
          CLAMP (hue, 0, SOMNO_N_HUES - 1),
          g_utf8_get_char (json_object_get_string_member_with_default (row, "key", "") ?: ""),
        };

        g_array_append_val (types, type);
      }

  return types;
}

char *
somno_custom_types_save (const GArray *types)
{
  g_autoptr (JsonBuilder) builder = json_builder_new ();
  g_autoptr (JsonNode) root = NULL;

  json_builder_begin_array (builder);
  for (guint i = 0; i < types->len; i++)
    {
      const SomnoCustomType *type = &g_array_index (types, SomnoCustomType, i);
      char key[8] = "";

      g_unichar_to_utf8 (type->key, key);
      json_builder_begin_object (builder);
      somno_json_add_string (builder, "name", type->name);
      somno_json_add_int (builder, "hue", type->hue);
      somno_json_add_string (builder, "key", key);
      json_builder_end_object (builder);
    }
  json_builder_end_array (builder);

  root = json_builder_get_root (builder);
  return json_to_string (root, FALSE);
}

static gboolean
is_same_name (const char *first, const char *second)
{
  g_autofree char *a = g_utf8_casefold (first, -1);
  g_autofree char *b = g_utf8_casefold (second, -1);

  return g_str_equal (a, b);
}

static const char *
find_fault (const GArray *types, const SomnoCustomType *type)
{
  if (*type->name == '\0')
    return _ ("An event type needs a name.");
  if (g_utf8_strlen (type->name, -1) > SOMNO_CUSTOM_NAME_MOST_CHARACTERS)
    return _ ("That name is too long.");

  for (SomnoEventType built_in = 0; built_in < SOMNO_N_EVENT_TYPES; built_in++)
    if (is_same_name (type->name, somno_event_type_get_title (built_in)))
      return _ ("There is an event type of that name already.");

  for (guint i = 0; i < types->len; i++)
    {
      const SomnoCustomType *other = &g_array_index (types, SomnoCustomType, i);

      if (is_same_name (other->name, type->name))
        return _ ("There is an event type of that name already.");
      if (type->key != 0 && other->key == type->key)
        return _ ("Another event type has that key.");
    }

  return NULL;
}

gboolean
somno_custom_types_add (GArray *types, const SomnoCustomType *type, GError **error)
{
  g_autofree char *name = g_strstrip (g_strdelimit (g_strdup (type->name), "\t\r\n", ' '));
  SomnoCustomType added = { name, type->hue, g_unichar_tolower (type->key) };
  const char *fault = find_fault (types, &added);

  if (fault != NULL)
    {
      g_set_error_literal (error, G_IO_ERROR, G_IO_ERROR_INVALID_ARGUMENT, fault);
      return FALSE;
    }

  added.name = g_steal_pointer (&name);
  g_array_append_val (types, added);
  return TRUE;
}

const SomnoCustomType *
somno_custom_types_find (const GArray *types, const char *name)
{
  for (guint i = 0; types != NULL && i < types->len; i++)
    if (g_strcmp0 (g_array_index (types, SomnoCustomType, i).name, name) == 0)
      return &g_array_index (types, SomnoCustomType, i);

  return NULL;
}

static int
compare_totals (gconstpointer first, gconstpointer second)
{
  return strcmp (((const SomnoCustomTotal *) first)->name,
                 ((const SomnoCustomTotal *) second)->name);
}

GArray *
somno_custom_totals_count (const GArray *events)
{
  GArray *totals = g_array_new (FALSE, TRUE, sizeof (SomnoCustomTotal));
  g_autoptr (GHashTable) places = g_hash_table_new (g_str_hash, g_str_equal); /* counted from 1 */

  for (guint i = 0; i < events->len; i++)
    {
      const SomnoEvent *event = &g_array_index (events, SomnoEvent, i);
      const char *name = somno_event_get_title (event);
      double length_s = somno_time_to_s (somno_span_length (event->span));
      SomnoCustomTotal *total;

      if (event->type != SOMNO_EVENT_CUSTOM || !somno_event_counts (event))
        continue;
      if (!g_hash_table_contains (places, name))
        g_hash_table_insert (places, (gpointer) name,
                             GUINT_TO_POINTER (g_array_set_size (totals, totals->len + 1)->len));
      total = &g_array_index (totals, SomnoCustomTotal,
                              GPOINTER_TO_UINT (g_hash_table_lookup (places, name)) - 1);
      *total = (SomnoCustomTotal){ name, total->count + 1, total->total_s + length_s,
                                   MAX (total->longest_s, length_s) };
    }

  g_array_sort (totals, compare_totals);
  return totals;
}

void
somno_custom_totals_add_to_json (JsonBuilder *builder, const GArray *events)
{
  g_autoptr (GArray) totals = somno_custom_totals_count (events);

  somno_json_begin_array (builder, "custom_events");
  for (guint i = 0; i < totals->len; i++)
    {
      const SomnoCustomTotal *total = &g_array_index (totals, SomnoCustomTotal, i);

      json_builder_begin_object (builder);
      somno_json_add_string (builder, "name", total->name);
      somno_json_add_int (builder, "count", total->count);
      somno_json_add_number (builder, "mean_s", total->total_s / total->count);
      somno_json_add_number (builder, "longest_s", total->longest_s);
      json_builder_end_object (builder);
    }
  json_builder_end_array (builder);
}
