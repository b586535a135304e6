#include "core/scoring/somno-review-pass.h"

#include <glib/gi18n.h>

#include "core/base/somno-spans.h"

static const struct
{
  const char *title;
  SomnoEventFamily families;
  SomnoEventType read_like; /* the type from whose channels it is judged */
  SomnoTime longest_page;
} table[SOMNO_N_PASSES] = {
  [SOMNO_PASS_STAGES] = { N_ ("Stages"), 0, SOMNO_EVENT_AROUSAL, SOMNO_EPOCH },
  [SOMNO_PASS_AROUSALS] = { N_ ("Arousals"), SOMNO_FAMILY_AROUSALS, SOMNO_EVENT_AROUSAL,
                            SOMNO_MINUTE },
  [SOMNO_PASS_BREATHING] = { N_ ("Breathing"),
                             SOMNO_FAMILY_BREATHING | SOMNO_FAMILY_OXYGEN | SOMNO_FAMILY_SNORING,
                             SOMNO_EVENT_HYPOPNEA, 5 * SOMNO_MINUTE },
  [SOMNO_PASS_LEGS] = { N_ ("Legs"), SOMNO_FAMILY_LEGS, SOMNO_EVENT_LEG_MOVEMENT,
                        5 * SOMNO_MINUTE },
};

const char *
somno_review_pass_get_title (SomnoReviewPass pass)
{
  return _ (table[pass].title);
}

SomnoEventFamily
somno_review_passes_get_families (SomnoReviewPasses passes)
{
  SomnoEventFamily families = 0;

  for (SomnoReviewPass pass = 0; pass < SOMNO_N_PASSES; pass++)
    if (passes & SOMNO_PASSES (pass))
      families |= table[pass].families;

  return families;
}

SomnoReviewPasses
somno_review_passes_of_type (SomnoEventType type)
{
  for (SomnoReviewPass pass = 0; pass < SOMNO_N_PASSES; pass++)
    if (table[pass].families & somno_event_type_get_family (type))
      return SOMNO_PASSES (pass);

  return 0;
}

SomnoReviewPasses
somno_review_passes_in_view (GArray *montage, SomnoPane pane, SomnoTime page_length)
{
  SomnoReviewPasses passes = 0;

  for (SomnoReviewPass pass = 0; pass < SOMNO_N_PASSES; pass++)
    for (guint i = 0; i < montage->len && page_length <= table[pass].longest_page; i++)
      {
        const SomnoTrace *trace = &g_array_index (montage, SomnoTrace, i);

        for (const SomnoRole *role = somno_event_type_get_roles (table[pass].read_like);
             *role != SOMNO_ROLE_OTHER; role++)
          if (trace->visible && trace->pane == pane && trace->derivation.role == *role)
            passes |= SOMNO_PASSES (pass);
      }

  return passes;
}

SomnoSeen *
somno_seen_new (void)
{
  SomnoSeen *self = g_new (SomnoSeen, 1);

  for (SomnoReviewPass pass = 0; pass < SOMNO_N_PASSES; pass++)
    self->spans[pass] = somno_spans_new ();

  return self;
}

void
somno_seen_free (SomnoSeen *self)
{
  for (SomnoReviewPass pass = 0; pass < SOMNO_N_PASSES; pass++)
    g_array_unref (self->spans[pass]);
  g_free (self);
}

static gboolean
covers (const GArray *spans, SomnoSpan span)
{
  span.end = MAX (span.end, span.start + 1);
  return somno_spans_overlap (spans, span) == somno_span_length (span);
}

SomnoReviewPasses
somno_seen_add (SomnoSeen *self, SomnoReviewPasses passes, SomnoSpan page)
{
  SomnoReviewPasses added = 0;

  for (SomnoReviewPass pass = 0; pass < SOMNO_N_PASSES; pass++)
    if ((passes & SOMNO_PASSES (pass)) && !covers (self->spans[pass], page))
      {
        somno_spans_add (self->spans[pass], page);
        added |= SOMNO_PASSES (pass);
      }

  return added;
}

SomnoBulk
somno_seen_get_bulk (const SomnoSeen *self, SomnoReviewPasses passes, SomnoSpan span)
{
  for (SomnoReviewPass pass = 0; self != NULL && pass < SOMNO_N_PASSES; pass++)
    if ((passes & SOMNO_PASSES (pass)) && covers (self->spans[pass], span))
      return SOMNO_BULK_SEEN;

  return SOMNO_BULK_UNSEEN;
}
