#include "core/measure/somno-measurement.h"

/* How often a thread that waits reports progress, and so learns that it is cancelled. */
#define REPORT_INTERVAL (20 * G_TIME_SPAN_MILLISECOND)

typedef struct
{
  const SomnoMeasurement *kind;
  char *variant;
  gpointer result;
  gboolean under_way;
  double fraction; /* of the computation that is under way */
  guint n_runs;
} Entry;

typedef struct
{
  GMutex lock; /* over all entries; never held while computing or reporting */
  GCond run_ended;
  GPtrArray *entries;
} Cache;

typedef struct
{
  Cache *cache;
  Entry *entry;
  const SomnoProgress *progress;
} Run;

static void
entry_free (gpointer data)
{
  Entry *entry = data;

  if (entry->result != NULL)
    g_atomic_rc_box_release_full (entry->result, entry->kind->clear);
  g_free (entry->variant);
  g_free (entry);
}

static void
cache_free (gpointer data)
{
  Cache *cache = data;

  g_ptr_array_unref (cache->entries);
  g_cond_clear (&cache->run_ended);
  g_mutex_clear (&cache->lock);
  g_free (cache);
}

static Cache *
get_cache (SomnoRecording *recording)
{
  GQuark key = g_quark_from_static_string ("somno-measurements");
  Cache *cache = g_object_get_qdata (G_OBJECT (recording), key);

  if (cache != NULL)
    return cache;

  cache = g_new (Cache, 1);
  g_mutex_init (&cache->lock);
  g_cond_init (&cache->run_ended);
  cache->entries = g_ptr_array_new_with_free_func (entry_free);

  /* Another thread may have been quicker. */
  if (!g_object_replace_qdata (G_OBJECT (recording), key, NULL, cache, cache_free, NULL))
    cache_free (cache);

  return g_object_get_qdata (G_OBJECT (recording), key);
}

static Entry *
get_entry (Cache *cache, const SomnoMeasurement *kind, const char *variant)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&cache->lock);
  Entry *entry;

  for (guint i = 0; i < cache->entries->len; i++)
    {
      entry = cache->entries->pdata[i];
      if (entry->kind == kind && g_strcmp0 (entry->variant, variant) == 0)
        return entry;
    }

  entry = g_new (Entry, 1);
  *entry = (Entry){ .kind = kind, .variant = g_strdup (variant) };
  g_ptr_array_add (cache->entries, entry);
  return entry;
}

/* Returns with the result in @known, or else with the entry under way and this thread's to compute.
 */
static gboolean
wait_for_turn (const Run *run, gpointer *known, GError **error)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&run->cache->lock);
  Entry *entry = run->entry;

  while (entry->under_way)
    {
      double fraction = entry->fraction;
      gboolean goes_on;

      g_mutex_unlock (&run->cache->lock);
      goes_on = somno_progress_report (run->progress, fraction, error);
      g_mutex_lock (&run->cache->lock);
      if (!goes_on)
        return FALSE;

      if (entry->under_way)
        g_cond_wait_until (&run->cache->run_ended, &run->cache->lock,
                           g_get_monotonic_time () + REPORT_INTERVAL);
    }

  *known = entry->result;
  if (*known == NULL)
    {
      entry->under_way = TRUE;
      entry->fraction = 0;
      entry->n_runs++;
    }

  return TRUE;
}

static void
share_progress (double fraction, gpointer user_data)
{
  const Run *run = user_data;

  g_mutex_lock (&run->cache->lock);
  run->entry->fraction = fraction;
  g_mutex_unlock (&run->cache->lock);
  somno_progress_report (run->progress, fraction, NULL);
}

static gpointer
compute (Run *run, SomnoRecording *recording, gconstpointer arguments, GError **error)
{
  SomnoProgress shared = { run->progress != NULL ? run->progress->cancellable : NULL,
                           share_progress, run };
  gpointer result = run->entry->kind->compute (recording, arguments, &shared, error);

  g_mutex_lock (&run->cache->lock);
  run->entry->result = result;
  run->entry->under_way = FALSE;
  g_cond_broadcast (&run->cache->run_ended);
  g_mutex_unlock (&run->cache->lock);

  return result;
}

gpointer
somno_measurement_obtain (const SomnoMeasurement *kind, SomnoRecording *recording,
                          const char *variant, gconstpointer arguments,
                          const SomnoProgress *progress, GError **error)
{
  g_return_val_if_fail (SOMNO_IS_RECORDING (recording), NULL);

  Cache *cache = get_cache (recording);
  Run run = { cache, get_entry (cache, kind, variant), progress };
  gpointer result = NULL;

  if (!wait_for_turn (&run, &result, error))
    return NULL;

  if (result == NULL)
    result = compute (&run, recording, arguments, error);
  else if (!somno_recording_check (recording, error) || !somno_progress_report (progress, 1, error))
    return NULL;

  return result != NULL ? g_atomic_rc_box_acquire (result) : NULL;
}

guint
somno_measurement_count_runs (SomnoRecording *recording, const char *name)
{
  Cache *cache = get_cache (recording);
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&cache->lock);
  guint n_runs = 0;

  for (guint i = 0; i < cache->entries->len; i++)
    {
      const Entry *entry = cache->entries->pdata[i];

      if (g_str_equal (entry->kind->name, name))
        n_runs += entry->n_runs;
    }

  return n_runs;
}
