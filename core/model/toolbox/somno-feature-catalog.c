#include "core/model/toolbox/somno-feature-catalog.h"

#include <glib/gi18n.h>

#define EEG SOMNO_ONLY (SOMNO_MODALITY_EEG)
#define EOG SOMNO_ONLY (SOMNO_MODALITY_EOG)
#define EMG SOMNO_ONLY (SOMNO_MODALITY_EMG)
#define ECG SOMNO_ONLY (SOMNO_MODALITY_ECG)
#define ALL SOMNO_ALL_MODALITIES

#define SIGNAL(member) offsetof (SomnoSignalFeatures, member)
#define WAVEFORM(member) SIGNAL (waveform.member)
#define BEATS(member) offsetof (SomnoBeatFeatures, member)

#define MAGNITUDE TRUE

typedef struct
{
  const char *name;
  const char *title;
  gsize offset;
  gboolean is_magnitude;
  SomnoModalities in_the_232; /* of which signals; for the others it is an addition */
} Measure;

/* The 232 list the median and the variance under two names each. */
static const Measure SIGNAL_MEASURES[] = {
  { "minimum", N_ ("minimum"), WAVEFORM (minimum), FALSE, EEG | EOG | EMG },
  { "maximum", N_ ("maximum"), WAVEFORM (maximum), FALSE, EEG | EOG | EMG },
  { "mean", N_ ("mean"), WAVEFORM (mean), FALSE, EEG | EOG | EMG },
  { "standard_deviation", N_ ("standard deviation"), WAVEFORM (deviation), MAGNITUDE,
    EEG | EOG | EMG },
  { "variance", N_ ("variance"), WAVEFORM (variance), MAGNITUDE, EEG | EOG | EMG },
  { "rms", N_ ("RMS amplitude"), WAVEFORM (rms), MAGNITUDE },
  { "skewness", N_ ("skewness"), WAVEFORM (skewness), FALSE, EEG | EOG | EMG },
  { "kurtosis", N_ ("kurtosis"), WAVEFORM (kurtosis), MAGNITUDE, EEG | EOG | EMG },
  { "median", N_ ("median"), SIGNAL (median), FALSE, EEG | EOG | EMG },
  { "zero_crossings", N_ ("zero-crossing count"), WAVEFORM (zero_crossings), FALSE, ALL },
  { "percentile_5", N_ ("5th percentile"), SIGNAL (percentile_5), FALSE, EEG },
  { "percentile_25", N_ ("25th percentile"), SIGNAL (percentile_25), FALSE, EEG },
  { "percentile_50", N_ ("50th percentile"), SIGNAL (median), FALSE, EEG },
  { "percentile_75", N_ ("75th percentile"), SIGNAL (percentile_75), FALSE, EEG },
  { "percentile_90", N_ ("90th percentile"), SIGNAL (percentile_90), FALSE, EEG },
  { "percentile_95", N_ ("95th percentile"), SIGNAL (percentile_95) },
  { "hjorth_activity", N_ ("Hjorth activity"), WAVEFORM (variance), MAGNITUDE, ALL },
  { "hjorth_mobility", N_ ("Hjorth mobility"), WAVEFORM (mobility), FALSE, ALL },
  { "hjorth_complexity", N_ ("Hjorth complexity"), WAVEFORM (complexity), MAGNITUDE, ALL },
  { "autoregression_1", N_ ("AR coefficient 1"), SIGNAL (autoregression[0]), FALSE, ALL },
  { "autoregression_2", N_ ("AR coefficient 2"), SIGNAL (autoregression[1]), FALSE, ALL },
  { "autoregression_3", N_ ("AR coefficient 3"), SIGNAL (autoregression[2]), FALSE, ALL },
  { "power", N_ ("power"), SIGNAL (power), MAGNITUDE, ALL },
  { "mean_density", N_ ("mean spectral density"), SIGNAL (mean_density), MAGNITUDE, ECG },
  { "median_density", N_ ("median spectral density"), SIGNAL (median_density), MAGNITUDE, ECG },
  { "spectral_edge_90_hz", N_ ("spectral edge"), SIGNAL (edge_90_hz), FALSE, ALL },
  { "spectral_edge_50_hz", N_ ("median frequency"), SIGNAL (edge_50_hz) },
  { "spectral_edge_gap_hz", N_ ("gap between spectral edges"), SIGNAL (edge_gap_hz) },
  { "mean_frequency_hz", N_ ("mean frequency"), SIGNAL (mean_hz) },
  { "instantaneous_frequency_hz", N_ ("instantaneous frequency"), SIGNAL (instantaneous_hz) },
  { "spectral_centroid_hz", N_ ("spectral centroid"), SIGNAL (shape.centroid_hz) },
  { "spectral_width_hz", N_ ("spectral width"), SIGNAL (shape.width_hz) },
  { "spectral_asymmetry", N_ ("spectral asymmetry"), SIGNAL (shape.asymmetry) },
  { "spectral_kurtosis", N_ ("spectral kurtosis"), SIGNAL (shape.kurtosis), MAGNITUDE },
  { "spectral_flatness", N_ ("spectral flatness"), SIGNAL (shape.flatness) },
  { "spectral_slope", N_ ("spectral slope"), SIGNAL (shape.slope) },
  { "spectral_decrease", N_ ("spectral decrease"), SIGNAL (shape.decrease) },
  { "energy", N_ ("energy"), WAVEFORM (energy), MAGNITUDE, ALL },
  { "mean_energy", N_ ("mean energy"), WAVEFORM (mean_energy), MAGNITUDE },
  { "teager_energy", N_ ("Teager energy"), WAVEFORM (teager_energy), MAGNITUDE, ALL },
  { "fourth_power", N_ ("fourth power"), WAVEFORM (fourth_power), FALSE, ECG },
  { "curve_length", N_ ("curve length"), WAVEFORM (curve_length), MAGNITUDE, EEG | ECG },
  { "second_difference", N_ ("second difference"), WAVEFORM (second_difference), MAGNITUDE },
  { "hurst_exponent", N_ ("Hurst exponent"), WAVEFORM (hurst), FALSE, EEG | EOG | EMG },
  { "petrosian_dimension", N_ ("fractal dimension"), WAVEFORM (petrosian), FALSE, ALL },
  { "approximate_entropy", N_ ("approximate entropy"), SIGNAL (approximate_entropy), FALSE, ALL },
  { "permutation_entropy", N_ ("permutation entropy"), SIGNAL (permutation_entropy), FALSE, ALL },
  { "spectral_entropy", N_ ("spectral entropy"), SIGNAL (spectral_entropy), FALSE, ALL },
  { "shannon_entropy", N_ ("Shannon entropy"), SIGNAL (histogram.shannon) },
  { "renyi_entropy", N_ ("Rényi entropy"), SIGNAL (histogram.renyi) },
  { "tsallis_entropy", N_ ("Tsallis entropy"), SIGNAL (histogram.tsallis) },
  { "log_energy_entropy", N_ ("log-energy entropy"), SIGNAL (log_energy_entropy) },
};

