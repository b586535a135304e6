/* The worklist, a page at a time. It is searched, sorted and cut in SQL. */

#pragma once

#include "core/indices/somno-indices.h"
#include "core/library/somno-study.h"

G_BEGIN_DECLS

typedef enum
{
  SOMNO_ORDER_MINE_FIRST, /* the user's unsigned studies, longest waiting first; then the newest */
  SOMNO_ORDER_ADDED,
  SOMNO_ORDER_PATIENT,
  SOMNO_ORDER_CODE,
  SOMNO_ORDER_DATE,
  SOMNO_ORDER_STATE,
  SOMNO_ORDER_WAITING, /* one that is sent waits for nothing */
  SOMNO_ORDER_ASSIGNEE,
  SOMNO_ORDER_REVIEWER,
  SOMNO_ORDER_AHI,
  SOMNO_ORDER_EFFICIENCY,
  SOMNO_ORDER_QUALITY,
} SomnoStudyOrder;

/* All zero but for the severity, it lists everything. */
typedef struct
{
  const char *words;      /* nullable: as typed, to be found whatever their case and accents */
  guint states;           /* a bit for each #SomnoWorkState that passes; 0 for all */
  SomnoSeverity severity; /* %SOMNO_SEVERITY_NOT_APPLICABLE for any */
  gboolean only_mine;
  SomnoStudyOrder order;
  gboolean is_descending;
  guint limit; /* 0 for all */
} SomnoStudyQuery;

typedef struct
{
  GPtrArray *studies; /* SomnoStudy */
  guint n_matching;
  guint n_all;
} SomnoListing;

/* "Mine" are those assigned to the account, or to @actor where there are none.
 * Returns: (transfer full) (nullable): the first studies that match */
SomnoListing *somno_library_list_work (SomnoLibrary *self, SomnoActor actor,
                                       const SomnoStudyQuery *query, GError **error);
void somno_listing_free (SomnoListing *self);

/* How long it has been in its state; NaN once it is sent, and when that is not known. */
double somno_study_get_waiting_s (const SomnoStudy *self);

/* The grade that a study is listed with. */
SomnoSeverity somno_study_get_severity (const SomnoStudy *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoListing, somno_listing_free)

G_END_DECLS
