/* However a night's sensors fail, each headline figure stays close to that of the unspoiled night
 * over the time that is covered, or a caveat names it. `-m slow` tries many more nights. */

#include "core/demo/somno-demo.h"
#include "core/indices/somno-figure-private.h"
#include "core/measure/somno-trends.h"
#include "core/study/somno-analyser.h"
#include "tests/support/somno-test-edf.h"
#include "tests/support/somno-test.h"

#define NIGHT (3 * SOMNO_HOUR)
#define N_QUICK_SEEDS 4
#define N_SLOW_SEEDS 90
#define SEEDS_A_NIGHT 30

#define CHANNEL(name) (1u << SOMNO_DEMO_##name)
#define EEG (CHANNEL (F4) | CHANNEL (C4) | CHANNEL (O2))
#define FLOW (CHANNEL (THERMAL) | CHANNEL (PRESSURE))
#define BELTS (CHANNEL (THORAX) | CHANNEL (ABDOMEN))

typedef enum
{
  FLAT,
  RAILED,
  FROZEN,
  DISCONNECTED,
  MAINS,
  SQUARE,
  N_WAYS
} Way;

typedef struct
{
  guint channels;
  Way way;
  guint start_s, end_s;
} Damage;

typedef struct
{
  SomnoRecording *recording;
  SomnoAnalysis *analysis;
} Night;

static const struct
{
  const char *key;
  double share, amount; /* the larger is allowed */
} HEADLINES[] = {
  { "ahi", 0.15, 2 },    { "odi_3", 0.15, 2 },      { "arousal_index", 0.25, 3 },
  { "plmi", 0.2, 3 },    { "tst_min", 0.08, 0 },    { "sleep_efficiency_pct", 0, 6 },
  { "waso_min", 0, 12 }, { "spo2_mean_pct", 0, 1 }, { "spo2_lowest_pct", 0, 2 },
};

static void
night_clear (Night *self)
{
  g_clear_object (&self->recording);
  g_clear_pointer (&self->analysis, somno_analysis_free);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Night, night_clear)

static guint
read_field (const char *edf, gsize offset, gsize length)
{
  g_autofree char *text = g_strndup (edf + offset, length);

  return (guint) g_ascii_strtoull (text, NULL, 10);
}

/* In the file's steps, from -32768 to 32767. */
static int
spoil_sample (SomnoDemoChannel channel, Way way, double time_s, int before, GRand *rand)
{
  const SomnoDemoSensor *sensor = &somno_demo_sensors[channel];
  double step = (sensor->highest - sensor->lowest) / 65535;
  double zero = -32768 - sensor->lowest / step;
  double size =
      g_str_equal (sensor->unit, "uV") && channel <= SOMNO_DEMO_RIGHT_LEG ? 50 / step : 3000;
  double hiss = g_rand_double_range (rand, -1, 1) * size / 100;

  if (way == FROZEN)
    return before;
  if (way == RAILED)
    return G_MAXINT16;
  if (way == FLAT || channel == SOMNO_DEMO_SPO2)
    return (int) lround (zero);

  return (int) CLAMP (zero + hiss
                          + (way == MAINS    ? 6 * size * sin (2 * G_PI * 50 * time_s + 1)
                             : way == SQUARE ? (fmod (time_s, 1) < 0.5 ? size : -size)
                                             : 0),
                      G_MININT16, G_MAXINT16);
}

static void
spoil (char *edf, Damage damage, GRand *rand)
{
  guint n_signals = read_field (edf, 252, 4), record_s = read_field (edf, 244, 8);
  gsize counts = 256 + 216 * (gsize) n_signals, record_length = 0, offset = 0;
  gint16 *samples = (gint16 *) (edf + 256 * (n_signals + (gsize) 1));

  for (gsize i = 0; i < n_signals; i++)
    record_length += read_field (edf, counts + 8 * i, 8);

  for (gsize channel = 0; channel < SOMNO_DEMO_N_CHANNELS; channel++)
    {
      gsize count = read_field (edf, counts + 8 * channel, 8), rate = count / record_s;
      gsize first = damage.start_s * rate;
      int before = GINT16_FROM_LE (samples[first / count * record_length + offset + first % count]);

      for (gsize i = first; i < damage.end_s * rate && (damage.channels & (1u << channel)); i++)
        samples[i / count * record_length + offset + i % count] =
            GINT16_TO_LE (spoil_sample (channel, damage.way, (double) i / rate, before, rand));
      offset += count;
    }
}