static const Measure BRAIN_RATE = { "brain_rate_hz", N_ ("brain rate"), SIGNAL (brain_rate_hz) };

static const Measure BAND_MEASURES[] = {
  { "power", N_ ("power"), SIGNAL (bands[0].power), MAGNITUDE },
  { "share", N_ ("relative power"), SIGNAL (bands[0].share) },
  { "entropy", N_ ("spectral entropy"), SIGNAL (bands[0].entropy) },
};

static const Measure OCTAVE_MEASURES[] = {
  { "power", N_ ("power"), SIGNAL (octaves[0].power), MAGNITUDE, EEG },
  { "share", N_ ("relative power"), SIGNAL (octaves[0].share), FALSE, EEG },
  { "energy", N_ ("energy"), SIGNAL (octaves[0].energy), MAGNITUDE, EEG },
  { "autoregression_1", N_ ("AR coefficient 1"), SIGNAL (octaves[0].autoregression[0]), FALSE,
    EEG },
  { "autoregression_2", N_ ("AR coefficient 2"), SIGNAL (octaves[0].autoregression[1]), FALSE,
    EEG },
  { "autoregression_3", N_ ("AR coefficient 3"), SIGNAL (octaves[0].autoregression[2]), FALSE,
    EEG },
};

static const Measure RATIO = { "ratio", N_ ("ratio"), SIGNAL (ratios), MAGNITUDE };
static const Measure OCTAVE_RATIO = { "ratio", N_ ("ratio"), SIGNAL (octave_ratios), MAGNITUDE,
                                      EEG };

