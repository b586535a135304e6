#include "core/base/somno-spans.h"

GArray *
somno_spans_new (void)
{
  return g_array_new (FALSE, FALSE, sizeof (SomnoSpan));
}

static guint
first_reaching (const GArray *spans, SomnoTime time)
{
  guint low = 0;
  guint high = spans->len;

  while (low < high)
    {
      guint middle = (low + high) / 2;

      if (g_array_index (spans, SomnoSpan, middle).end < time)
        low = middle + 1;
      else
        high = middle;
    }

  return low;
}

void
somno_spans_add (GArray *spans, SomnoSpan span)
{
  guint first = first_reaching (spans, span.start);
  guint after = first;

  if (span.end <= span.start)
    return;

  for (; after < spans->len && g_array_index (spans, SomnoSpan, after).start <= span.end; after++)
    {
      SomnoSpan touched = g_array_index (spans, SomnoSpan, after);

      span = (SomnoSpan){ MIN (span.start, touched.start), MAX (span.end, touched.end) };
    }

  if (after > first)
    g_array_remove_range (spans, first, after - first);
  g_array_insert_val (spans, first, span);
}

void
somno_spans_add_all (GArray *spans, const GArray *more)
{
  for (guint i = 0; i < more->len; i++)
    somno_spans_add (spans, g_array_index (more, SomnoSpan, i));
}

void
somno_spans_remove (GArray *spans, SomnoSpan span)
{
  guint index = first_reaching (spans, span.start);
  SomnoSpan joined;

  if (span.end <= span.start)
    return;

  somno_spans_add (spans, span);
  joined = g_array_index (spans, SomnoSpan, index);
  g_array_remove_index (spans, index);
  somno_spans_add (spans, (SomnoSpan){ joined.start, span.start });
  somno_spans_add (spans, (SomnoSpan){ span.end, joined.end });
}

SomnoTime
somno_spans_get_end (const GArray *spans)
{
  return spans->len == 0 ? 0 : g_array_index (spans, SomnoSpan, spans->len - 1).end;
}

SomnoTime
somno_spans_overlap (const GArray *spans, SomnoSpan span)
{
  SomnoTime overlap = 0;

  for (guint i = first_reaching (spans, span.start);
       i < spans->len && g_array_index (spans, SomnoSpan, i).start < span.end; i++)
    overlap += somno_span_overlap (g_array_index (spans, SomnoSpan, i), span);

  return overlap;
}

GArray *
somno_spans_intersect (const GArray *first, const GArray *second)
{
  GArray *both = somno_spans_new ();

  for (guint i = 0, j = 0; i < first->len && j < second->len;)
    {
      SomnoSpan a = g_array_index (first, SomnoSpan, i);
      SomnoSpan b = g_array_index (second, SomnoSpan, j);

      if (somno_span_overlap (a, b) > 0)
        somno_spans_add (both, (SomnoSpan){ MAX (a.start, b.start), MIN (a.end, b.end) });
      if (a.end < b.end)
        i++;
      else
        j++;
    }

  return both;
}
