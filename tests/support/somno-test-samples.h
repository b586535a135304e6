/* One short night in every text format. It starts at 23:59:00 on 6 May 2024, as the files of
 * somno-test-edf.h do, and has a hypopnea from 70 s to 85 s. */

#pragma once

#include <glib.h>

G_BEGIN_DECLS

#define SOMNO_TEST_SAMPLE_STAGES "WW1223RR"

typedef struct
{
  const char *format; /* its title */
  gboolean has_stages;
  gboolean has_event;
  const char *text;
  const char *codes;
} SomnoTestSample;

/* Ends with one whose format is NULL. */
extern const SomnoTestSample somno_test_samples[];

/* Appends to a WFDB annotation file: @type, @step samples after the last, with @note or NULL. The
 * file ends with a type of 0. */
void somno_test_add_wfdb_annotation (GByteArray *file, guint type, guint step, const char *note);

/* Returns: (transfer full): an .xlsx with the first three epochs on one sheet, the hypopnea on
 * another, and a title on a third */
GByteArray *somno_test_build_workbook (void);

G_END_DECLS
