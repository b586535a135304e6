#include "core/report/somno-pages.h"

#include <langinfo.h>
#include <locale.h>

#include "core/library/somno-lab.h"

#define LETTER_WIDTH_MM 216

static const char *const paper_names[] = { "a4", "letter" };

gboolean
somno_paper_from_string (const char *text, SomnoPaper *paper)
{
  for (guint i = 0; text != NULL && i < G_N_ELEMENTS (paper_names); i++)
    if (g_ascii_strcasecmp (text, paper_names[i]) == 0)
      {
        *paper = i;
        return TRUE;
      }

  return FALSE;
}

static SomnoPaper
get_locale_paper (void)
{
#ifdef LC_PAPER
  /* The GNU C library returns this number in the place of a string. */
  union
  {
    const char *string;
    unsigned number;
  } width = { .string = nl_langinfo (_NL_PAPER_WIDTH) };

  if (width.number == LETTER_WIDTH_MM)
    return SOMNO_PAPER_LETTER;
#endif
  return SOMNO_PAPER_A4;
}

gboolean
somno_letterhead_load (SomnoLetterhead *self, SomnoLibrary *library, GError **error)
{
  g_autofree char *paper = NULL;
  g_autofree char *logo = NULL;

  *self = (SomnoLetterhead){ .paper = get_locale_paper () };
  if (library == NULL)
    return TRUE;

  if ((paper = somno_library_get_setting (library, SOMNO_SETTING_PAPER, error)) == NULL
      || (logo = somno_library_get_setting (library, SOMNO_SETTING_LAB_LOGO, error)) == NULL
      || (self->lab_name = somno_library_get_setting (library, SOMNO_SETTING_LAB_NAME, error))
             == NULL)
    return FALSE;

  somno_paper_from_string (paper, &self->paper);
  if (*self->lab_name == '\0')
    g_clear_pointer (&self->lab_name, g_free);
  if (*logo != '\0')
    {
      gsize size;
      guchar *png = g_base64_decode (logo, &size);

      self->logo_png = g_bytes_new_take (png, size);
    }

  return TRUE;
}

gboolean
somno_letterhead_save (const SomnoLetterhead *self, SomnoLibrary *library, SomnoActor actor,
                       GError **error)
{
  g_autofree char *logo = self->logo_png != NULL
                              ? g_base64_encode (g_bytes_get_data (self->logo_png, NULL),
                                                 g_bytes_get_size (self->logo_png))
                              : NULL;

  return somno_library_set_setting (library, actor, SOMNO_SETTING_LAB_LOGO, logo, error)
         && somno_library_set_setting (library, actor, SOMNO_SETTING_LAB_NAME, self->lab_name,
                                       error)
         && somno_library_set_setting (library, actor, SOMNO_SETTING_PAPER,
                                       paper_names[self->paper], error);
}

void
somno_letterhead_clear (SomnoLetterhead *self)
{
  g_clear_pointer (&self->lab_name, g_free);
  g_clear_pointer (&self->logo_png, g_bytes_unref);
}
