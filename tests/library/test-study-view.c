#include "core/library/somno-study-view.h"
#include "tests/support/somno-test-library.h"
#include "tests/support/somno-test.h"

static void
add_seen (SomnoLibrary *library, gint64 study_id, SomnoSpan page)
{
  g_autoptr (SomnoSeen) seen = somno_seen_new ();

  somno_seen_add (seen, SOMNO_PASSES (SOMNO_PASS_LEGS), page);
  g_assert_true (somno_library_add_seen (library, SOMNO_TEST_ACTOR, study_id, seen, NULL));
}

static void
test_view_is_kept_and_pages_add_up (void)
{
  g_autoptr (SomnoLibrary) library = somno_test_library_open ();
  g_autoptr (SomnoStoredScoring) stored = somno_test_library_add (library, "Patient", "W222");
  g_autoptr (GArray) videos = somno_videos_new ();
  g_autoptr (SomnoStudyView) view = NULL;
  gint64 id = stored->study_id;

  somno_videos_add (videos, "/videos/it's.mp4", -5 * SOMNO_HOUR);
  g_assert_true (somno_library_set_study_videos (library, SOMNO_TEST_ACTOR, id, videos, NULL));
  g_assert_true (somno_library_set_study_montage (library, id, "[1]", NULL));
  g_assert_true (somno_library_set_study_montage (library, id, "[2]", NULL));
  add_seen (library, id, (SomnoSpan){ SOMNO_MINUTE, 2 * SOMNO_MINUTE });
  add_seen (library, id, (SomnoSpan){ 0, SOMNO_MINUTE });

  view = somno_library_get_study_view (library, id, NULL);
  g_assert_cmpstr (view->montage, ==, "[2]");
  g_assert_cmpstr (g_array_index (view->videos, SomnoVideo, 0).path, ==, "/videos/it's.mp4");
  g_assert_cmpint (g_array_index (view->videos, SomnoVideo, 0).offset, ==, -5 * SOMNO_HOUR);
  g_assert_cmpuint (view->seen->spans[SOMNO_PASS_LEGS]->len, ==, 1);
  g_assert_cmpint (g_array_index (view->seen->spans[SOMNO_PASS_LEGS], SomnoSpan, 0).end, ==,
                   2 * SOMNO_MINUTE);
  g_assert_cmpuint (view->seen->spans[SOMNO_PASS_STAGES]->len, ==, 0);
  g_assert_true (somno_library_remove_study (library, SOMNO_TEST_ACTOR, id, NULL));
}

int
main (int argc, char **argv)
{
  somno_test_init (&argc, &argv);
  g_test_add_func ("/study-view/is-kept-and-pages-add-up", test_view_is_kept_and_pages_add_up);
  return g_test_run ();
}
