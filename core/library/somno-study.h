#pragma once

#include "core/library/somno-library.h"
#include "core/library/somno-work-state.h"
#include "core/recording/somno-recording.h"
#include "core/scoring/somno-protocol.h"

G_BEGIN_DECLS

/* Follows from the clinical scoring. The values are stored in the library. */
typedef enum
{
  SOMNO_STUDY_NEW,       /* no person has edited it */
  SOMNO_STUDY_IN_REVIEW, /* proposals are left */
  SOMNO_STUDY_SCORED,
  SOMNO_STUDY_SIGNED, /* and not being amended */
  SOMNO_N_STUDY_STATUSES
} SomnoStudyStatus;

/* What is not known is an empty string or NaN. */
typedef struct
{
  char *name;
  char *code;       /* the lab's identifier */
  char *birth_date; /* as 1970-12-31 */
  char *sex;        /* "F", "M" or "X" */
  double height_cm;
  double weight_kg;
} SomnoPatient;

#define SOMNO_VISIT_INTERVAL_S 30
#define SOMNO_VISIT_OVER_S 100

/* A study as it was when it was read. No string is %NULL. */
typedef struct
{
  gint64 id;
  gint64 revision; /* goes up with every change that its report would show */
  char *path;
  char *fingerprint;
  char *date;            /* of the recording's start, as 2024-12-31; or empty */
  SomnoTime start_clock; /* or %SOMNO_CLOCK_UNKNOWN */
  SomnoTime duration;
  gboolean synthetic;
  SomnoPatient patient;
  SomnoProtocolChoices choices; /* the type, rules and age that a person gave */

  SomnoStudyStatus status;
  char *reviewer;     /* who last edited the clinical scoring */
  SomnoTime position; /* where it was last viewed */

  SomnoWorkState work_state;
  gint64 work_since_s; /* Unix time; 0 when it is not known */
  char *assignee;
  char *amendment; /* why its latest version, signed or not, replaces an earlier one */
  char *visitors;  /* who has it open elsewhere, with commas between */

  gint64 clinical_id;  /* the scoring that the report is made from, or 0 */
  gint64 reference_id; /* the scoring that others are measured against, or 0 */

  char *analysis_notes; /* what the analysis could not do, a sentence a line */
  char *notes;          /* the technologist's */
  char *interpretation; /* the physician's */

  /* Of the clinical scoring; NaN where they do not apply. */
  double ahi; /* of the headline period; the REI in a night without stages */
  double tst_min;
  double sleep_efficiency_pct;
  double quality_index;
  double obstructive_ahi; /* which grades a child */
  gboolean is_treated;    /* all night, as in a titration, which has no severity */
  char *inadequacy;       /* why it has no severity, if it is inadequate */
} SomnoStudy;

typedef enum
{
  SOMNO_STUDY_TEXT_ANALYSIS_NOTES,
  SOMNO_STUDY_TEXT_NOTES,
  SOMNO_STUDY_TEXT_INTERPRETATION,
} SomnoStudyText;

/* What the file of @recording says, as a study that is in no library and has the id 0. */
SomnoStudy *somno_study_new (SomnoRecording *recording);
void somno_study_free (SomnoStudy *self);

/* Returns: (transfer full): the patient's name, or else their code, or else the file's name */
char *somno_study_get_title (const SomnoStudy *self);

/* The patient's age in whole years on the night of the study, or -1. */
int somno_study_get_age (const SomnoStudy *self);

/* Its choices, with the age filled in from the dates where none was given. */
SomnoProtocolChoices somno_study_get_choices (const SomnoStudy *self);

/* The protocol of @scoring, with what the library knows and was told. Either argument may be %NULL.
 */
SomnoProtocol somno_study_get_protocol (const SomnoStudy *self, SomnoRecording *recording,
                                        const SomnoScoring *scoring);

/* The value of the figure with @key, which is one of %SOMNO_FIGURES_LIBRARY. */
double somno_study_get_figure (const SomnoStudy *self, const char *key);

/* Reads a date in the form in which studies hold them. */
gboolean somno_study_parse_date (const char *text, GDate *date);

/* The name in files, such as "in_review". */
const char *somno_study_status_to_string (SomnoStudyStatus status);

/* The id of the study of @recording, also if it has grown since; 0 when there is none, and -1
 * on failure. */
gint64 somno_library_find_study (SomnoLibrary *self, SomnoRecording *recording, GError **error);

/**
 * somno_library_add_study:
 * @is_new: (out) (optional): %FALSE when the library had this recording already
 *
 * Finds the study of @recording by its fingerprint, and follows the file if it has moved; or adds
 * a study with no scoring.
 *
 * Returns: (transfer full) (nullable): the study
 */
SomnoStudy *somno_library_add_study (SomnoLibrary *self, SomnoActor actor,
                                     SomnoRecording *recording, gboolean *is_new, GError **error);

/* A trainee gets only a night to practise on, without its patient and what was written of them.
 * Returns: (transfer full) (nullable): the study as it is now */
SomnoStudy *somno_library_get_study (SomnoLibrary *self, gint64 study_id, GError **error);

/* Returns: (transfer full) (nullable) (element-type SomnoStudy): all, the latest added first */
GPtrArray *somno_library_list_studies (SomnoLibrary *self, GError **error);

/* Removes the study with its scorings and their log, but never its recording. One that has ever
 * been signed stays. */
gboolean somno_library_remove_study (SomnoLibrary *self, SomnoActor actor, gint64 study_id,
                                     GError **error);

/* Points the study at @recording, which must have its fingerprint. */
gboolean somno_library_relink_study (SomnoLibrary *self, SomnoActor actor, gint64 study_id,
                                     SomnoRecording *recording, GError **error);

/* Like every change that a report would show, these fail with %SOMNO_LIBRARY_ERROR_LOCKED while
 * the study is signed. */
gboolean somno_library_set_patient (SomnoLibrary *self, SomnoActor actor, gint64 study_id,
                                    const SomnoPatient *patient, GError **error);
gboolean somno_library_set_study_text (SomnoLibrary *self, SomnoActor actor, gint64 study_id,
                                       SomnoStudyText which, const char *text, GError **error);

gboolean somno_library_set_position (SomnoLibrary *self, SomnoActor actor, gint64 study_id,
                                     SomnoTime position, GError **error);

/* As somno_roots_set(). The studies whose recordings are in @folder are kept under that root. */
gboolean somno_library_set_root (SomnoLibrary *self, SomnoActor actor, const char *name,
                                 const char *folder, GError **error);

/**
 * somno_library_open_recording:
 *
 * Opens the study's recording with its channel overrides. A file that is missing or is another
 * recording gives %SOMNO_LIBRARY_ERROR_NOT_FOUND.
 *
 * Returns: (transfer full) (nullable): the recording
 */
SomnoRecording *somno_library_open_recording (SomnoLibrary *self, const SomnoStudy *study,
                                              GError **error);

/**
 * somno_library_get_overrides:
 *
 * Returns: (transfer full) (nullable) (element-type SomnoChannelOverride): the study's overrides,
 *   for somno_recording_with_overrides()
 */
GArray *somno_library_get_overrides (SomnoLibrary *self, gint64 study_id, GError **error);

/* Replaces the study's overrides. Studies with the same channels that are added later start with
 * them too. */
gboolean somno_library_set_overrides (SomnoLibrary *self, SomnoActor actor, gint64 study_id,
                                      const SomnoChannelOverride *overrides, guint n_overrides,
                                      GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoStudy, somno_study_free)

G_END_DECLS
