#include "core/model/somno-correction.h"
#include "tests/support/somno-test.h"

#define STAGE_LETTERS "W123R"

/* Corrects stages written as letters, each proposed with certainty; "?" has no proposal. */
static void
assert_rules_give (const char *proposed, const char *expected)
{
  gsize n_epochs = strlen (proposed);
  g_autofree float *probabilities = g_new0 (float, n_epochs *SOMNO_N_STAGES);
  g_autofree gint8 *classes = g_new (gint8, n_epochs);
  g_autofree char *corrected = g_new0 (char, n_epochs + 1);
  SomnoTransitions transitions = { 0 };

  for (gsize i = 0; i < n_epochs; i++)
    for (guint s = 0; s < SOMNO_N_STAGES; s++)
      probabilities[i * SOMNO_N_STAGES + s] =
          proposed[i] == '?' ? NAN : proposed[i] == STAGE_LETTERS[s];

  somno_correct (SOMNO_CORRECTION_RULES, &transitions, probabilities, n_epochs, SOMNO_N_STAGES,
                 classes);
  for (gsize i = 0; i < n_epochs; i++)
    corrected[i] = classes[i] == SOMNO_NO_CLASS ? '?' : STAGE_LETTERS[classes[i]];

  g_assert_cmpstr (corrected, ==, expected);
}

static void
test_rules_smooth_single_epochs (void)
{
  assert_rules_give ("WR2", "W12");
  assert_rules_give ("1R2", "112");
  assert_rules_give ("212322R2", "22222222");
  assert_rules_give ("3323", "3333");
  assert_rules_give ("R1R2R", "RRRRR");
}

static void
test_rules_keep_findings (void)
{
  assert_rules_give ("2W2RRWR", "2W2RRWR");
  assert_rules_give ("W1RRR2", "W1RRR2");
  assert_rules_give ("2?12", "2?12");
}

/* Both classes stay with probability (8 + 1) / 10, so a visit of one epoch must be 81 times as
 * likely as staying: 0.91 / 0.11 is not, and three epochs of it are. */
static void
test_hmm_overrules_a_blip_but_not_a_run (void)
{
  SomnoTransitions transitions = { .counts[SOMNO_STAGE_W][SOMNO_STAGE_W] = 8,
                                   .counts[SOMNO_STAGE_N2][SOMNO_STAGE_R] = 8 };
  const float sleep[] = { 1, 1, 0.1, 1, 1, 0.1, 0.1, 0.1, 1, 1, NAN, 0.4 };
  const gint8 expected[] = { 1, 1, 1, 1, 1, 0, 0, 0, 1, 1, SOMNO_NO_CLASS, 0 };
  float probabilities[G_N_ELEMENTS (sleep)][2];
  gint8 classes[G_N_ELEMENTS (sleep)];

  for (gsize i = 0; i < G_N_ELEMENTS (sleep); i++)
    {
      probabilities[i][0] = 1 - sleep[i];
      probabilities[i][1] = sleep[i];
    }

  somno_correct (SOMNO_CORRECTION_HMM, &transitions, &probabilities[0][0], G_N_ELEMENTS (sleep), 2,
                 classes);
  g_assert_cmpmem (classes, sizeof classes, expected, sizeof expected);

  somno_correct (SOMNO_CORRECTION_NONE, &transitions, &probabilities[0][0], G_N_ELEMENTS (sleep), 2,
                 classes);
  g_assert_cmpint (classes[2], ==, 0);
}

static void
test_transitions_survive_the_file (void)
{
  const gint8 stages[] = { 0, 0, 1, -1, 2, 2, 2, 4 };
  const SomnoTransitions expected = { { [0] = { 1, 1 }, [2] = { 0, 0, 2, 0, 1 } } };
  g_autoptr (SomnoSafetensors) file = somno_safetensors_new ();
  g_autoptr (GError) error = NULL;
  SomnoTransitions counted = { 0 };
  SomnoTransitions loaded;

  somno_transitions_add (&counted, stages, G_N_ELEMENTS (stages));
  somno_transitions_save (&counted, file);
  g_assert_true (somno_transitions_load (&loaded, file, NULL));
  g_assert_cmpmem (&loaded, sizeof loaded, &expected, sizeof expected);

  counted.counts[3][3] = NAN;
  somno_transitions_save (&counted, file);
  g_assert_false (somno_transitions_load (&loaded, file, &error));
  g_assert_error (error, SOMNO_SAFETENSORS_ERROR, SOMNO_SAFETENSORS_ERROR_DAMAGED);
}

int
main (int argc, char **argv)
{
  somno_test_init (&argc, &argv);

  g_test_add_func ("/correction/rules-smooth-single-epochs", test_rules_smooth_single_epochs);
  g_test_add_func ("/correction/rules-keep-findings", test_rules_keep_findings);
  g_test_add_func ("/correction/hmm-overrules-a-blip-but-not-a-run",
                   test_hmm_overrules_a_blip_but_not_a_run);
  g_test_add_func ("/correction/transitions-survive-the-file", test_transitions_survive_the_file);

  return g_test_run ();
}
