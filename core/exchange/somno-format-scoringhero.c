/* ScoringHero's JSON: a list of epochs and a list of events, each with a start and an end. */

#include "core/exchange/somno-format.h"

#include <glib/gi18n.h>
#include <json-glib/json-glib.h>
#include <string.h>

#define MAX_DEPTH 64

static gboolean
recognise (const SomnoScoringFile *file)
{
  return file->text != NULL && file->text[strspn (file->text, " \t\n")] == '['
         && strstr (file->text, "\"stage\"") != NULL && strstr (file->text, "\"start\"") != NULL;
}

/* The parser calls itself for each level. */
static gboolean
is_too_deep (const char *text)
{
  gboolean is_quoted = FALSE;
  int depth = 0;

  for (const char *at = text; *at != '\0' && depth <= MAX_DEPTH; at++)
    if (is_quoted && at[0] == '\\' && at[1] != '\0')
      at++;
    else if (*at == '"')
      is_quoted = !is_quoted;
    else if (*at == '[' || *at == '{')
      depth += !is_quoted;
    else if (*at == ']' || *at == '}')
      depth -= !is_quoted && depth > 0;

  return depth > MAX_DEPTH;
}

static gboolean
get_time (JsonObject *record, const char *key, SomnoTimestamp *stamp)
{
  JsonNode *node = json_object_get_member (record, key);
  GType type = node != NULL ? json_node_get_value_type (node) : G_TYPE_INVALID;
  double time_s = type == G_TYPE_DOUBLE || type == G_TYPE_INT64 ? json_node_get_double (node) : NAN;

  if (!(fabs (time_s) <= 2 * somno_time_to_s (SOMNO_MAX_DURATION)))
    return FALSE;

  stamp->time = somno_time_from_s (time_s);
  return TRUE;
}

static gboolean
read_record (JsonNode *node, SomnoDraft *draft, GError **error)
{
  JsonObject *record = JSON_NODE_HOLDS_OBJECT (node) ? json_node_get_object (node) : NULL;
  gboolean is_stage = record != NULL && json_object_has_member (record, "stage");
  JsonNode *name =
      record != NULL ? json_object_get_member (record, is_stage ? "stage" : "event") : NULL;
  SomnoDraftEntry entry =
      somno_mark_make (is_stage ? SOMNO_ENTRY_STAGE : SOMNO_ENTRY_EVENT, NULL, 0, 0);

  if (name == NULL || !get_time (record, "start", &entry.start)
      || !get_time (record, "end", &entry.end))
    return somno_draft_fail (draft, 0, error, _ ("An epoch or event lacks its name, start or end"));

  entry.extent = SOMNO_ENTRY_UNTIL_END;
  if (json_node_get_value_type (name) == G_TYPE_STRING)
    entry.words = json_node_get_string (name);
  if (entry.words != NULL && !g_utf8_validate (entry.words, -1, NULL))
    return somno_draft_fail (draft, 0, error, _ ("An epoch or event lacks its name, start or end"));

  return somno_draft_add (draft, &entry, error);
}

static gboolean
read_node (JsonNode *node, SomnoDraft *draft, GError **error)
{
  if (!JSON_NODE_HOLDS_ARRAY (node))
    return read_record (node, draft, error);

  for (guint i = 0; i < json_array_get_length (json_node_get_array (node)); i++)
    if (!read_node (json_array_get_element (json_node_get_array (node), i), draft, error))
      return FALSE;

  return TRUE;
}

static gboolean
read_scoring (const SomnoScoringFile *file, SomnoDraft *draft, GError **error)
{
  g_autoptr (JsonParser) parser = json_parser_new ();
  g_autoptr (GError) cause = NULL;

  if (is_too_deep (file->text))
    return somno_draft_fail (draft, 0, error, _ ("It is nested deeper than the limit of %d"),
                             MAX_DEPTH);
  if (!json_parser_load_from_data (parser, file->text, -1, &cause))
    {
      g_autofree char *message = g_utf8_make_valid (cause->message, -1);

      return somno_draft_fail (draft, 0, error, _ ("The JSON is damaged (%s)"), message);
    }

  return json_parser_get_root (parser) == NULL
         || read_node (json_parser_get_root (parser), draft, error);
}

const SomnoFormat somno_format_scoringhero = { N_ ("ScoringHero JSON"), recognise, read_scoring };