static char *
write_demo (guint32 seed, SomnoTime duration)
{
  g_autofree char *name = g_strdup_printf ("demo-%u-%" G_GINT64_FORMAT ".edf", seed, duration);
  char *path = somno_test_scratch_path (name);

  if (!g_file_test (path, G_FILE_TEST_EXISTS))
    somno_scoring_free (somno_demo_write (path, &(SomnoDemoOptions){ seed, duration }, NULL, NULL));
  return path;
}

static Night
analyse (const char *demo, const Damage *damages, guint n_damages)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (1);
  g_autofree char *edf = NULL;
  g_autofree char *path = NULL;
  Night night;
  gsize size;

  g_assert_true (g_file_get_contents (demo, &edf, &size, NULL));
  for (guint i = 0; i < n_damages; i++)
    spoil (edf, damages[i], rand);
  path = somno_test_write_file (n_damages > 0 ? "spoiled.edf" : "clean.edf", edf, (gssize) size);
  night.recording = somno_recording_open (path, NULL);
  night.analysis =
      somno_analyser_run (&(SomnoAnalyser){ 0 }, night.recording,
                          SOMNO_ANALYSIS_STAGES | SOMNO_ANALYSIS_EVENTS, NULL, NULL, NULL);
  return night;
}

static SomnoNightIndices
compute (const SomnoScoring *scoring, SomnoRecording *recording)
{
  SomnoProtocol protocol = somno_protocol_infer (recording, scoring, NULL);
  g_autoptr (GArray) spo2 = recording != NULL ? somno_trends_read_spo2 (recording, NULL) : NULL;
  g_autoptr (SomnoSensors) sensors =
      recording != NULL ? somno_sensors_measure (recording, NULL, NULL) : NULL;

  return somno_indices_compute_night (&protocol, scoring, recording,
                                      &(SomnoTrends){ .spo2_pct = spo2, .sensors = sensors });
}

static const SomnoFigureRow *
find_row (const char *key)
{
  const SomnoFigureRow *row = somno_figure_rows;

  while (!g_str_equal (row->key, key))
    row++;
  return row;
}

static gboolean
is_named (const SomnoNightIndices *night, const char *key)
{
  for (guint i = 0; i < night->adequacy.n_caveats; i++)
    if (somno_figure_row_is_affected (find_row (key), &night->adequacy.caveats[i]))
      return TRUE;

  return FALSE;
}

/* The clean night's scoring, over what is covered in the spoiled one. */
static SomnoScoring *
restrict_scoring (const SomnoScoring *clean, const SomnoScoring *spoiled)
{
  SomnoScoring *scoring = somno_scoring_copy (clean);

  for (guint i = 0; i < spoiled->events->len; i++)
    {
      SomnoEvent event = *somno_scoring_get_event (spoiled, i);

      event.id = 0;
      if (event.type == SOMNO_EVENT_ARTIFACT)
        somno_scoring_add_event (scoring, &event);
    }

  for (guint i = 0; i < scoring->epochs->len; i++)
    if (somno_scoring_get_stage (spoiled, i) == SOMNO_STAGE_UNSCORED)
      somno_scoring_set_stage (scoring, i, SOMNO_STAGE_UNSCORED);
  return scoring;
}

/* Returns how many figures had no caveat to stand behind. */
static guint
check_night (const Night *clean, const Night *spoiled, const char *name)
{
  g_autoptr (SomnoScoring) covered =
      restrict_scoring (clean->analysis->scoring, spoiled->analysis->scoring);
  SomnoNightIndices truth = compute (covered, clean->recording);
  SomnoNightIndices found = compute (spoiled->analysis->scoring, spoiled->recording);
  SomnoNightIndices alone = compute (spoiled->analysis->scoring, NULL);
  guint n_compared = 0;

  for (gsize i = 0; i < G_N_ELEMENTS (HEADLINES); i++)
    {
      const SomnoFigureRow *row = find_row (HEADLINES[i].key);
      double expected = somno_figure_row_get_value (row, &truth.periods[0]);
      double value = somno_figure_row_get_value (row, &found.periods[0]);
      double without = somno_figure_row_get_value (row, &alone.periods[0]);

      if (fabs (without - value) > 0.1)
        g_test_fail_printf ("%s: %s is %.1f, and %.1f without the recording", name, row->key, value,
                            without);
      if (is_named (&found, row->key))
        continue;

      n_compared++;
      if (!(fabs (value - expected) <= MAX (HEADLINES[i].share * expected, HEADLINES[i].amount)))
        {
          g_test_message ("%s: %s is %.1f for %.1f, and has no caveat", name, row->key, value,
                          expected);
          g_test_fail ();
        }
    }

  if (alone.periods[0].severity != found.periods[0].severity && found.protocol.staged)
    g_test_fail_printf ("%s: the severity is another without the recording", name);
  return n_compared;
}

