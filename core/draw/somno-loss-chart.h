/* Where sensors were lost: a row for each group that lost any. */

#pragma once

#include "core/draw/somno-chart.h"
#include "core/indices/somno-coverage.h"

G_BEGIN_DECLS

/* How many rows @coverage needs within @span; none in a clean night. */
guint somno_losses_count_rows (const SomnoCoverage *coverage, SomnoSpan span);

void somno_draw_losses (const SomnoChart *chart, const SomnoCoverage *coverage);

G_END_DECLS
