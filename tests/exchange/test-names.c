#include "core/exchange/somno-answers.h"
#include "core/exchange/somno-exchange.h"
#include "core/scoring/somno-unknown.h"
#include "tests/support/somno-test-edf.h"
#include "tests/support/somno-test-scoring.h"
#include "tests/support/somno-test.h"

#include <string.h>

static void
test_events (void)
{
  /* clang-format off */
  static const char *const cases[][2] = {
    { "obstructive_apnea",
      "A. Obstructive|APNEA-O|APNEA-OBSTRUCTIVE|ObstructiveApnea|Obstruktive Apnoe|OA|"
      "Apnée obstructive|Apnea obstructiva|Apnea ostruttiva|Apneia obstrutiva|Obstructieve apneu|"
      "apnea-obstructive,Manual|resp_obstructiveapnea|Apnea (Obstructive)|SRO:ObstructiveApnea|"
      "Obstructive Apnea w/ Arousal|Respiratory Event - Obstructive Apnea|Obs Apnea" },
    { "central_apnea", "A. Centrale|Zentrale Apnoe|Central Apnoea|Centrale apneu|Clear Airway" },
    { "mixed_apnea", "A. Mixte|APNEA-M|Gemischte Apnoe|Apnea mixta|Apnea mista|Gemengde apneu" },
    { "apnea", "Apnea|Apnoe|Unclassified Apnea" },
    { "hypopnea", "Hypopnée|H. Mixed|Hipopnea|Ipopnea|Hipopneia|Hypopneu|Hypopnea with arousal|"
                  "Hypopnea (Arousal)|Hypopnea 3%|Hypopnoe mit Entsättigung" },
    { "obstructive_hypopnea", "HYP-O|H. Obstructive|ObstructiveHypopnea|Hypopnée obstructive" },
    { "central_hypopnea", "H. Central|Central Hypopnea|Zentrale Hypopnoe" },
    { "rera", "RERA|Respiratory effort related arousal|Respiratory Event - RERA" },
    { "cheyne_stokes", "CS breathing|Cheyne Stokes Respiration|resp_cheynestokesbreath" },
    { "desaturation", "Désat|SpO2 desaturation|RelativeDesaturation|Desaturation w/ Respiratory|"
                      "oxygensaturation-drop,Manual|Dessaturação|Desaturazione|Entsättigung" },
    { "arousal",
      "Micro-éveil|Arousal (ASDA)|Arousal resulting from respiratory effort|EEG arousal|"
      "Arousal (Hypopnea)|Arousal w/ PLM|Arousal d'origine respiratoire|Arousal non spécifique|"
      "Micro-éveil lié à une hypopnée|"
      "Hypopnea Arousal|LM Arousal (EEG)|Flow Limitation Arousal|Microdespertar|Microrisveglio|"
      "AROUSAL - RESPIRATORY EVENT|arousal-limbmovement|Arousal (RERA)|* Arousal - Spontaneous" },
    { "leg_movement", "MJ|Limb movement - left|PLM (Right)|LegMovement|PLMS|LM w/ arousal|"
                      "LM - ISOLATED|Beinbewegung|Movimiento de piernas|limbmovement-twitch" },
    { "artifact", "Artefact|SpO2 artifact|Movement artifact|Artefatto|Bewegungsartefakt" },
    { "snore", "Snore|Snoring|Ronflement|Schnarchen|Ronquido|Snore Train" },
    { "supine", "Dos|POSITION-SUPINE|Rückenlage|Decúbito supino|Rugligging" },
    { "left", "Body position change to left|Links" },
    { "lights_off", "Lights off|Licht aus|LightsOff|LIGHTS OUT|Beginning of time in bed|Licht uit" },
    { "lights_on", "Lights On|Licht an|LightsOn|Luces encendidas" },
    { "calibration", "Biocal|Bio-calibration start|Eyes closed|Look left|Grit teeth" },
    { "note", "Flow Limitation|Body event|MCAP-A1|Recording starts|Arousal (Autonome)" },
    { NULL, "no apnea seen|apnea?|POSSIBLE|Capnography|left leg lead off|A|Unsure|Obstructive|"
            "Apnea/Hypopnea|Obstructive central apnea|Pressure 8 to 10|IPAP 12|O2 88" },
  };
  /* clang-format on */

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_auto (GStrv) names = g_strsplit (cases[i][1], "|", -1);

      for (char **name = names; *name != NULL; name++)
        {
          SomnoMeaning meaning;
          const char *found = somno_vocabulary_find_event (*name, SOMNO_SECOND, &meaning)
                                  ? somno_meaning_to_string (&meaning)
                                  : NULL;

          if (g_strcmp0 (found, cases[i][0]) != 0)
            {
              g_printerr ("“%s” is taken for %s\n", *name, found ?: "nothing");
              g_test_fail ();
            }
        }
    }
}

