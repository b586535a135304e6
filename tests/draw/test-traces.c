#include "core/demo/somno-demo.h"
#include "core/draw/somno-raster.h"
#include "core/draw/somno-trace-page.h"
#include "core/measure/somno-ruler-reading.h"
#include "core/recording/somno-trace-reader.h"
#include "core/signal/somno-stats.h"
#include "tests/support/somno-test-signal.h"
#include "tests/support/somno-test.h"

#define WHITE 0xffffffff

static SomnoRecording *
open_demo (void)
{
  SomnoDemoOptions options = { .seed = 1, .duration = 6 * SOMNO_MINUTE };
  g_autofree char *path = somno_test_scratch_path ("demo.edf");
  g_autoptr (SomnoScoring) truth = somno_demo_write (path, &options, NULL, NULL);

  g_assert_nonnull (truth);
  return somno_recording_open (path, NULL);
}

static SomnoTrace *
find_trace (GArray *montage, SomnoRole role)
{
  for (guint i = 0; i < montage->len; i++)
    if (g_array_index (montage, SomnoTrace, i).derivation.role == role)
      return &g_array_index (montage, SomnoTrace, i);

  g_assert_not_reached ();
}

/* Four samples a column; the line reaches the next column's first sample at their common edge. */
static void
test_envelope_keeps_a_spike_and_a_gap (void)
{
  const float values[] = { 0, 1, 9, 1, 2, 2, -3, 2, NAN, NAN, NAN, NAN, NAN };
  g_autoptr (SomnoEnvelope) envelope = somno_envelope_new ((SomnoSpan){ 0, 3 * SOMNO_SECOND }, 3);

  somno_envelope_add (envelope, values, G_N_ELEMENTS (values), 0, 4);
  g_assert_cmpfloat (envelope->low[0], ==, 0);
  g_assert_cmpfloat (envelope->high[0], ==, 9);
  g_assert_cmpfloat (envelope->low[1], ==, -3);
  g_assert_cmpfloat (envelope->high[1], ==, 2);
  g_assert_false (somno_envelope_has_column (envelope, 2));
}

static void
test_envelope_interpolates_slow_signals (void)
{
  const float values[] = { 0, 8 };
  g_autoptr (SomnoEnvelope) envelope =
      somno_envelope_new ((SomnoSpan){ SOMNO_SECOND, 2 * SOMNO_SECOND }, 4);

  somno_envelope_add (envelope, values, 2, 1, 1);
  g_assert_cmpfloat (envelope->low[1], ==, 2);
  g_assert_cmpfloat (envelope->high[1], ==, 4);
}

/* A level line one unit wide at y = 4 covers half of rows 3 and 4; at 4.5 all of row 4. */
static void
test_raster_shades_by_coverage (void)
{
  const float zeros[] = { 0, 0 };
  cairo_surface_t *surface = cairo_image_surface_create (CAIRO_FORMAT_ARGB32, 8, 10);
  guint32 (*pixels)[8] = (gpointer) cairo_image_surface_get_data (surface);
  g_autoptr (SomnoEnvelope) envelope = somno_envelope_new ((SomnoSpan){ 0, SOMNO_SECOND }, 8);

  memset (pixels, 0xff, 10 * sizeof *pixels);
  somno_envelope_add (envelope, zeros, 2, 0, 1);
  somno_raster_draw_trace (
      surface, envelope, &(SomnoRasterPlace){ .x = 0, .zero_y = 4, .y_per_one = -1, .bottom = 10 });
  somno_raster_draw_trace (
      surface, envelope,
      &(SomnoRasterPlace){ .x = 4, .zero_y = 4.5, .y_per_one = -1, .bottom = 10 });

  g_assert_cmphex (pixels[2][1], ==, WHITE);
  g_assert_cmphex (pixels[3][1], ==, 0xff7f7f7f);
  g_assert_cmphex (pixels[4][1], ==, 0xff7f7f7f);
  g_assert_cmphex (pixels[3][5], ==, WHITE);
  g_assert_cmphex (pixels[4][5], ==, 0xff000000);
  g_assert_cmphex (pixels[5][5], ==, WHITE);
  cairo_surface_destroy (surface);
}

