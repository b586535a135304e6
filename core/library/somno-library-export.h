#pragma once

#include "core/library/somno-study.h"

G_BEGIN_DECLS

/**
 * somno_studies_write_csv:
 * @studies: (element-type SomnoStudy): a row for each, in this order
 * @with_identities: %FALSE leaves out names, codes, dates and paths, and gives an age over 89 as 90
 *
 * Writes a table whose text a spreadsheet will not run as a formula.
 */
gboolean somno_studies_write_csv (GPtrArray *studies, const char *path, gboolean with_identities,
                                  GError **error);

/**
 * somno_library_export:
 * @with_identities: %FALSE also leaves out the scorings' authors, and the words in their events
 * @written: (element-type filename): gets the path of each file
 *
 * Writes studies.csv, scorings.csv and every scoring of every study into @folder, which it creates.
 */
gboolean somno_library_export (SomnoLibrary *self, SomnoActor actor, const char *folder,
                               gboolean with_identities, GPtrArray *written, GError **error);

G_END_DECLS