static void
test_settings (void)
{
  static const char *const cases[][2] = {
    { "CPAP 8", "8" },
    { "CPAP: 7,5 cmH2O", "7.5" },
    { "increased pressure to 9", "9" },
    { "BiPAP 12/8", "12/8" },
    { "Bilevel - Applied - IPAP 13.0 cmH2O - EPAP 8.0 cmH2O", "13/8" },
    { "CPAP off", "0" },
    { "O2 2 L/min", "2" },
  };
  SomnoMeaning meaning;

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      somno_vocabulary_find_event (cases[i][0], 0, &meaning);
      g_assert_cmpstr (meaning.setting, ==, cases[i][1]);
    }

  g_assert_cmpint (meaning.type, ==, SOMNO_EVENT_ADDED_OXYGEN);
  somno_vocabulary_find_event ("PLM", 2 * SOMNO_MINUTE, &meaning);
  g_assert_cmpint (meaning.type, ==, SOMNO_EVENT_NOTE);
}

static void
test_stages (void)
{
  static const char *const names[SOMNO_N_STAGES] = {
    "WK|Veille|SDO:WakeState|sleep-wake,Manual|STAGE - W|Vigilia|Wake stage|SRO:Wake",
    "Stade 1|SDO:NonRapidEyeMovementSleep-N1|SRO:Stage1Sleep|Sleep_stage_1|Stadio 1",
    "Fase 2|Estágio 2|Slaapstadium 2|sleep-n2,Auto|Stage 2 sleep|Stade de sommeil 2",
    "Stage 4|SRO:Stage34Sleep|Deep sleep|Tiefschlaf|Sommeil profond",
    "S. Paradoxal|Sommeil paradoxal|SDO:RapidEyeMovementSleep|SRO:RapidEyeMovement|REM sleep",
  };
  SomnoStage found;

  for (SomnoStage stage = 0; stage < SOMNO_N_STAGES; stage++)
    {
      g_auto (GStrv) each = g_strsplit (names[stage], "|", -1);

      for (char **name = each; *name != NULL; name++)
        if (!somno_vocabulary_find_stage (*name, FALSE, &found) || found != stage)
          {
            g_printerr ("“%s” is not taken for its stage\n", *name);
            g_test_fail ();
          }
    }

  g_assert_false (somno_vocabulary_find_stage ("Rapid eye movement", FALSE, &found));
  g_assert_false (somno_vocabulary_find_stage ("Sleep stage N", TRUE, &found));
}

static const char night[] = "onset,duration,event\n0,60,W\n60,60,N2\n10,0,no apnea seen\n"
                            "20,15,Unsure\n70,20,Unsure\n95,2,Twitch\n";

static SomnoImport *
read_text (const char *text, const char *const *answers, GError **error)
{
  g_autofree char *path = somno_test_write_file ("scoring", text, -1);

  return somno_import_read (path, &(SomnoReadOptions){ .answers = answers }, error);
}

static SomnoEventFamily
get_doubt (const SomnoScoring *scoring, guint event)
{
  return somno_unknown_get_families (somno_scoring_get_event (scoring, event));
}

static void
test_unknown (void)
{
  g_autoptr (SomnoImport) import = read_text (night, NULL, NULL);
  g_autoptr (GPtrArray) warnings = somno_warnings_new ();
  guint n_rows = 0;

  for (guint i = 0; i < import->mappings->len; i++)
    n_rows += ((SomnoMapping *) import->mappings->pdata[i])->count;
  g_assert_cmpuint (n_rows, ==, 6);

  somno_import_warn_of_unknown (import, warnings);
  g_assert_cmpuint (warnings->len, ==, 3);
  g_assert_true (somno_test_mentions (warnings->pdata, "“Unsure” is not known. Its 2 rows"));
  g_assert_cmpint (get_doubt (import->scoring, 0), ==, 0);
  g_assert_cmpint (get_doubt (import->scoring, 1), ==, SOMNO_FAMILY_BREATHING);
  g_assert_cmpint (get_doubt (import->scoring, 3), ==, SOMNO_FAMILY_LEGS);
}