static Damage
draw_damage (GRand *rand)
{
  static const guint sets[] = {
    EEG, FLOW, FLOW | BELTS, CHANNEL (SPO2), CHANNEL (LEFT_LEG) | CHANNEL (RIGHT_LEG), G_MAXUINT
  };
  const int night_s = NIGHT / SOMNO_SECOND;
  int length_s = (int) exp (g_rand_double_range (rand, log (120), log (night_s)));
  Damage damage = { .way = g_rand_int_range (rand, 0, N_WAYS) };

  damage.start_s = g_rand_int_range (rand, 0, night_s - length_s + 1);
  damage.end_s = damage.start_s + length_s;
  damage.channels = g_rand_int (rand);
  damage.channels &= g_rand_int (rand);
  if (g_rand_boolean (rand))
    damage.channels = sets[g_rand_int_range (rand, 0, G_N_ELEMENTS (sets))];
  damage.channels &= CHANNEL (POSITION) - 1;
  return damage;
}

static void
test_any_damage (void)
{
  g_auto (Night) clean = { 0 };
  guint n_compared = 0;

  for (guint seed = 0; seed < (g_test_slow () ? N_SLOW_SEEDS : N_QUICK_SEEDS); seed++)
    {
      g_autofree char *demo = write_demo (1 + seed / SEEDS_A_NIGHT, NIGHT);
      g_autoptr (GRand) rand = g_rand_new_with_seed (seed);
      g_autoptr (GString) name = g_string_new (NULL);
      g_auto (Night) spoiled = { 0 };
      Damage damages[3];
      guint n_damages = g_rand_int_range (rand, 1, G_N_ELEMENTS (damages) + 1);

      if (seed % SEEDS_A_NIGHT == 0)
        {
          night_clear (&clean);
          clean = analyse (demo, NULL, 0);
        }

      g_string_printf (name, "seed %u", seed);
      for (guint i = 0; i < n_damages; i++)
        {
          damages[i] = draw_damage (rand);
          g_string_append_printf (name, " (channels %x, way %d, %u-%u s)", damages[i].channels,
                                  damages[i].way, damages[i].start_s, damages[i].end_s);
        }

      spoiled = analyse (demo, damages, n_damages);
      n_compared += check_night (&clean, &spoiled, name->str);
    }

  g_test_message ("%u figures were compared", n_compared);
  g_assert_cmpuint (n_compared, >, 0);
}

static void
test_clean_night (void)
{
  g_autofree char *demo = write_demo (1, 8 * SOMNO_HOUR);
  g_auto (Night) night = analyse (demo, NULL, 0);
  SomnoNightIndices indices = compute (night.analysis->scoring, night.recording);
  g_autofree char *caveats = somno_adequacy_join (&indices.adequacy, " ");

  g_assert_cmpstr (caveats, ==, "");
  g_assert_cmpint (indices.periods[0].severity, !=, SOMNO_SEVERITY_NOT_APPLICABLE);
}

static void
test_oximeter_freezes (void)
{
  g_autofree char *demo = write_demo (1, NIGHT);
  g_auto (Night) night = analyse (demo, &(Damage){ CHANNEL (SPO2), FROZEN, 3600, 3 * 3600 }, 1);
  SomnoNightIndices indices = compute (night.analysis->scoring, night.recording);

  g_assert_cmpstr (indices.adequacy.caveats[0].code, ==, "oximetry_lost");
  g_assert_cmpfloat (indices.periods[0].all.breathing_min, <=, 60);
  g_assert_cmpint (indices.periods[0].severity, ==, SOMNO_SEVERITY_NOT_APPLICABLE);
}

int
main (int argc, char **argv)
{
  somno_test_init (&argc, &argv);
  g_test_add_func ("/spoiled-nights/a-figure-is-close-or-has-a-caveat", test_any_damage);
  g_test_add_func ("/spoiled-nights/a-clean-night-has-no-caveat", test_clean_night);
  g_test_add_func ("/spoiled-nights/a-frozen-oximeter-ends-the-covered-time",
                   test_oximeter_freezes);
  return g_test_run ();
}
