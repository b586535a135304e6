/* What no command may replace, and what may leave in an anonymous file. */

#include "tests/support/somno-test-edf.h"
#include "tests/support/somno-test.h"

#include <glib/gstdio.h>
#include <string.h>
#include <unistd.h>

#define LIBRARY "lab/library.db"
#define MODEL "lab/models/0123456789abcdef.safetensors"

/* Runs in the scratch folder. */
static SomnoTestRun
run (const char *line)
{
  g_auto (GStrv) split = g_strsplit (line, " ", -1);
  const char *words[12] = { NULL };

  memcpy (words, split, MIN (g_strv_length (split), 11) * sizeof *words);
  return somno_test_cli (words[0], words[1], words[2], words[3], words[4], words[5], words[6],
                         words[7], words[8], words[9], words[10], NULL);
}

static void
assert_runs (const char *line)
{
  g_auto (SomnoTestRun) finished = run (line);

  if (finished.status != 0)
    g_error ("%s: %s", line, finished.err);
}

static GBytes *
load (const char *path)
{
  char *bytes = NULL;
  gsize size = 0;

  g_assert_true (g_file_get_contents (path, &bytes, &size, NULL));
  return g_bytes_new_take (bytes, size);
}

static void
save (const char *path, const char *text)
{
  g_assert_true (g_file_set_contents (path, text, -1, NULL));
}

static void
assert_spares (const char *line, const char *path)
{
  g_autoptr (GBytes) before = load (path);
  g_auto (SomnoTestRun) finished = run (line);
  g_autoptr (GBytes) after = load (path);

  if (finished.status == 0 || strstr (finished.err, "is never replaced") == NULL)
    g_error ("%s: %s", line, finished.err);
  g_assert_true (g_bytes_equal (before, after));
}

static void
enter_scratch (void)
{
  g_autofree char *folder = somno_test_scratch_path (".");

  g_assert_no_errno (g_chdir (folder));
  g_assert_no_errno (g_mkdir_with_parents ("lab/models", 0700));
  g_setenv ("SOMNOSCORE_LIBRARY", LIBRARY, TRUE);
}

static void
make_lab (void)
{
  enter_scratch ();
  assert_runs ("demo night.edf --hours 0.1");
  assert_runs ("library add night.edf");
}

static void
test_every_command_spares_a_library (void)
{
  static const char *const cases[][2] = {
    { "demo x.edf --hours 0.02", "x.edf" },
    { "demo x.edf --hours 0.02", "x.stages.csv" },
    { "excerpt night.edf x.edf", "x.edf" },
    { "convert night.stages.csv x.xml", "x.xml" },
    { "convert night.stages.csv x.edf", "x.edf" },
    { "convert night.stages.csv x.stages.csv", "x.events.csv" },
    { "compare night.stages.csv night.stages.csv --consensus x.tsv", "x.tsv" },
    { "report night.edf --out x.pdf", "x.pdf" },
    { "explain night.edf --epoch 2 --out x.png", "x.png" },
    { "follow night.edf --out x.annot", "x.annot" },
    { "features night.edf --out .", "night.safetensors" },
    { "train night.edf --method bayes --out x.model", "x.model" },
    { "library backup x.db", "x.db" },
    { "library export --out .", "studies.csv" },
  };
  g_autoptr (GBytes) library = NULL;
  g_autoptr (GBytes) after = NULL;

  make_lab ();
  library = load (LIBRARY);

  /* Another library under the output's name, or a link to the one in use. */
  for (guint i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_unlink (cases[i][1]);
      if (i % 2 == 0)
        g_assert_true (g_file_set_contents (cases[i][1], g_bytes_get_data (library, NULL),
                                            (gssize) g_bytes_get_size (library), NULL));
      else
        g_assert_no_errno (symlink (LIBRARY, cases[i][1]));
      assert_spares (cases[i][0], cases[i][1]);
      g_unlink (cases[i][1]);
    }

  /* This one looks for a name that is free. */
  g_assert_no_errno (symlink ("library.db", "lab/night.stages.csv"));
  assert_runs ("score night.edf --out lab");
  after = load ("lab/night.stages.csv");
  g_assert_true (g_str_has_prefix (g_bytes_get_data (after, NULL), "SQLite"));
}

