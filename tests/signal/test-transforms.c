/* The expected values are those of NumPy, SciPy and PyWavelets for the signal of fill_signal(). */

#include <math.h>

#include "core/signal/somno-fft.h"
#include "core/signal/somno-spectrum.h"
#include "core/signal/somno-stats.h"
#include "core/signal/somno-wavelet.h"
#include "tests/support/somno-test.h"

#define N_VALUES 64

static void
fill_signal (float *values)
{
  for (guint i = 0; i < N_VALUES; i++)
    values[i] = sin (i * 0.7) + (i % 5) * 0.25 + 3;
}

static void
test_statistics_match_numpy_and_skip_gaps (void)
{
  float values[N_VALUES + 2] = { [N_VALUES] = NAN, INFINITY };

  fill_signal (values);
  g_assert_cmpfloat_with_epsilon (somno_quantile (values, N_VALUES + 2, 0.1), 2.38749, 1e-5);
  g_assert_cmpfloat_with_epsilon (somno_median (values, N_VALUES + 2), 3.553553, 1e-5);
  g_assert_cmpfloat_with_epsilon (somno_quantile (values, N_VALUES + 2, 0.75), 4.124079, 1e-5);
  g_assert_cmpfloat_with_epsilon (somno_variance (values, N_VALUES + 2), 0.629034, 1e-5);
  g_assert_true (isnan (somno_median (values + N_VALUES, 2)));
  g_assert_true (isnan (somno_mean (values, 0)));
}

static void
test_quantiles_count_ties (void)
{
  /* Sorted, and without the infinities: -3, 1, 1, 1, 2, 2, 5, 5, 9. */
  const float values[] = { 5, 1, -INFINITY, 2, 9, 1, -3, 5, INFINITY, 2, 1 };
  const double at_sixteenths[] = { -3, -1, 1, 1, 1, 1, 1, 1.5, 2, 2, 2, 3.5, 5, 5, 5, 7, 9 };

  for (guint i = 0; i < G_N_ELEMENTS (at_sixteenths); i++)
    g_assert_cmpfloat (somno_quantile (values, G_N_ELEMENTS (values), i / 16.0), ==,
                       at_sixteenths[i]);
}

static void
test_gaps_are_bridged_by_lines (void)
{
  float values[] = { NAN, 1, NAN, NAN, 4, NAN };
  const float expected[] = { 1, 1, 2, 3, 4, 4 };

  g_assert_false (somno_bridge_gaps (values, 1));
  g_assert_true (somno_bridge_gaps (values, G_N_ELEMENTS (values)));
  g_assert_cmpmem (values, sizeof values, expected, sizeof expected);
}

static void
test_welch_matches_scipy (void)
{
  const double expected[] = { 0.011274, 0.177318, 0.319421, 0.094409, 0.02582,
                              0.001276, 0.01871,  0.014364, 0.000318 };
  g_autoptr (SomnoSpectrum) spectrum = somno_spectrum_new (
      &(SomnoSpectrumOptions){ .rate_hz = 16, .window_length = 16, .remove_mean = TRUE });
  float values[N_VALUES];
  float density[G_N_ELEMENTS (expected)];

  fill_signal (values);
  somno_spectrum_welch (spectrum, values, N_VALUES, density);
  for (guint i = 0; i < G_N_ELEMENTS (expected); i++)
    g_assert_cmpfloat_with_epsilon (density[i], expected[i], 2e-6);
}

static void
test_fft_there_and_back_scales_by_length (void)
{
  g_autoptr (SomnoFft) fft = somno_fft_new_real (N_VALUES);
  float values[N_VALUES];

  fill_signal (values);
  fill_signal (somno_fft_get_samples (fft));
  somno_fft_forward (fft);
  somno_fft_inverse (fft);
  for (guint i = 0; i < N_VALUES; i++)
    g_assert_cmpfloat_with_epsilon (somno_fft_get_samples (fft)[i] / N_VALUES, values[i], 1e-5);
}

static void
test_wavelet_matches_pywavelets (void)
{
  /* Of each part of wavedec (x, "db4", level=3): its length, and elements 0, 5 and the last. */
  const double expected[4][4] = { { 14, 10.926768, 9.881545, 8.855606 },
                                  { 14, 0.332051, -1.706094, 1.419508 },
                                  { 21, -0.429236, -1.677385, -0.334151 },
                                  { 35, 0.056372, -0.572431, 0.757705 } };
  g_autoptr (SomnoWavelet) wavelet = somno_wavelet_new (N_VALUES, 3);
  float values[N_VALUES];

  fill_signal (values);
  somno_wavelet_decompose (wavelet, values);
  for (guint part = 0; part < 4; part++)
    {
      gsize n;
      const float *coefficients = somno_wavelet_get_part (wavelet, part, &n);

      g_assert_cmpuint (n, ==, expected[part][0]);
      g_assert_cmpfloat_with_epsilon (coefficients[0], expected[part][1], 1e-5);
      g_assert_cmpfloat_with_epsilon (coefficients[5], expected[part][2], 1e-5);
      g_assert_cmpfloat_with_epsilon (coefficients[n - 1], expected[part][3], 1e-5);
    }
}

/* A burst in the middle of each part's octave must be found where it was put. */
static void
test_wavelet_locates_a_burst (void)
{
  g_autoptr (SomnoWavelet) wavelet = somno_wavelet_new (3000, 5);
  g_autofree float *values = g_new (float, 3000);

  for (guint part = 1; part <= 5; part++)
    {
      double period = 90.0 / (1 << part);
      double moment = 0;
      double energy = 0;
      const float *coefficients;
      gsize n;

      for (int i = 0; i < 3000; i++)
        values[i] = sin (2 * G_PI * i / period) * exp (-pow ((i - 1234) / 150.0, 2));
      somno_wavelet_decompose (wavelet, values);

      coefficients = somno_wavelet_get_part (wavelet, part, &n);
      for (gsize i = 0; i < n; i++)
        {
          moment += coefficients[i] * coefficients[i] * somno_wavelet_locate (wavelet, part, i);
          energy += coefficients[i] * coefficients[i];
        }
      g_assert_cmpfloat_with_epsilon (moment / energy, 1234, period / 2);
    }
}

int
main (int argc, char **argv)
{
  somno_test_init (&argc, &argv);

  g_test_add_func ("/stats/match-numpy-and-skip-gaps", test_statistics_match_numpy_and_skip_gaps);
  g_test_add_func ("/stats/quantiles-count-ties", test_quantiles_count_ties);
  g_test_add_func ("/stats/gaps-are-bridged-by-lines", test_gaps_are_bridged_by_lines);
  g_test_add_func ("/spectrum/welch-matches-scipy", test_welch_matches_scipy);
  g_test_add_func ("/fft/there-and-back-scales-by-length",
                   test_fft_there_and_back_scales_by_length);
  g_test_add_func ("/wavelet/matches-pywavelets", test_wavelet_matches_pywavelets);
  g_test_add_func ("/wavelet/locates-a-burst", test_wavelet_locates_a_burst);

  return g_test_run ();
}