static void
test_doubt_is_kept (void)
{
  static const char *const names[] = { "n.stages.csv", "n.edf" };
  const SomnoReadOptions told = { .answers = (const char *[]){ "unsure=mixed_apnea", NULL } };
  g_autoptr (SomnoImport) import = read_text (night, NULL, NULL);

  for (guint i = 0; i < G_N_ELEMENTS (names); i++)
    {
      g_autofree char *path = somno_test_scratch_path (names[i]);
      g_autoptr (SomnoScoring) copy = NULL;
      g_autoptr (SomnoScoring) settled = NULL;

      g_assert_true (somno_scoring_write (import->scoring, path, NULL, NULL, NULL));
      copy = somno_scoring_read (path, NULL, NULL, NULL);
      settled = somno_scoring_read (path, &told, NULL, NULL);
      g_assert_cmpint (get_doubt (copy, 1), ==, SOMNO_FAMILY_BREATHING);
      g_assert_cmpint (somno_scoring_get_event (settled, 1)->type, ==, SOMNO_EVENT_MIXED_APNEA);
      g_assert_true (settled->scored_families & SOMNO_FAMILY_BREATHING);
    }
}

static void
test_answers (void)
{
  const char *const answers[] = { "Unsure=apnea",  "UNSURE = central_hypopnea",
                                  "twitch=ignore", "no apnea seen=note",
                                  "N2=REM",        NULL };
  g_autoptr (SomnoImport) import = read_text (night, answers, NULL);
  g_autofree char *stages = somno_test_scoring_spell (import->scoring);
  g_autoptr (GError) error = NULL;

  g_assert_cmpstr (stages, ==, "WWRR");
  g_assert_cmpuint (import->scoring->events->len, ==, 3);
  g_assert_cmpint (somno_scoring_get_event (import->scoring, 1)->hypopnea_kind, ==,
                   SOMNO_HYPOPNEA_CENTRAL);
  g_assert_null (read_text (night, (const char *[]){ "Unsure=hypopnoe", NULL }, &error));
  g_assert_error (error, G_OPTION_ERROR, G_OPTION_ERROR_BAD_VALUE);
}

static void
test_sleep_of_unknown_depth (void)
{
  static const char text[] = "onset,event\n0,Sleep stage W\n30,Sleep stage N\n90,Sleep stage R\n";
  g_autoptr (GError) error = NULL;
  g_autoptr (SomnoImport) told =
      read_text (text, (const char *[]){ "Sleep stage N=N2", NULL }, NULL);
  g_autofree char *stages = somno_test_scoring_spell (told->scoring);

  g_assert_cmpstr (stages, ==, "W22R");
  g_assert_null (read_text (text, NULL, &error));
  g_assert_nonnull (strstr (error->message, "--map \"Sleep stage N=N2\""));
}

static void
test_own_marks (void)
{
  g_autoptr (SomnoRecording) recording = somno_test_edf_open (&(SomnoTestEdf){
      .annotations =
          (const char *[]){ "+0;;|+0~30;Sleep stage W;", "+1;;|+1;Lights off;",
                            "+2;;|+2;CPAP 6;|+2~12;Hypopnea;", "+3;;|+3~12;Mask fixed;" } });
  g_autoptr (SomnoScoring) marks = somno_import_read_marks (recording, NULL);

  g_assert_cmpuint (marks->epochs->len, ==, 0);
  g_assert_cmpuint (marks->events->len, ==, 3);
  g_assert_cmpint (somno_scoring_get_event (marks, 0)->type, ==, SOMNO_EVENT_LIGHTS_OFF);
  g_assert_cmpstr (somno_scoring_get_event (marks, 1)->text, ==, "6");
  g_assert_cmpstr (somno_scoring_get_event (marks, 2)->text, ==, "Mask fixed");
  g_assert_cmpint (get_doubt (marks, 2), ==, 0);
}

int
main (int argc, char **argv)
{
  somno_test_init (&argc, &argv);
  g_test_add_func ("/names/events-are-known-by-their-parts", test_events);
  g_test_add_func ("/names/pressures-and-oxygen", test_settings);
  g_test_add_func ("/names/stages-in-seven-languages", test_stages);
  g_test_add_func ("/names/every-row-is-accounted-for", test_unknown);
  g_test_add_func ("/names/doubt-outlives-an-export", test_doubt_is_kept);
  g_test_add_func ("/names/the-last-answer-counts", test_answers);
  g_test_add_func ("/names/sleep-of-unknown-depth-is-never-wake", test_sleep_of_unknown_depth);
  g_test_add_func ("/names/a-recordings-own-marks", test_own_marks);
  return g_test_run ();
}
