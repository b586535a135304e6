#include "core/library/somno-search.h"

#include <string.h>

char *
somno_search_fold (const char *text)
{
  g_autofree char *valid = NULL;
  g_autofree char *decomposed = NULL;
  g_autoptr (GString) bare = NULL;

  if (g_str_is_ascii (text))
    return g_ascii_strdown (text, -1);

  valid = g_utf8_make_valid (text, -1);
  decomposed = g_utf8_normalize (valid, -1, G_NORMALIZE_NFKD);
  bare = g_string_new (NULL);
  for (const char *next = decomposed; *next != '\0'; next = g_utf8_next_char (next))
    if (!g_unichar_ismark (g_utf8_get_char (next)))
      g_string_append_unichar (bare, g_utf8_get_char (next));

  return g_utf8_casefold (bare->str, -1);
}

char *
somno_study_get_search_text (const SomnoStudy *self)
{
  g_autofree char *file_name = g_path_get_basename (self->path);
  g_autofree char *text =
      g_strjoin (" ", self->patient.name, self->patient.code, self->patient.birth_date, self->date,
                 self->reviewer, file_name, NULL);

  return somno_search_fold (text);
}

GStrv
somno_search_split (const char *typed)
{
  g_autofree char *folded = somno_search_fold (typed);

  return g_strsplit_set (g_strstrip (folded), " \t,", -1);
}

gboolean
somno_search_matches (GStrv words, const char *search_text)
{
  for (char **word = words; *word != NULL; word++)
    if (strstr (search_text, *word) == NULL)
      return FALSE;

  return TRUE;
}

gboolean
somno_study_is_of_same_patient (const SomnoStudy *a, const SomnoStudy *b)
{
  const SomnoPatient *first = &a->patient;
  const SomnoPatient *second = &b->patient;

  if (a->id == b->id)
    return TRUE;
  if (*first->birth_date != '\0' && *second->birth_date != '\0'
      && !g_str_equal (first->birth_date, second->birth_date))
    return FALSE;
  if (*first->code != '\0' && *second->code != '\0')
    return g_str_equal (first->code, second->code);

  return *first->name != '\0' && *first->birth_date != '\0' && *second->birth_date != '\0'
         && g_str_equal (first->name, second->name);
}
