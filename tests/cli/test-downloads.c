/* The commands of docs/data-sets.md, on folders with the public data sets' names and labels. */

#include <glib/gstdio.h>

#include "tests/support/somno-test-edf.h"
#include "tests/support/somno-test.h"

#define N_EPOCHS 8
#define RATE_HZ 100
#define QUICKLY "--width", "0.05", "--rounds", "1", "--validation", "0"

#define SLEEP_EDF "EEG Fpz-Cz,EEG Pz-Oz,EOG horizontal,Resp oro-nasal,EMG submental,Temp rectal"
#define SHHS "SaO2,H.R.,EEG(sec),ECG,EMG,EOG(L),EOG(R),EEG,THOR RES,ABDO RES,POSITION,NEW AIR"
#define ISRUC "LOC-A2,ROC-A1,C3-A2,C4-A1,X1,X2,X3,X4,X5,X6,DC3,X7,X8,"
#define UCD "Lefteye,RightEye,EMG,C3A2,C4A1,ECG,SpO2,Sound,Flow,Sum,ribcage,abdo,BodyPos"
#define CAP "Fp2-F4,F4-C4,C4-P4,P4-O2,C4-A1,ROC-LOC,EMG1-EMG2,ECG1-ECG2"

static void
put (const char *stem, const char *ending, gconstpointer data, gssize size)
{
  g_autofree char *name = g_strconcat (stem, ending, NULL);
  g_autofree char *path = somno_test_scratch_path (name);
  g_autofree char *folder = g_path_get_dirname (path);

  /* The command keeps the cleaned signals there. */
  g_setenv ("XDG_CACHE_HOME", g_get_user_cache_dir (), TRUE);
  g_assert_no_errno (g_mkdir_with_parents (folder, 0700));
  g_assert_true (g_file_set_contents_full (path, data, size, 0, 0600, NULL));
}

static void
fill_with_noise (guint8 *bytes, gsize n_samples, guint32 seed)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (seed);

  for (gsize i = 0; i < n_samples; i++)
    {
      gint16 value = GINT16_TO_LE (g_rand_int_range (rand, -100, 100));

      memcpy (bytes + 2 * i, &value, sizeof value);
    }
}

/* The same @seed gives the same samples, under a header that names @stem. */
static void
put_edf (const char *stem, const char *ending, const char *labels, guint32 seed)
{
  g_auto (GStrv) each = g_strsplit (labels, ",", -1);
  SomnoTestEdf edf = { .n_records = N_EPOCHS, .record_s = "30", .patient = stem };
  gsize n_samples = (gsize) g_strv_length (each) * N_EPOCHS * 30 * RATE_HZ;
  g_autoptr (GByteArray) bytes = NULL;

  for (guint i = 0; each[i] != NULL; i++)
    edf.signals[i] = (SomnoTestEdfSignal){ each[i], .n_samples = "3000" };
  bytes = somno_test_edf_build (&edf);
  fill_with_noise (bytes->data + bytes->len - 2 * n_samples, n_samples, seed);
  put (stem, ending, bytes->data, bytes->len);
}

static void
put_sleep_edf (const char *stem, guint32 seed)
{
  static const char stages[64] = "+0\24\24\0+0\025120\24Sleep stage W\24\0"
                                 "+120\025120\24Sleep stage 2\24";
  g_autoptr (GString) file = g_string_new (NULL);

  g_string_printf (file, "%-8s%-80s%-80s06.05.2423.59.00%-8d%-44s%-8d%-8d%-4d", "0", "X F X X",
                   "Startdate 06-MAY-2024 X X X", 512, "EDF+C", 1, 0, 1);
  g_string_append_printf (file, "%-104s%-8d%-8d%-8d%-88d%-40zu", "EDF Annotations", 0, 1, -32768,
                          32767, sizeof stages / 2);
  g_string_append_len (file, stages, sizeof stages);
  put_edf (stem, "E0-PSG.edf", SLEEP_EDF, seed);
  put (stem, "EC-Hypnogram.edf", file->str, file->len);
}

static void
assert_folds (const char *folder, const char *method, const char *channels, int n_nights,
              int n_subjects)
{
  g_autofree char *path = somno_test_scratch_path (folder);
  g_autoptr (JsonNode) root =
      somno_test_cli_json ("evaluate", path, "--method", method, QUICKLY, "--trim-wake", "30",
                           "--channels", channels, "--folds", "2", NULL);
  JsonObject *result = json_node_get_object (root);

  g_assert_cmpint (json_array_get_length (json_object_get_array_member (result, "nights")), ==,
                   n_nights);
  g_assert_cmpint (json_object_get_int_member (result, "subjects"), ==, n_subjects);
}

