#include "core/library/somno-accounts.h"
#include "core/library/somno-audit.h"
#include "core/library/somno-backup.h"
#include "core/library/somno-practice-history.h"
#include "core/library/somno-signed-report.h"
#include "core/library/somno-worklist.h"
#include "tests/support/somno-test-library.h"
#include "tests/support/somno-test.h"

#define PASSWORD "correct horse"
#define ACTOR SOMNO_TEST_ACTOR

#define assert_refused(call, code)                                                                 \
  G_STMT_START                                                                                     \
  {                                                                                                \
    g_autoptr (GError) error = NULL;                                                               \
                                                                                                   \
    g_assert_false (call);                                                                         \
    g_assert_error (error, SOMNO_LIBRARY_ERROR, SOMNO_LIBRARY_ERROR_##code);                       \
  }                                                                                                \
  G_STMT_END

typedef struct
{
  SomnoLibrary *administrator;
  SomnoStoredScoring *stored;
  gint64 id;
} Lab;

static void
set_up (Lab *lab, gconstpointer data)
{
  lab->administrator = somno_test_library_open ();
  lab->stored = somno_test_library_add (lab->administrator, "Patient A", "W222");
  lab->id = lab->stored->study_id;
  g_assert_true (somno_library_add_account (lab->administrator, "Admin A",
                                            SOMNO_ACCOUNT_ADMINISTRATOR, PASSWORD, NULL));
}

static void
tear_down (Lab *lab, gconstpointer data)
{
  somno_stored_scoring_free (lab->stored);
  g_object_unref (lab->administrator);
}

static SomnoLibrary *
join (Lab *lab, const char *name, SomnoAccountRoles roles)
{
  SomnoLibrary *library = somno_test_library_open ();

  g_assert_true (somno_library_add_account (lab->administrator, name, roles, PASSWORD, NULL));
  g_assert_true (somno_library_sign_in (library, name, PASSWORD, NULL));
  return library;
}

static gboolean
edit (Lab *lab, SomnoLibrary *library, SomnoStage stage, GError **error)
{
  g_autoptr (SomnoEdit) change = somno_edit_set_stage (lab->stored->scoring, 1, stage);

  return somno_library_commit (library, ACTOR, lab->stored, change, error);
}

static gboolean
sign (Lab *lab, SomnoLibrary *library, const char *signer, GError **error)
{
  g_autoptr (SomnoStudy) study = somno_library_get_study (library, lab->id, NULL);
  g_autoptr (GBytes) pdf = g_bytes_new_static ("abc", 3);

  return somno_library_add_signed_report (library, ACTOR, study, lab->stored->scoring,
                                          &(SomnoSignature){ 1, (char *) signer }, "{}", pdf,
                                          error);
}

static void
assert_logged (Lab *lab, const char *words, const char *who, const char *detail)
{
  g_autoptr (GPtrArray) entries = somno_library_search_audit (
      lab->administrator, &(SomnoAuditQuery){ words, .limit = 1 }, NULL);

  g_assert_cmpuint (entries->len, ==, detail != NULL);
  if (detail == NULL)
    return;

  g_assert_cmpstr (((SomnoAuditEntry *) entries->pdata[0])->who, ==, who);
  g_assert_cmpstr (((SomnoAuditEntry *) entries->pdata[0])->detail, ==, detail);
}

static void
test_signed_out (Lab *lab, gconstpointer data)
{
  g_autoptr (SomnoLibrary) nobody = somno_test_library_open ();
  g_autofree char *path = somno_test_scratch_path ("backup.db");

  g_assert_true (somno_library_has_accounts (nobody));
  assert_refused (somno_library_get_study (nobody, lab->id, &error), FORBIDDEN);
  assert_refused (somno_library_list_studies (nobody, &error), FORBIDDEN);
  assert_refused (edit (lab, nobody, SOMNO_STAGE_R, &error), FORBIDDEN);
  assert_refused (somno_library_back_up (nobody, path, NULL, &error), FORBIDDEN);
  assert_refused (somno_library_end_accounts (nobody, &error), FORBIDDEN);
  assert_refused (
      somno_library_add_account (nobody, "B", SOMNO_ALL_ACCOUNT_ROLES, PASSWORD, &error),
      FORBIDDEN);

  g_assert_true (somno_library_back_up (lab->administrator, path, NULL, NULL));
  if (!somno_library_is_on_server (nobody))
    {
      assert_refused (somno_library_restore (NULL, ACTOR, path, NULL, &error), FORBIDDEN);
      g_assert_true (somno_library_restore_open (lab->administrator, ACTOR, path, NULL, NULL));
    }

  g_assert_true (somno_library_end_accounts (lab->administrator, NULL));
  g_assert_true (edit (lab, nobody, SOMNO_STAGE_R, NULL));
}

static void
test_roles (Lab *lab, gconstpointer data)
{
  g_autoptr (SomnoLibrary) scorer = join (lab, "Technologist A", SOMNO_ACCOUNT_TECHNOLOGIST);
  g_autoptr (SomnoLibrary) trainee = join (lab, "Trainee A", SOMNO_ACCOUNT_TRAINEE);
  g_autoptr (SomnoStudy) study = NULL;

  g_assert_true (edit (lab, scorer, SOMNO_STAGE_R, NULL));
  assert_logged (lab, "epoch 2", "Technologist A", "Epoch 2: N2 changed to R");
  assert_refused (edit (lab, lab->administrator, SOMNO_STAGE_W, &error), FORBIDDEN);
  assert_refused (sign (lab, scorer, "Technologist A", &error), FORBIDDEN);
  assert_refused (somno_library_set_study_text (scorer, ACTOR, lab->id,
                                                SOMNO_STUDY_TEXT_INTERPRETATION, "Mild.", &error),
                  FORBIDDEN);
  assert_refused (somno_library_remove_study (scorer, ACTOR, lab->id, &error), FORBIDDEN);
  assert_refused (
      somno_library_set_roles (scorer, "Technologist A", SOMNO_ALL_ACCOUNT_ROLES, &error),
      FORBIDDEN);
  assert_refused (somno_library_set_password (scorer, "Admin A", PASSWORD, &error), FORBIDDEN);
  assert_refused (somno_library_search_audit (scorer, &(SomnoAuditQuery){ 0 }, &error), FORBIDDEN);
  assert_refused (somno_library_assign (scorer, ACTOR, lab->id, "Trainee A", &error), NOT_FOUND);

  assert_refused (somno_library_get_study (trainee, lab->id, &error), FORBIDDEN);
  assert_refused (somno_library_load_scoring (trainee, lab->stored->id, NULL, &error), FORBIDDEN);
  assert_refused (somno_library_load_history (trainee, "Trainee B", &error), FORBIDDEN);
  assert_refused (somno_library_log_export (trainee, ACTOR, 0, "library", &error), FORBIDDEN);
  g_assert_true (somno_library_set_reference (scorer, ACTOR, lab->id, lab->stored->id, NULL));
  study = somno_library_get_study (trainee, lab->id, NULL);
  g_assert_cmpstr (study->patient.name, ==, "");
  assert_refused (edit (lab, trainee, SOMNO_STAGE_W, &error), FORBIDDEN);

  /* A closed account is out at once, and so is one whose password was reset. */
  g_assert_true (somno_library_set_roles (lab->administrator, "technologist a", 0, NULL));
  assert_refused (edit (lab, scorer, SOMNO_STAGE_W, &error), FORBIDDEN);
  assert_refused (somno_library_sign_in (scorer, "Technologist A", PASSWORD, &error), FORBIDDEN);
  g_assert_true (somno_library_set_password (lab->administrator, "Trainee A", "another one", NULL));
  assert_refused (somno_library_get_study (trainee, lab->id, &error), FORBIDDEN);
  assert_refused (somno_library_set_roles (lab->administrator, "Admin A", 0, &error), FAILED);
  assert_refused (somno_library_add_account (lab->administrator, "ADMIN a", 1, PASSWORD, &error),
                  CONFLICT);
  assert_refused (somno_library_add_account (lab->administrator, "B", 1, "short", &error), FAILED);
}

static void
test_wrong_passwords (Lab *lab, gconstpointer data)
{
  g_autoptr (SomnoLibrary) first = somno_test_library_open ();
  g_autoptr (SomnoLibrary) second = somno_test_library_open ();
  gint64 start = g_get_monotonic_time ();

  assert_refused (somno_library_sign_in (first, "Admin A", "wrong", &error), FORBIDDEN);
  assert_refused (somno_library_sign_in (first, "Admin A", "wrong", &error), FORBIDDEN);
  g_assert_true (somno_library_sign_in (second, " admin A", PASSWORD, NULL));

  /* Half a second after the first, and a second after the next. */
  g_assert_cmpint (g_get_monotonic_time () - start, >=, 1490 * G_TIME_SPAN_MILLISECOND);
  g_assert_cmpstr (somno_library_get_user (second).name, ==, "Admin A");
  assert_logged (lab, "wrong-password", "Admin A", "");

  assert_refused (somno_library_sign_in (first, PASSWORD, "", &error), FORBIDDEN);
  assert_logged (lab, "horse", NULL, NULL);
}

static void
test_signing (Lab *lab, gconstpointer data)
{
  g_autoptr (SomnoLibrary) clinician = join (lab, "Clinician A", SOMNO_ACCOUNT_CLINICIAN);
  SomnoPatient patient = { (char *) "Patient B", .height_cm = NAN, .weight_kg = 80.5 };

  assert_refused (sign (lab, clinician, "Clinician A", &error), FORBIDDEN);
  g_assert_true (somno_library_confirm_password (clinician, PASSWORD, NULL));
  assert_refused (sign (lab, clinician, "Clinician B", &error), FORBIDDEN);
  assert_refused (sign (lab, clinician, "Clinician A", &error), FORBIDDEN);
  g_assert_true (somno_library_confirm_password (clinician, PASSWORD, NULL));
  g_assert_true (sign (lab, clinician, "Clinician A", NULL));

  /* The digest of "abc" is that of FIPS 180. */
  assert_logged (
      lab, "pdf_sha256", "Clinician A",
      "1; pdf_sha256: “” → “ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad”"
      "; signer: “” → “Clinician A”; work_state: “new” → “signed”");

  assert_refused (edit (lab, clinician, SOMNO_STAGE_R, &error), LOCKED);
  assert_refused (somno_library_set_patient (clinician, ACTOR, lab->id, &patient, &error), LOCKED);
  assert_refused (
      somno_library_set_study_text (clinician, ACTOR, lab->id, SOMNO_STUDY_TEXT_NOTES, "A", &error),
      LOCKED);
  assert_refused (somno_library_set_overrides (clinician, ACTOR, lab->id, NULL, 0, &error), LOCKED);
  assert_refused (
      somno_library_set_work_state (clinician, ACTOR, lab->id, SOMNO_WORK_SCORING, &error), LOCKED);
  assert_refused (somno_library_amend (clinician, ACTOR, lab->id, " ", &error), FAILED);
  assert_refused (somno_library_amend (lab->administrator, ACTOR, lab->id, "Name", &error),
                  FORBIDDEN);
  somno_test_library_assert_stages (clinician, lab->stored->id, "W222");

  g_assert_true (somno_library_amend (clinician, ACTOR, lab->id, "Wrong name", NULL));
  g_assert_true (somno_library_set_patient (clinician, ACTOR, lab->id, &patient, NULL));
  assert_logged (lab, "set-patient", "Clinician A",
                 "patient_name: “Patient A” → “Patient B”; weight_kg: “” → “80.5”");
  assert_refused (somno_library_remove_study (clinician, ACTOR, lab->id, &error), LOCKED);
}

static void
test_removal (Lab *lab, gconstpointer data)
{
  g_autoptr (SomnoLibrary) clinician = join (lab, "Clinician A", SOMNO_ACCOUNT_CLINICIAN);

  g_assert_true (somno_library_set_study_text (clinician, ACTOR, lab->id,
                                               SOMNO_STUDY_TEXT_INTERPRETATION, "Mild.", NULL));
  assert_logged (lab, "mild", "Clinician A", "interpretation: “” → “Mild.”");
  g_assert_true (somno_library_remove_study (clinician, ACTOR, lab->id, NULL));
  assert_logged (lab, "mild", NULL, NULL);
  assert_logged (lab, "set-study-text", "Clinician A", "interpretation");
}

static void
test_exam_closes_a_night_to_its_examinee (Lab *lab, gconstpointer data)
{
  g_autoptr (SomnoLibrary) examinee = join (lab, "Technologist A", SOMNO_ACCOUNT_TECHNOLOGIST);
  g_autoptr (SomnoLibrary) clinician = join (lab, "Clinician A", SOMNO_ACCOUNT_CLINICIAN);
  g_autoptr (SomnoPractice) exam =
      somno_practice_new (SOMNO_PRACTICE_EXAM, "Technologist A", lab->id);

  somno_practice_ask (exam, lab->stored->scoring, (SomnoSpan){ 0, SOMNO_EPOCH });
  g_assert_true (somno_library_save_practice (examinee, ACTOR, exam, NULL));
  assert_refused (somno_library_load_scoring (examinee, lab->stored->id, NULL, &error), FORBIDDEN);
  assert_refused (edit (lab, examinee, SOMNO_STAGE_R, &error), FORBIDDEN);

  g_assert_true (edit (lab, clinician, SOMNO_STAGE_R, NULL));
  g_assert_true (somno_library_confirm_password (clinician, PASSWORD, NULL));
  g_assert_true (sign (lab, clinician, "Clinician A", NULL));
  assert_refused (somno_library_get_signed_pdf (examinee, lab->id, 1, &error), FORBIDDEN);

  exam->finished_s = 1;
  g_assert_true (somno_library_save_practice (examinee, ACTOR, exam, NULL));
  g_assert_true (somno_library_refresh (examinee, lab->stored, NULL, NULL));
}

int
main (int argc, char **argv)
{
  somno_test_init (&argc, &argv);
#define ADD(name, func) g_test_add ("/accounts/" name, Lab, NULL, set_up, func, tear_down)
  ADD ("nothing-is-read-or-written-without-signing-in", test_signed_out);
  ADD ("each-role-has-its-rights", test_roles);
  ADD ("wrong-passwords-slow-every-program", test_wrong_passwords);
  ADD ("signing-takes-the-password-and-locks-until-amended", test_signing);
  ADD ("patients-words-leave-the-log-with-their-study", test_removal);
  g_test_add ("/accounts/exam-closes-a-night-to-its-examinee", Lab, NULL, set_up,
              test_exam_closes_a_night_to_its_examinee, tear_down);
  return g_test_run ();
}