/* All of these are among the 232. */
static const Measure BEAT_MEASURES[] = {
  { "r_amplitude_mean_uv", N_ ("R-wave amplitude"), BEATS (amplitude_mean_uv) },
  { "r_amplitude_sd_uv", N_ ("R-wave variation"), BEATS (amplitude_deviation_uv), MAGNITUDE },
  { "heart_rate_bpm", N_ ("heart rate"), BEATS (rate_bpm) },
  { "heart_rate_change_bpm", N_ ("heart-rate change"), BEATS (rate_change_bpm), MAGNITUDE },
  { "heart_rate_detrended_change_bpm", N_ ("detrended heart-rate change"),
    BEATS (detrended_rate_change_bpm), MAGNITUDE },
  { "rr_mean_s", N_ ("mean RR interval"), BEATS (mean_s) },
  { "rr_median_s", N_ ("median RR interval"), BEATS (median_s) },
  { "rr_detrended_mean_s", N_ ("detrended RR interval"), BEATS (detrended_mean_s) },
  { "rr_sd_s", N_ ("RR standard deviation"), BEATS (deviation_s), MAGNITUDE },
  { "rr_range_s", N_ ("RR range"), BEATS (range_s), MAGNITUDE },
  { "rr_iqr_s", N_ ("RR interquartile range"), BEATS (quartile_range_s), MAGNITUDE },
  { "rr_mad_s", N_ ("RR absolute deviation"), BEATS (absolute_deviation_s), MAGNITUDE },
  { "rr_change_rms_s", N_ ("RMS of RR changes"), BEATS (change_rms_s), MAGNITUDE },
  { "rr_change_mean_s", N_ ("mean RR change"), BEATS (change_mean_s), MAGNITUDE },
  { "rr_change_sd_s", N_ ("standard deviation of RR changes"), BEATS (change_deviation_s),
    MAGNITUDE },
  { "rr_change_mad_s", N_ ("absolute deviation of RR changes"), BEATS (change_absolute_deviation_s),
    MAGNITUDE },
  { "rr_detrended_change_mad_s", N_ ("absolute deviation of detrended RR changes"),
    BEATS (detrended_change_absolute_deviation_s), MAGNITUDE },
  { "rr_spectral_entropy", N_ ("RR spectral entropy"), BEATS (spectral_entropy) },
};

static const Measure PAIR_MEASURES[] = {
  { "mutual_information", N_ ("mutual information"),
    offsetof (SomnoPairFeatures, mutual_information), MAGNITUDE, ALL },
  { "correlation", N_ ("correlation"), offsetof (SomnoPairFeatures, correlation) },
};

static const Measure PAIR_BAND_MEASURES[] = {
  { "coherence", N_ ("coherence"), offsetof (SomnoPairFeatures, bands[0].coherence), FALSE, ALL },
  { "phase", N_ ("phase angle"), offsetof (SomnoPairFeatures, bands[0].phase), FALSE, ALL },
};

static const Measure EYE_CORRELATION = { "left_right_correlation", N_ ("left–right correlation"),
                                         offsetof (SomnoEpochFeatures, eye_correlation) };

/* The features so far. */
typedef struct
{
  GArray *published;
  GArray *additions;
} Lists;

