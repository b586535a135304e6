#pragma once

#include "core/base/somno-time.h"

G_BEGIN_DECLS

/* A set of spans is a GArray of SomnoSpan that are in order and do not touch. */
GArray *somno_spans_new (void);

/* Adds @span to the set, joining it with those that it touches. Quickest in order of onset. */
void somno_spans_add (GArray *spans, SomnoSpan span);

void somno_spans_add_all (GArray *spans, const GArray *more);

/* Takes @span out of the set. */
void somno_spans_remove (GArray *spans, SomnoSpan span);

/* Where the last span ends; 0 for an empty set. */
SomnoTime somno_spans_get_end (const GArray *spans);

/* How much of @span the set covers. */
SomnoTime somno_spans_overlap (const GArray *spans, SomnoSpan span);

/* Returns: (transfer full): the set of what both sets cover */
GArray *somno_spans_intersect (const GArray *first, const GArray *second);

G_END_DECLS