static void
test_pages_show_no_transient (void)
{
  g_autoptr (SomnoRecording) recording = open_demo ();
  g_autoptr (GArray) montage = somno_montage_new (recording, SOMNO_MONTAGE_AASM);
  const int starts_s[] = { 180, 170, 200 }; /* afresh, then sliding back and forward */

  for (guint i = 0; i < montage->len; i++)
    {
      const SomnoTrace *trace = &g_array_index (montage, SomnoTrace, i);
      g_autoptr (SomnoTraceReader) whole_reader = somno_trace_reader_new (recording, trace);
      g_autoptr (SomnoTraceReader) page_reader = somno_trace_reader_new (recording, trace);
      double tolerance = somno_trace_reader_get_scale (page_reader).range / 200;
      SomnoTraceSamples whole, page;

      g_assert_true (
          somno_trace_reader_read (whole_reader, (SomnoSpan){ 0, 5 * SOMNO_MINUTE }, &whole, NULL));
      for (gsize j = 0; j < G_N_ELEMENTS (starts_s); j++)
        {
          SomnoTime start = starts_s[j] * SOMNO_SECOND;

          g_assert_true (somno_trace_reader_read (
              page_reader, (SomnoSpan){ start, start + 40 * SOMNO_SECOND }, &page, NULL));
          for (gsize k = 0; k < page.n_values; k++)
            g_assert_cmpfloat_with_epsilon (page.values[k], whole.values[page.first + k],
                                            tolerance);
        }
    }
}

static void
test_aasm_montage_follows_conventions (void)
{
  g_autoptr (SomnoRecording) recording = open_demo ();
  g_autoptr (GArray) montage = somno_montage_new (recording, SOMNO_MONTAGE_AASM);
  const SomnoTrace *eeg = find_trace (montage, SOMNO_ROLE_EEG);
  const SomnoTrace *pressure = find_trace (montage, SOMNO_ROLE_NASAL_PRESSURE);

  g_assert_cmpstr (eeg->derivation.label, ==, "F4-M1");
  g_assert_cmpfloat (eeg->low_hz, ==, 0.3);
  g_assert_cmpfloat (eeg->high_hz, ==, 35);
  g_assert_true (somno_trace_is_negative_up (eeg));
  g_assert_cmpint (pressure->pane, ==, SOMNO_PANE_LOWER);
  g_assert_cmpfloat (pressure->low_hz, ==, 0.03);
  g_assert_false (somno_trace_is_negative_up (pressure));
}

static void
test_saved_montage_comes_back (void)
{
  g_autoptr (SomnoRecording) recording = open_demo ();
  g_autoptr (GArray) montage = somno_montage_new (recording, SOMNO_MONTAGE_AASM);
  SomnoTrace *first = &g_array_index (montage, SomnoTrace, 0);
  g_autoptr (GArray) loaded = NULL;
  g_autofree char *saved = NULL;

  first->derivation = somno_derivation_make (recording, 0, 1);
  first->gain = 2.5;
  first->notch_hz = 60;
  first->inverted = TRUE;
  saved = somno_montage_save (montage, recording);
  loaded = somno_montage_load (saved, recording);

  first = &g_array_index (loaded, SomnoTrace, 0);
  g_assert_cmpuint (loaded->len, ==, montage->len);
  g_assert_cmpint (first->derivation.reference, ==, 1);
  g_assert_cmpfloat (first->gain, ==, 2.5);
  g_assert_cmpfloat (first->notch_hz, ==, 60);
  g_assert_false (somno_trace_is_negative_up (first));
  g_assert_null (somno_montage_load ("[{\"channel\": \"Not here\"}]", recording));
  g_assert_null (somno_montage_load ("{", recording));
}

/* Unfiltered, the ruler must read what the file holds; the demo patient breathes 10 to 20 times a
 * minute. */