static void
feature_clear (SomnoFeature *feature)
{
  g_free (feature->name);
  g_free (feature->title);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (SomnoFeature, feature_clear)

/* Features are named by narrowing a stem: "eeg", "eeg_delta", "eeg_delta_power". */
static SomnoFeature
narrow (const SomnoFeature *stem, const char *name, const char *title, gsize offset)
{
  return (SomnoFeature){
    .name = g_strconcat (stem->name, "_", name, NULL),
    /* Translators: joins the parts of a feature's name, such as “EEG”, “delta” and “power”. */
    .title = g_strdup_printf (C_ ("feature", "%s %s"), stem->title, title),
    .needs = stem->needs,
    .offset = stem->offset + offset,
  };
}

static void
add_to (GArray *list, const SomnoFeature *stem, const Measure *measure)
{
  SomnoFeature feature = narrow (stem, measure->name, _ (measure->title), measure->offset);

  feature.is_magnitude = measure->is_magnitude;
  g_array_append_val (list, feature);
}

static void
add (const Lists *lists, const SomnoFeature *stem, const Measure *measures, gsize n_measures)
{
  for (gsize i = 0; i < n_measures; i++)
    add_to (measures[i].in_the_232 & stem->needs ? lists->published : lists->additions, stem,
            &measures[i]);
}

static void
add_bands (const Lists *lists, const SomnoFeature *stem, guint n_bands, gsize band_size,
           const Measure *measures, gsize n_measures)
{
  for (guint i = 0; i < n_bands; i++)
    {
      const SomnoToolboxBand *band = &somno_toolbox_bands[i];
      g_auto (SomnoFeature) narrowed = narrow (stem, band->name, _ (band->title), i * band_size);

      add (lists, &narrowed, measures, n_measures);
    }
}

static void
add_ratios (const Lists *lists, const SomnoFeature *stem, const Measure *measure)
{
  for (guint i = 0; i < SOMNO_N_RATIOS; i++)
    {
      const SomnoToolboxBand *over = &somno_toolbox_bands[somno_rhythm_ratios[i].over];
      const SomnoToolboxBand *under = &somno_toolbox_bands[somno_rhythm_ratios[i].under];
      g_autofree char *name = NULL;
      g_autofree char *title = NULL;
      g_auto (SomnoFeature) narrowed = { 0 };

      if (somno_rhythm_ratios[i].and_under < 0)
        {
          name = g_strdup_printf ("%s_to_%s", over->name, under->name);
          title = g_strdup_printf ("%s/%s", _ (over->title), _ (under->title));
        }
      else
        {
          const SomnoToolboxBand *also = &somno_toolbox_bands[somno_rhythm_ratios[i].and_under];

          name = g_strdup_printf ("%s_to_%s_%s", over->name, under->name, also->name);
          title =
              g_strdup_printf ("%s/(%s+%s)", _ (over->title), _ (under->title), _ (also->title));
        }

      narrowed = narrow (stem, name, title, i * sizeof (double));
      add (lists, &narrowed, measure, 1);
    }
}

static void
add_signal (const Lists *lists, SomnoModality modality)
{
  g_auto (SomnoFeature) stem = { .name = g_strdup (somno_modality_to_string (modality)),
                                 .title = g_strdup (somno_modality_get_title (modality)),
                                 .needs = SOMNO_ONLY (modality),
                                 .offset = offsetof (SomnoEpochFeatures, signals[modality]) };

  add (lists, &stem, SIGNAL_MEASURES, G_N_ELEMENTS (SIGNAL_MEASURES));

  if (stem.needs & (EEG | EOG))
    {
      add_bands (lists, &stem, SOMNO_N_TOOLBOX_BANDS, sizeof (SomnoBandFeatures), BAND_MEASURES,
                 G_N_ELEMENTS (BAND_MEASURES));
      add_ratios (lists, &stem, &RATIO);
      add (lists, &stem, &BRAIN_RATE, 1);
    }

  if (modality == SOMNO_MODALITY_EEG)
    {
      g_auto (SomnoFeature) wavelet = narrow (&stem, "wavelet", _ ("wavelet"), 0);

      add_bands (lists, &wavelet, SOMNO_N_RHYTHMS, sizeof (SomnoOctaveFeatures), OCTAVE_MEASURES,
                 G_N_ELEMENTS (OCTAVE_MEASURES));
      add_ratios (lists, &wavelet, &OCTAVE_RATIO);
    }
  else if (modality == SOMNO_MODALITY_EOG)
    {
      stem.offset = 0;
      add (lists, &stem, &EYE_CORRELATION, 1);
    }
  else if (modality == SOMNO_MODALITY_ECG)
    {
      stem.offset = offsetof (SomnoEpochFeatures, beats);
      for (gsize i = 0; i < G_N_ELEMENTS (BEAT_MEASURES); i++)
        add_to (lists->published, &stem, &BEAT_MEASURES[i]);
    }
}

static void
add_pair (const Lists *lists, SomnoModality first, SomnoModality second)
{
  double low_hz = MAX (somno_modality_get_low_hz (first), somno_modality_get_low_hz (second));
  g_auto (SomnoFeature) stem = {
    .name = g_strconcat (somno_modality_to_string (first), "_", somno_modality_to_string (second),
                         NULL),
    .title = g_strconcat (somno_modality_get_title (first), "–", somno_modality_get_title (second),
                          NULL),
    .needs = SOMNO_ONLY (first) | SOMNO_ONLY (second),
    .offset = offsetof (SomnoEpochFeatures, pairs[first][second]),
  };

  for (guint band = 0; band < SOMNO_N_PAIR_BANDS; band++)
    if (somno_pair_band_edges_hz[band] >= low_hz)
      {
        int from_hz = somno_pair_band_edges_hz[band];
        int to_hz = somno_pair_band_edges_hz[band + 1];
        g_autofree char *name = g_strdup_printf ("%d_%d_hz", from_hz, to_hz);
        g_autofree char *title = g_strdup_printf (_ ("%d–%d Hz"), from_hz, to_hz);
        g_auto (SomnoFeature) narrowed =
            narrow (&stem, name, title, band * sizeof (SomnoCoherence));

        add (lists, &narrowed, PAIR_BAND_MEASURES, G_N_ELEMENTS (PAIR_BAND_MEASURES));
      }

  add (lists, &stem, PAIR_MEASURES, G_N_ELEMENTS (PAIR_MEASURES));
}

/* A further channel has the features of the first, but for those of the heartbeats and both eyes.
 */
static void
add_further_channel (GArray *list, SomnoModality modality, guint rank)
{
  g_autoptr (GArray) first = somno_feature_catalog_new (SOMNO_ONLY (modality));
  const char *kind = somno_modality_to_string (modality);
  gsize beats = offsetof (SomnoEpochFeatures, beats);

  for (guint i = 0; i < first->len; i++)
    {
      SomnoFeature feature = g_array_index (first, SomnoFeature, i);

      if (feature.offset == EYE_CORRELATION.offset
          || (feature.offset >= beats
              && feature.offset < beats + G_SIZEOF_MEMBER (SomnoEpochFeatures, beats)))
        continue;

      feature.name = g_strdup_printf ("%s%u%s", kind, rank + 1, feature.name + strlen (kind));
      /* Translators: a feature such as “EEG delta power”, and which channel of that kind. */
      feature.title = g_strdup_printf (_ ("%s (channel %u)"), feature.title, rank + 1);
      feature.needs = SOMNO_NTH_CHANNEL (modality, rank);
      feature.rank = rank;
      g_array_append_val (list, feature);
    }
}

GArray *
somno_feature_catalog_new (SomnoModalities modalities)
{
  g_autoptr (GArray) additions = g_array_new (FALSE, FALSE, sizeof (SomnoFeature));
  Lists lists = { g_array_new (FALSE, FALSE, sizeof (SomnoFeature)), additions };

  for (SomnoModality modality = 0; modality < SOMNO_N_MODALITIES; modality++)
    if (modalities & SOMNO_ONLY (modality))
      add_signal (&lists, modality);

  for (SomnoModality first = 0; first < SOMNO_N_MODALITIES; first++)
    for (SomnoModality second = first + 1; second < SOMNO_N_MODALITIES; second++)
      if ((modalities & SOMNO_ONLY (first)) && (modalities & SOMNO_ONLY (second)))
        add_pair (&lists, first, second);

  for (guint rank = 1; rank < SOMNO_CHANNELS_PER_MODALITY; rank++)
    for (SomnoModality modality = 0; modality < SOMNO_N_MODALITIES; modality++)
      if (modalities & SOMNO_NTH_CHANNEL (modality, rank))
        add_further_channel (additions, modality, rank);

  g_array_set_clear_func (lists.published, (GDestroyNotify) feature_clear);
  return g_array_append_vals (lists.published, additions->data, additions->len);
}

const SomnoFeature *
somno_feature_catalog_find (const GArray *catalog, const char *name)
{
  for (guint i = 0; i < catalog->len; i++)
    if (g_str_equal (g_array_index (catalog, SomnoFeature, i).name, name))
      return &g_array_index (catalog, SomnoFeature, i);

  return NULL;
}