static void
test_sleep_edf (void)
{
  put_sleep_edf ("sleep-cassette/SC4001", 1);
  put_sleep_edf ("sleep-cassette/SC4002", 2);
  put_sleep_edf ("sleep-cassette/SC4011", 3);
  assert_folds ("sleep-cassette", "mssenet", "Fpz-Cz", 3, 2);
  assert_folds ("sleep-cassette", "fusion-cnn", "eeg,eeg:2,eog", 3, 2);
}

static void
test_nsrr (void)
{
  static const char *const nights[] = { "shhs1/shhs1-200001", "shhs1/shhs1-200002",
                                        "shhs2/shhs2-200001" };

  for (guint i = 0; i < G_N_ELEMENTS (nights); i++)
    {
      g_autofree char *edf = g_strconcat ("shhs/polysomnography/edfs/", nights[i], NULL);
      g_autofree char *xml =
          g_strconcat ("shhs/polysomnography/annotations-events-nsrr/", nights[i], NULL);

      put_edf (edf, ".edf", SHHS, i);
      put (xml, "-nsrr.xml",
           "<PSGAnnotation><EpochLength>30</EpochLength><ScoredEvents>"
           "<ScoredEvent><EventType>Stages|Stages</EventType><EventConcept>Wake|0</EventConcept>"
           "<Start>0.0</Start><Duration>120.0</Duration></ScoredEvent>"
           "<ScoredEvent><EventType>Stages|Stages</EventType>"
           "<EventConcept>Stage 2 sleep|2</EventConcept>"
           "<Start>120.0</Start><Duration>120.0</Duration></ScoredEvent>"
           "</ScoredEvents></PSGAnnotation>",
           -1);
    }

  assert_folds ("shhs", "fusion-cnn", "C4-M1,C3-M2,eog,chin_emg,ecg", 3, 2);
}

static void
test_isruc (void)
{
  static const char *const nights[] = { "isruc/subgroupI/1/1", "isruc/subgroupII/1/1/1",
                                        "isruc/subgroupII/1/2/2", "isruc/subgroupIII/1/1" };

  for (guint i = 0; i < G_N_ELEMENTS (nights); i++)
    {
      put_edf (nights[i], ".rec", i % 2 == 0 ? ISRUC "SaO2" : ISRUC "SpO2", i);
      put (nights[i], "_1.txt", "0\n0\n1\n2\n2\n3\n5\n5\n", -1);
    }

  assert_folds ("isruc", "fusion-cnn", "C4-M1,E1,chin_emg,ecg", 4, 3);
}

static void
test_ucd (void)
{
  static const char *const nights[] = { "ucddb/ucddb002", "ucddb/ucddb003" };

  for (guint i = 0; i < G_N_ELEMENTS (nights); i++)
    {
      put_edf (nights[i], ".rec", UCD, i);
      put_edf (nights[i], "_lifecard.edf", "chan 1,chan 2,chan 3", 10 + i);
      put (nights[i], "_stage.txt", "0\n0\n2\n3\n4\n5\n1\n1\n", -1);
    }

  assert_folds ("ucddb", "scnet", "C4-M1", 2, 2);
}

static void
test_cap (void)
{
  static const char *const nights[] = { "capslpdb/n1", "capslpdb/nfle1" };

  for (guint i = 0; i < G_N_ELEMENTS (nights); i++)
    {
      put_edf (nights[i], ".edf", CAP, i);
      put (nights[i], ".txt",
           "RemLogic Event Export\r\nRecording Date:\t06/05/2024\r\n\r\nEvents Included:\r\n"
           "SLEEP-S0\r\nSLEEP-S2\r\n\r\n"
           "Sleep Stage\tPosition\tTime [hh:mm:ss]\tEvent\tDuration[s]\tLocation\r\n"
           "W\tUnknown Position\t23:59:00\tSLEEP-S0\t30\tROC-LOC\r\n"
           "W\tUnknown Position\t23:59:30\tSLEEP-S0\t30\tROC-LOC\r\n"
           "S2\tUnknown Position\t00:00:00\tSLEEP-S2\t30\tROC-LOC\r\n"
           "S2\tUnknown Position\t00:00:30\tSLEEP-S2\t30\tROC-LOC\r\n",
           -1);
    }

  assert_folds ("capslpdb", "lsnet", "C4-M1", 2, 2);
}