static void
test_ruler_reads_amplitude_and_frequency (void)
{
  g_autoptr (SomnoRecording) recording = open_demo ();
  g_autoptr (GArray) montage = somno_montage_new (recording, SOMNO_MONTAGE_AASM);
  SomnoTrace *belt = find_trace (montage, SOMNO_ROLE_THORAX);
  gsize n_values = (gsize) (60 * belt->derivation.rate_hz) + 1;
  g_autofree float *values = g_new (float, n_values);
  g_autoptr (SomnoRulerReading) measurement = NULL;

  belt->low_hz = belt->high_hz = 0;
  measurement = somno_ruler_reading_new (recording, belt, (SomnoSpan){ 0, SOMNO_MINUTE }, NULL);
  g_assert_true (somno_derivation_read (&belt->derivation, recording, 0, n_values, values, NULL));
  g_assert_cmpfloat_with_epsilon (
      measurement->peak_to_peak,
      somno_quantile (values, n_values, 1) - somno_quantile (values, n_values, 0), 1e-6);
  g_assert_cmpfloat_with_epsilon (60 * measurement->peak_hz, 15, 5);
}

static void
test_saved_montage_keeps_a_reversed_lead_upright (void)
{
  g_auto (SomnoTestSignal) eeg = somno_test_signal_make ("M1-C4", "uV", 100, 30, 10);
  g_autoptr (SomnoRecording) recording = somno_test_signals_record (&eeg, 1);

  for (SomnoBuiltInMontage kind = 0; kind < SOMNO_N_BUILT_IN_MONTAGES; kind++)
    {
      g_autoptr (GArray) montage = somno_montage_new (recording, kind);
      g_autofree char *saved = somno_montage_save (montage, recording);
      g_autoptr (GArray) loaded = somno_montage_load (saved, recording);
      const SomnoDerivation *before = &g_array_index (montage, SomnoTrace, 0).derivation;
      const SomnoDerivation *after = &g_array_index (loaded, SomnoTrace, 0).derivation;

      g_assert_cmpint (before->inverted, ==, kind != SOMNO_MONTAGE_ALL_CHANNELS);
      g_assert_cmpint (after->inverted, ==, before->inverted);
      g_assert_cmpstr (after->label, ==, before->label);
    }
}

static void
test_amounts_read_as_a_person_writes_them (void)
{
  static const struct
  {
    double value;
    const char *unit, *text;
  } cases[] = { { 5e-05, "V", "50 µV" },
                { 0.5, "mV", "500 µV" },
                { 2000, "uV", "2 mV" },
                { -12.34, "uV", "-12.3 µV" },
                { 2e-05, "L/s", "0.00002 L/s" },
                { 2e+06, "", "2000000" },
                { 0, "%", "0 %" } };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autofree char *text = somno_amount_format (cases[i].value, 3, cases[i].unit);

      g_assert_cmpstr (text, ==, cases[i].text);
    }
}

int
main (int argc, char **argv)
{
  somno_test_init (&argc, &argv);
  g_test_add_func ("/envelope/keeps-a-spike-and-a-gap", test_envelope_keeps_a_spike_and_a_gap);
  g_test_add_func ("/envelope/interpolates-slow-signals", test_envelope_interpolates_slow_signals);
  g_test_add_func ("/raster/shades-by-coverage", test_raster_shades_by_coverage);
  g_test_add_func ("/traces/pages-show-no-transient", test_pages_show_no_transient);
  g_test_add_func ("/montage/aasm-follows-conventions", test_aasm_montage_follows_conventions);
  g_test_add_func ("/montage/saved-comes-back", test_saved_montage_comes_back);
  g_test_add_func ("/ruler/reads-amplitude-and-frequency",
                   test_ruler_reads_amplitude_and_frequency);
  g_test_add_func ("/envelope/saved-montage-keeps-a-reversed-lead-upright",
                   test_saved_montage_keeps_a_reversed_lead_upright);
  g_test_add_func ("/traces/amounts-read-as-a-person-writes-them",
                   test_amounts_read_as_a_person_writes_them);
  return g_test_run ();
}
