/* Reading XML scorings safely. Names are matched without regard to case or namespace. */

#pragma once

#include "core/exchange/somno-format.h"

#include <libxml/tree.h>

G_BEGIN_DECLS

G_DEFINE_AUTOPTR_CLEANUP_FUNC (xmlDoc, xmlFreeDoc)

/* Whether @file is XML whose start has an element named @root. */
gboolean somno_xml_has_root (const SomnoScoringFile *file, const char *root);

/**
 * somno_xml_parse:
 *
 * Refuses a document type declaration, and with it every entity and everything external.
 *
 * Returns: (transfer full) (nullable): the document
 */
xmlDoc *somno_xml_parse (const SomnoScoringFile *file, SomnoDraft *draft, GError **error);

/* The first element named @name below @parent, at any depth. @parent may be NULL. */
const xmlNode *somno_xml_find (const xmlNode *parent, const char *name);

/* The next element beside @node that has its name. */
const xmlNode *somno_xml_next (const xmlNode *node);

/* Returns: (transfer full) (nullable): @node's attribute or child named @name, trimmed; its own
 *   text when @name is NULL */
char *somno_xml_get (const xmlNode *node, const char *name);

/* Likewise as a number; NaN without one. */
double somno_xml_get_number (const xmlNode *node, const char *name);

/* Gives @entry the line of @node, and its Start and Duration. */
gboolean somno_xml_read_times (const xmlNode *node, SomnoDraft *draft, SomnoDraftEntry *entry,
                               GError **error);

/* Appends an element with @text in it, unless that is NULL. */
void somno_xml_append (GString *xml, const char *name, const char *text);
void somno_xml_append_number (GString *xml, const char *name, double value);

G_END_DECLS