/* Four minutes, labelled N, A, N, A: codes 1 and 8, with a skip of 6,000 samples between. */
static void
put_apnea_record (const char *record, const char *ecg, const char *breathing)
{
  static const char minutes[] = "\0\x04"
                                "\0\xec\0\0\x70\x17\0\x20"
                                "\0\xec\0\0\x70\x17\0\x04"
                                "\0\xec\0\0\x70\x17\0\x20\0";
  static const char *const belts[] = { "Resp C", "Resp A", "Resp N", "SpO2" };
  g_autofree char *stem = g_strconcat ("apnea-ecg/", record, NULL);
  gsize n_samples = (gsize) (breathing != NULL ? 4 : 1) * N_EPOCHS * 30 * RATE_HZ;
  g_autofree guint8 *samples = g_malloc (2 * n_samples);
  g_autoptr (GString) header = g_string_new (NULL);

  g_string_printf (header, "%s %d 100 24000\n", record, (ecg != NULL) + 4 * (breathing != NULL));
  if (ecg != NULL)
    g_string_append_printf (header, "%s.dat 16 200 12 0 0 0 0 ECG\n", ecg);
  for (guint i = 0; breathing != NULL && i < G_N_ELEMENTS (belts); i++)
    g_string_append_printf (header, "%s.dat 16 20000 16 0 0 0 0 %s\n", breathing, belts[i]);

  fill_with_noise (samples, n_samples, g_str_hash (record));
  if (ecg == NULL || breathing == NULL)
    put (stem, ".dat", samples, 2 * n_samples);
  put (stem, ".hea", header->str, -1);
  put (stem, ".apn", minutes, sizeof minutes);
}

/* a14 is another night of a01's subject. The list's figures are made up, and put x02 with b01. */
static void
test_apnea_ecg (void)
{
  put_apnea_record ("a01", "a01", NULL);
  put_apnea_record ("a01r", NULL, "a01r");
  put_apnea_record ("a01er", "a01", "a01r");
  put_apnea_record ("a14", "a14", NULL);
  put_apnea_record ("b01", "b01", NULL);
  put_apnea_record ("x02", "x02", NULL);
  put ("apnea-ecg/additional-information", ".txt",
       "Record\tLength\tnon-apn\tapnea\thours\tAI\tHI\tAHI\tAge\tSex\theight\tweight\r\n"
       "a01\t4\t2\t2\t1\t1\t1\t2\t50\tM\t175\t100\r\n"
       "b01\t4\t2\t2\t1\t1\t1\t2\t40\tF\t170\t60\r\n"
       "x02\t4\t2\t2\t1\t3\t3\t6\t40\tF\t170\t60\r\n",
       -1);

  assert_folds ("apnea-ecg", "fused-resnet", "ecg", 4, 2);
}

static void
test_nights_that_were_met_are_told (void)
{
  g_autofree char *first = somno_test_scratch_path ("first");
  g_autofree char *renamed = somno_test_scratch_path ("renamed");
  g_autofree char *second = somno_test_scratch_path ("second");
  g_autofree char *other = somno_test_scratch_path ("other");
  g_autofree char *model = somno_test_scratch_path ("model.safetensors");
  g_auto (SomnoTestRun) trained = { 0 }, refused = { 0 }, same = { 0 }, kin = { 0 };
  g_auto (SomnoTestRun) unmet = { 0 }, shipped = { 0 };

  put_sleep_edf ("first/SC4001", 1);
  put_sleep_edf ("renamed/SC4991", 1);
  put_sleep_edf ("second/SC4002", 2);
  put_sleep_edf ("other/SC4011", 3);
  trained =
      somno_test_cli ("train", first, renamed, "--method", "lsnet", QUICKLY, "--out", model, NULL);
  refused =
      somno_test_cli ("evaluate", first, "--test", renamed, "--method", "lsnet", QUICKLY, NULL);
  same = somno_test_cli ("evaluate", renamed, "--model", model, NULL);
  kin = somno_test_cli ("evaluate", second, "--model", model, NULL);
  unmet = somno_test_cli ("evaluate", other, "--model", model, NULL);
  shipped = somno_test_cli ("evaluate", other, NULL);

  g_assert_cmpint (trained.status, ==, 0);
  g_assert_nonnull (strstr (trained.err, "is left out: It is the same recording as"));
  g_assert_cmpint (refused.status, !=, 0);
  g_assert_nonnull (strstr (refused.err, "is the same recording as"));
  g_assert_nonnull (strstr (same.err, "learned from 1 of these nights"));
  g_assert_nonnull (strstr (kin.err, "learned from the subjects of 1 of these nights"));
  g_assert_cmpint (unmet.status, ==, 0);
  g_assert_null (strstr (unmet.err, "optimistic"));
  g_assert_nonnull (strstr (shipped.err, "learned from nights of Sleep-EDF"));
}

int
main (int argc, char **argv)
{
  somno_test_init (&argc, &argv);

  g_test_add_func ("/downloads/sleep-edf", test_sleep_edf);
  g_test_add_func ("/downloads/nsrr", test_nsrr);
  g_test_add_func ("/downloads/isruc", test_isruc);
  g_test_add_func ("/downloads/ucd", test_ucd);
  g_test_add_func ("/downloads/cap", test_cap);
  g_test_add_func ("/downloads/apnea-ecg", test_apnea_ecg);
  g_test_add_func ("/downloads/nights-that-were-met-are-told", test_nights_that_were_met_are_told);

  return g_test_run ();
}
