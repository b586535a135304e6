/* What people add to a study for its report: the referral, and pages of signal. Neither can be
 * changed while the study is signed, and no export holds them. */

#pragma once

#include "core/library/somno-library.h"
#include "core/recording/somno-montage.h"

G_BEGIN_DECLS

#define SOMNO_HIGHEST_EPWORTH 24
#define SOMNO_LOWEST_BMI 8
#define SOMNO_HIGHEST_BMI 150

/* What is not known is %NULL, an empty string or NaN. */
typedef struct
{
  char *referrer;
  char *indication;
  char *medication;
  double epworth;
  double bmi; /* as the referral gives it, for a patient whose height or weight is not known */
} SomnoReferral;

#define SOMNO_REFERRAL_EMPTY ((SomnoReferral){ .epworth = NAN, .bmi = NAN })

void somno_referral_clear (SomnoReferral *self);

/* Refuses an Epworth score or a BMI that cannot be one. */
gboolean somno_referral_check (const SomnoReferral *referral, GError **error);

/* Clear @referral whether or not this succeeds. */
gboolean somno_library_get_referral (SomnoLibrary *self, gint64 study_id, SomnoReferral *referral,
                                     GError **error);

gboolean somno_library_set_referral (SomnoLibrary *self, SomnoActor actor, gint64 study_id,
                                     const SomnoReferral *referral, GError **error);

/* A page of signal as somebody saw it. It holds no samples. */
typedef struct
{
  gint64 id;
  SomnoSpan spans[SOMNO_N_PANES];
  char *montage; /* from somno_montage_save() */
  char *caption; /* may be empty */
} SomnoPinnedPage;

void somno_pinned_page_free (SomnoPinnedPage *self);

/* Returns: (transfer full) (nullable) (element-type SomnoPinnedPage): in the order of the night */
GPtrArray *somno_library_list_pinned_pages (SomnoLibrary *self, gint64 study_id, GError **error);

/* The id of @page is not read. */
gboolean somno_library_pin_page (SomnoLibrary *self, SomnoActor actor, gint64 study_id,
                                 const SomnoPinnedPage *page, GError **error);
gboolean somno_library_unpin_page (SomnoLibrary *self, SomnoActor actor, gint64 study_id,
                                   gint64 page_id, GError **error);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (SomnoReferral, somno_referral_clear)

G_END_DECLS