static void
test_files_of_a_library (void)
{
  static const char *const logs[] = { "-wal", "-shm", "-journal" };

  make_lab ();
  assert_spares ("report night.edf --out " LIBRARY, LIBRARY);
  g_setenv ("SOMNOSCORE_LIBRARY", "other.db", TRUE);
  g_assert_no_errno (symlink ("lab", "link"));
  assert_spares ("library backup link/library.db", LIBRARY);

  for (guint i = 0; i < G_N_ELEMENTS (logs); i++)
    {
      g_autofree char *line = g_strconcat ("library backup link/library.db", logs[i], NULL);
      g_auto (SomnoTestRun) finished = run (line);

      g_assert_nonnull (strstr (finished.err, "belongs to a library"));
    }

  save (MODEL, "weights");
  assert_spares ("excerpt night.edf " MODEL, MODEL);
  assert_runs ("library backup mine.db");
  assert_spares ("excerpt night.edf mine.db", "mine.db");
  g_assert_no_errno (g_mkdir_with_parents (LIBRARY ".backups", 0700));
  g_assert_no_errno (g_rename ("mine.db", LIBRARY ".backups/daily.db"));
  assert_spares ("library backup " LIBRARY ".backups/daily.db", LIBRARY ".backups/daily.db");

  save (LIBRARY, "damaged");
  assert_spares ("excerpt night.edf " LIBRARY, LIBRARY);
}

static void
test_inputs (void)
{
  make_lab ();
  assert_spares ("excerpt night.edf night.edf", "night.edf");
  assert_spares ("convert night.stages.csv night.edf", "night.edf");
  assert_spares ("convert night.stages.csv ./night.events.csv", "night.events.csv");
  assert_spares ("report night.edf --scoring night.stages.csv --out night.events.csv",
                 "night.events.csv");
  g_assert_no_errno (symlink (".", "here"));
  assert_spares ("compare night.stages.csv night.stages.csv --consensus here/night.stages.csv",
                 "night.stages.csv");

  save ("r.hea", "r 1 1\nsamples 16\n");
  save ("samples", "aabbccdd");
  assert_spares ("excerpt r.hea samples", "samples");
  assert_spares ("demo r.hea --hours 0.02", "r.hea");

  assert_runs ("features night.edf --out tables");
  assert_spares ("train tables --method bayes --out tables/night.safetensors",
                 "tables/night.safetensors");
  assert_runs ("train tables --method bayes --out model");
  assert_spares ("follow night.edf --model model --out night.edf", "night.edf");
  g_assert_no_errno (g_rename ("model", "model.tsv"));
  assert_spares ("follow night.edf --model model.tsv --out model.tsv", "model.tsv");
}

static void
test_earlier_outputs_are_replaced (void)
{
  static const char *const lines[] = {
    "demo night.edf --hours 0.1",
    "score night.edf --out results",
    "convert night.stages.csv x.edf",
    "convert night.stages.csv x.stages.csv",
    "report night.edf --out x.pdf",
    "library export --out export",
    "library backup x.db",
    "library restore x.db",
    "library backup x.db",
  };

  make_lab ();
  for (guint i = 0; i < 2 * G_N_ELEMENTS (lines); i++)
    assert_runs (lines[i / 2]);
}

static gboolean
holds (const char *path, const char *text)
{
  g_autoptr (GBytes) bytes = load (path);

  return memmem (g_bytes_get_data (bytes, NULL), g_bytes_get_size (bytes), text, strlen (text))
         != NULL;
}

