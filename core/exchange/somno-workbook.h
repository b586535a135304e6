/* Excel's .xlsx: a ZIP archive of XML parts. */

#pragma once

#include "core/exchange/somno-format.h"

G_BEGIN_DECLS

/**
 * somno_workbook_read:
 * @names: gets the name of each sheet
 * @texts: gets its cells with tabs between them, and its dates and times spelled out
 */
gboolean somno_workbook_read (const SomnoScoringFile *file, SomnoDraft *draft, GPtrArray *names,
                              GPtrArray *texts, GError **error);

G_END_DECLS
