#include "core/exchange/somno-xml.h"

#include "core/base/somno-csv.h"
#include "core/base/somno-parse.h"

#include <glib/gi18n.h>
#include <libxml/parser.h>
#include <string.h>

#define HEAD_BYTES 4096
#define MAX_TAGS 2000000
#define MAX_DEPTH 64

/* libxml2 compares each attribute of an element with all before it. */
#define MAX_ATTRIBUTES 256

gboolean
somno_xml_has_root (const SomnoScoringFile *file, const char *root)
{
  g_autofree char *head = file->text != NULL ? g_strndup (file->text, HEAD_BYTES) : NULL;

  return head != NULL && g_strchug (head)[0] == '<' && strcasestr (head, root) != NULL;
}

static gboolean
check_limits (const char *text, SomnoDraft *draft, GError **error)
{
  guint n_tags = 0;
  guint n_attributes = 0;
  int depth = 0;

  for (const char *at = text; *at != '\0'; at++)
    {
      if (*at == '<')
        {
          if (strncmp (at, "<!DOCTYPE", strlen ("<!DOCTYPE")) == 0)
            return somno_draft_fail (draft, 0, error,
                                     _ ("It declares a document type, which scorings never need "
                                        "and which could load other files"));
          n_tags++;
          n_attributes = 0;
          depth += at[1] == '/' ? -1 : at[1] != '?' && at[1] != '!';
        }

      depth -= at[0] == '/' && at[1] == '>';
      n_attributes += at[0] == '=' && at[1] != '\0' && strchr ("\"' \t\n", at[1]) != NULL;

      if (depth > MAX_DEPTH)
        return somno_draft_fail (draft, 0, error, _ ("It is nested deeper than the limit of %d"),
                                 MAX_DEPTH);
      if (n_tags > MAX_TAGS || n_attributes > MAX_ATTRIBUTES)
        return somno_draft_fail (draft, 0, error,
                                 _ ("It is past the limit of %d tags, or of %d attributes in one"),
                                 MAX_TAGS, MAX_ATTRIBUTES);
    }

  return TRUE;
}

static gpointer
start_library (gpointer data)
{
  xmlInitParser ();
  return NULL;
}

xmlDoc *
somno_xml_parse (const SomnoScoringFile *file, SomnoDraft *draft, GError **error)
{
  static GOnce once = G_ONCE_INIT;
  const char *text = strchr (file->text, '<');
  xmlParserCtxt *parser;
  xmlDoc *document;

  if (!check_limits (text, draft, error))
    return NULL;

  g_once (&once, start_library, NULL);
  parser = xmlNewParserCtxt ();
  document = xmlCtxtReadMemory (parser, text, (int) strlen (text), NULL, "UTF-8",
                                XML_PARSE_NONET | XML_PARSE_NOERROR | XML_PARSE_NOWARNING
                                    | XML_PARSE_IGNORE_ENC | XML_PARSE_BIG_LINES);
  if (document == NULL)
    {
      const xmlError *cause = xmlCtxtGetLastError (parser);
      g_autofree char *message =
          g_utf8_make_valid (cause != NULL && cause->message != NULL ? cause->message : "", -1);

      somno_draft_fail (draft, cause != NULL ? MAX (cause->line, 0) : 0, error,
                        _ ("The XML is damaged (%s)"), g_strstrip (message));
    }

  xmlFreeParserCtxt (parser);
  return document;
}

static gboolean
is_named (const xmlChar *actual, const char *name)
{
  return g_ascii_strcasecmp ((const char *) actual, name) == 0;
}

static const xmlNode *
find_from (const xmlNode *node, const char *name)
{
  while (node != NULL && !(node->type == XML_ELEMENT_NODE && is_named (node->name, name)))
    node = node->next;

  return node;
}

const xmlNode *
somno_xml_find (const xmlNode *parent, const char *name)
{
  const xmlNode *found = parent != NULL ? find_from (parent->children, name) : NULL;

  for (const xmlNode *child = parent != NULL ? parent->children : NULL;
       found == NULL && child != NULL; child = child->next)
    if (child->type == XML_ELEMENT_NODE)
      found = somno_xml_find (child, name);

  return found;
}

const xmlNode *
somno_xml_next (const xmlNode *node)
{
  return find_from (node->next, (const char *) node->name);
}

char *
somno_xml_get (const xmlNode *node, const char *name)
{
  const xmlNode *holder = node != NULL && name != NULL ? find_from (node->children, name) : node;
  xmlChar *content;
  char *text;

  for (const xmlAttr *attribute = node != NULL && name != NULL ? node->properties : NULL;
       attribute != NULL; attribute = attribute->next)
    if (is_named (attribute->name, name))
      holder = (const xmlNode *) attribute;

  content = holder != NULL ? xmlNodeGetContent (holder) : NULL;
  if (content == NULL)
    return NULL;

  text = g_utf8_make_valid ((const char *) content, -1);
  xmlFree (content);
  return g_strstrip (text);
}

double
somno_xml_get_number (const xmlNode *node, const char *name)
{
  g_autofree char *text = somno_xml_get (node, name);
  double number;

  return somno_parse_number (text, &number) ? number : NAN;
}

gboolean
somno_xml_read_times (const xmlNode *node, SomnoDraft *draft, SomnoDraftEntry *entry,
                      GError **error)
{
  g_autofree char *start = somno_xml_get (node, "Start");
  g_autofree char *duration = somno_xml_get (node, "Duration");

  entry->line = (guint) MAX (xmlGetLineNo (node), 0);
  if (!somno_timestamp_parse (start, SOMNO_SECOND, &entry->start))
    return somno_draft_fail_time (draft, entry->line, start, error);

  if (duration == NULL || *duration == '\0')
    return TRUE;

  entry->extent = SOMNO_ENTRY_FOR_LENGTH;
  return somno_timestamp_parse_length (duration, SOMNO_SECOND, &entry->length)
         || somno_draft_fail_time (draft, entry->line, duration, error);
}

void
somno_xml_append (GString *xml, const char *name, const char *text)
{
  g_autofree char *plain = g_strdup (text);
  g_autofree char *escaped = NULL;

  if (text == NULL)
    return;

  /* XML has no way to write these. */
  for (char *at = plain; *at != '\0'; at++)
    if (g_ascii_iscntrl (*at) && *at != '\n' && *at != '\t')
      *at = ' ';

  escaped = g_markup_escape_text (plain, -1);
  g_string_append_printf (xml, "<%s>%s</%s>\n", name, escaped, name);
}

void
somno_xml_append_number (GString *xml, const char *name, double value)
{
  g_string_append_printf (xml, "<%s>", name);
  somno_csv_append_number (xml, value);
  g_string_append_printf (xml, "</%s>\n", name);
}