static void
test_no_name_leaves (void)
{
  const SomnoTestEdf edf = {
    .n_records = 4,
    .record_s = "30",
    .patient = "Zelda F 02-MAY-1951 Zelda Zelda",
    .recording = "Startdate 06-MAY-2024 Zelda Zelda Zelda",
    .signals = { { "Zelda C4-M1" },
                 { "Zelda leg left" },
                 { "Zelda", "Zelda" },
                 { "17-05-1951" },
                 { "EEG Fpz-Cz" },
                 { "SaO2", "%" } },
    .annotations = (const char *[]){ "+0;;|+1;Zelda;", "+30;;", "+60;;", "+90;;", NULL },
  };
  g_autoptr (GByteArray) bytes = somno_test_edf_build (&edf);
  g_autoptr (SomnoRecording) excerpt = NULL;
  g_autoptr (GDir) exported = NULL;
  static const char *const labels[] = { "C4-M1",   "leg emg L",  "other",
                                        "other 4", "EEG Fpz-Cz", "SaO2" };
  guint n_with_events = 0;

  /* The transducer, the prefiltering and the reserved field of the first of seven signals. */
  memcpy (bytes->data + 256 + 7 * 16, "Zelda", 5);
  memcpy (bytes->data + 256 + 7 * 136, "Zelda", 5);
  memcpy (bytes->data + 256 + 7 * 224, "Zelda", 5);
  enter_scratch ();
  g_free (somno_test_write_file ("Zelda.edf", bytes->data, bytes->len));
  save ("Zelda.stages.csv", "epoch,onset_s,stage\n1,0,W\n2,30,N2\n3,60,N2\n4,90,N2\n");
  save ("Zelda.events.csv", "onset_s,duration_s,type,channel,confidence,text,reasons\n"
                            "0,0,position,Zelda,,Zelda,Zelda\n5,0,note,Zelda,,Zelda,Zelda\n"
                            "40,15,hypopnea,Flow Zelda,,Zelda,Zelda\n"
                            "70,9,artifact,17-05-1951,,Zelda,Zelda\n");

  assert_runs ("excerpt Zelda.edf out.edf --scoring Zelda.stages.csv");
  g_assert_false (holds ("out.edf", "Zelda") || holds ("out.edf", "1951"));
  g_assert_true (holds ("out.edf", "Hypopnea@@flow") && holds ("out.edf", "Artifact@@other 4"));
  excerpt = somno_recording_open ("out.edf", NULL);
  for (guint i = 0; i < G_N_ELEMENTS (labels); i++)
    g_assert_cmpstr (somno_recording_get_channel (excerpt, i)->label, ==, labels[i]);
  g_assert_cmpint (somno_recording_get_channel (excerpt, 1)->role, ==, SOMNO_ROLE_LEG_EMG);
  g_assert_cmpstr (somno_recording_get_channel (excerpt, 5)->unit, ==, "%");

  assert_runs ("library add Zelda.edf --with-reference");
  assert_runs ("library export --out export --anonymous");
  exported = g_dir_open ("export", 0, NULL);
  for (const char *name; (name = g_dir_read_name (exported)) != NULL;)
    {
      g_autofree char *path = g_build_filename ("export", name, NULL);

      g_assert_null (strstr (name, "Zelda"));
      g_assert_false (holds (path, "Zelda") || holds (path, "-1951"));
      n_with_events += holds (path, "40,15,hypopnea,flow,");
    }
  g_assert_cmpuint (n_with_events, ==, 1);
}

int
main (int argc, char **argv)
{
  somno_test_init (&argc, &argv);
  g_test_add_func ("/outputs/every-command-spares-a-library", test_every_command_spares_a_library);
  g_test_add_func ("/outputs/files-of-a-library-are-spared", test_files_of_a_library);
  g_test_add_func ("/outputs/inputs-are-spared", test_inputs);
  g_test_add_func ("/outputs/earlier-outputs-are-replaced", test_earlier_outputs_are_replaced);
  g_test_add_func ("/outputs/no-name-leaves-anonymously", test_no_name_leaves);
  return g_test_run ();
}
