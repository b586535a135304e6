/* The figures of each setting of a titration or a split night, and how good each was. */

#pragma once

#include "core/indices/somno-indices.h"
#include "core/scoring/somno-treatment.h"

G_BEGIN_DECLS

/* From the worst to the best. */
typedef enum
{
  SOMNO_TITRATION_UNGRADED, /* too little sleep, or the grade hangs on an unknown baseline */
  SOMNO_TITRATION_UNACCEPTABLE,
  SOMNO_TITRATION_ADEQUATE,
  SOMNO_TITRATION_GOOD,
  SOMNO_TITRATION_OPTIMAL,
} SomnoTitrationGrade;

/* Every visit to one setting, pooled. What was not measured is NaN. */
typedef struct
{
  SomnoTreatmentSetting setting;
  SomnoSpan first_visit;
  double minutes;
  double tst_min;
  double breathing_min; /* that the AHI rests on */
  double rem_min;
  double supine_rem_min;
  gboolean has_unbroken_supine_rem;
  double obstructive_apneas; /* with those of unknown type */
  double central_apneas;
  double mixed_apneas;
  double hypopneas;
  double reras;
  double ahi;
  double rdi; /* the AHI where RERAs were not scored */
  double arousal_index;
  double spo2_mean_pct;
  double spo2_lowest_pct;
  double leak_l_min;
  SomnoTitrationGrade grade;
} SomnoTitrationRow;

typedef struct
{
  GArray *rows;               /* SomnoTitrationRow, by rising pressure */
  gboolean is_split;          /* the night has a diagnostic part */
  SomnoTitrationRow baseline; /* of that part */
  double baseline_rdi;        /* that the grades go by, or NaN */
} SomnoTitration;

/**
 * somno_titration_compute:
 * @night: the indices of @scoring, which @recording and @trends were given to
 * @leak_l_min: (nullable): a trend
 * @earlier_rdi: the baseline of a night without a diagnostic part, or NaN
 *
 * Returns: (transfer full): without rows for a type of study that has no pressures
 */
SomnoTitration *somno_titration_compute (const SomnoNightIndices *night,
                                         const SomnoScoring *scoring, SomnoRecording *recording,
                                         const SomnoTrends *trends, const GArray *leak_l_min,
                                         double earlier_rdi);
void somno_titration_free (SomnoTitration *self);

/* Returns: (nullable): the row with the best grade and, of those, the lowest pressure; %NULL when
 *   none is graded */
const SomnoTitrationRow *somno_titration_get_best (const SomnoTitration *self);

/* The name in files, which is %NULL without a grade, and the translated one. */
const char *somno_titration_grade_to_string (SomnoTitrationGrade grade);
const char *somno_titration_grade_get_title (SomnoTitrationGrade grade);

/* Whether @setting lies within the recommended pressures at @age_years, which may be unknown. */
gboolean somno_titration_is_within_limits (const SomnoTreatmentSetting *setting, int age_years);

/* Returns: (transfer full): @setting for people, such as "12/8 + O2 2" */
char *somno_titration_name_setting (const SomnoTreatmentSetting *setting);

#define SOMNO_SPLIT_CLEAR_AHI 40
#define SOMNO_SPLIT_LEAST_AHI 15
#define SOMNO_SPLIT_LEAST_DIAGNOSTIC_MIN 120
#define SOMNO_SPLIT_LEAST_TREATMENT_MIN 180

/* From the worst to the best. */
typedef enum
{
  SOMNO_SPLIT_NOT_MET,
  SOMNO_SPLIT_BY_JUDGMENT,
  SOMNO_SPLIT_MET,
} SomnoSplitVerdict;

typedef struct
{
  double ahi;
  double diagnostic_min; /* of recording */
  double treatment_min;
  SomnoSplitVerdict of_ahi;
  SomnoSplitVerdict of_diagnostic_time;
  SomnoSplitVerdict of_treatment_time;
  SomnoSplitVerdict verdict;
} SomnoSplitCriteria;

/* Returns: whether @night is split, so that @criteria were filled in */
gboolean somno_split_check (const SomnoNightIndices *night, SomnoSplitCriteria *criteria);

const char *somno_split_verdict_to_string (SomnoSplitVerdict verdict);
const char *somno_split_verdict_get_title (SomnoSplitVerdict verdict);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoTitration, somno_titration_free)

G_END_DECLS
