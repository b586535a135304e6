#include "core/library/somno-study-view.h"

#include "core/library/somno-roots.h"
#include "core/library/somno-study-private.h"

void
somno_study_view_free (SomnoStudyView *self)
{
  g_free (self->montage);
  g_array_unref (self->videos);
  somno_seen_free (self->seen);
  g_free (self);
}

static void
read_view (SomnoTransaction *transaction, gint64 study_id, SomnoStudyView *view)
{
  g_autoptr (SomnoRows) montages = somno_sql_query (
      transaction, "SELECT montage FROM study_montages WHERE study_id = ?", "l", study_id);
  g_autoptr (SomnoRows) videos = somno_sql_query (
      transaction, "SELECT offset_us, path FROM study_videos WHERE study_id = ? ORDER BY number",
      "l", study_id);
  g_autoptr (SomnoRows) spans = somno_sql_query (
      transaction,
      "SELECT pass, start_us, end_us FROM seen_spans WHERE study_id = ? ORDER BY start_us", "l",
      study_id);

  if (somno_rows_next (montages))
    view->montage = g_strdup (somno_rows_text (montages));

  while (somno_rows_next (videos))
    {
      SomnoTime offset = somno_rows_int (videos);
      g_autofree char *path = somno_roots_resolve (somno_rows_text (videos) ?: "");

      somno_videos_add (view->videos, path, offset);
    }

  while (somno_rows_next (spans))
    {
      SomnoReviewPass pass = somno_rows_ranged (spans, 0, SOMNO_N_PASSES - 1);
      SomnoTime start = somno_rows_int (spans);

      somno_seen_add (view->seen, SOMNO_PASSES (pass),
                      (SomnoSpan){ start, somno_rows_int (spans) });
    }
}

SomnoStudyView *
somno_library_get_study_view (SomnoLibrary *self, gint64 study_id, GError **error)
{
  g_autoptr (SomnoTransaction) transaction = somno_transaction_begin (self, SOMNO_READING);
  g_autoptr (SomnoStudyView) view = g_new0 (SomnoStudyView, 1);

  view->videos = somno_videos_new ();
  view->seen = somno_seen_new ();
  read_view (transaction, study_id, view);
  return somno_transaction_end (transaction, error) ? g_steal_pointer (&view) : NULL;
}

gboolean
somno_library_set_study_montage (SomnoLibrary *self, gint64 study_id, const char *montage,
                                 GError **error)
{
  g_autoptr (SomnoTransaction) transaction = somno_transaction_begin (self, SOMNO_WRITING);

  somno_study_require (transaction, study_id);
  somno_transaction_require_scorer (transaction, study_id);
  somno_sql_run (transaction, "DELETE FROM study_montages WHERE study_id = ?", "l", study_id);
  somno_sql_run (transaction, "INSERT INTO study_montages VALUES (?, ?)", "ls", study_id, montage);

  return somno_transaction_end (transaction, error);
}

gboolean
somno_library_set_study_videos (SomnoLibrary *self, SomnoActor actor, gint64 study_id,
                                const GArray *videos, GError **error)
{
  g_autoptr (SomnoTransaction) transaction = somno_transaction_begin (self, SOMNO_WRITING);

  somno_study_require (transaction, study_id);
  somno_sql_run (transaction, "DELETE FROM study_videos WHERE study_id = ?", "l", study_id);
  for (guint i = 0; i < videos->len; i++)
    {
      const SomnoVideo *video = &g_array_index (videos, SomnoVideo, i);
      g_autofree char *path = somno_roots_shorten (video->path);

      somno_sql_run (transaction, "INSERT INTO study_videos VALUES (?, ?, ?, ?)", "lisl", study_id,
                     i, path, video->offset);
    }
  somno_transaction_log (transaction, actor, "set-videos", study_id, NULL);
  return somno_transaction_end (transaction, error);
}

/* The rows say who and when, so they are their own log. */
gboolean
somno_library_add_seen (SomnoLibrary *self, SomnoActor actor, gint64 study_id,
                        const SomnoSeen *seen, GError **error)
{
  g_autoptr (SomnoTransaction) transaction = somno_transaction_begin (self, SOMNO_WRITING);

  somno_study_require (transaction, study_id);
  somno_transaction_require_unlocked (transaction, study_id);
  for (SomnoReviewPass pass = 0; pass < SOMNO_N_PASSES; pass++)
    for (guint i = 0; i < seen->spans[pass]->len; i++)
      {
        SomnoSpan span = g_array_index (seen->spans[pass], SomnoSpan, i);

        somno_sql_run (transaction, "INSERT INTO seen_spans VALUES (?, ?, ?, ?, ?, ?)", "lillsl",
                       study_id, pass, span.start, span.end, actor.name ?: "",
                       g_get_real_time () / G_USEC_PER_SEC);
      }
  return somno_transaction_end (transaction, error);
}
