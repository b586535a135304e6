#include "core/exchange/somno-workbook.h"

#include "core/base/somno-parse.h"
#include "core/exchange/somno-decode.h"
#include "core/exchange/somno-xml.h"

#include <archive.h>
#include <archive_entry.h>
#include <glib/gi18n.h>
#include <string.h>

#define MAX_UNPACKED_MB 64
#define MAX_PARTS 2000
#define MAX_ROW 1048576
#define MAX_COLUMN 256
#define MS_PER_DAY 86400000

/* The Julian day, as GDate counts, of serial number 0 in the two systems of dates. */
#define DAY_ZERO_1900 693594
#define DAY_ZERO_1904 695056

typedef struct archive Archive;
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Archive, archive_read_free)

typedef enum
{
  STYLE_NUMBER,
  STYLE_DATE,    /* alone */
  STYLE_TIME,    /* of day, with a date if the number has one */
  STYLE_ELAPSED, /* [h]:mm:ss */
} Style;

typedef struct
{
  SomnoDraft *draft;
  GHashTable *parts; /* from a name below xl/ to its text */
  GPtrArray *strings;
  GByteArray *styles;
  guint day_zero;
  gsize n_bytes; /* of the sheets' texts so far */
} Workbook;

static gboolean
fail_size (const Workbook *self, GError **error)
{
  return somno_draft_fail (self->draft, 0, error,
                           _ ("Unpacked, it is larger than the limit of %d MB"), MAX_UNPACKED_MB);
}

static gboolean
unpack (Workbook *self, const SomnoScoringFile *file, GError **error)
{
  g_autoptr (Archive) archive = archive_read_new ();
  struct archive_entry *entry;
  gsize total = 0;
  int status;

  archive_read_support_format_zip (archive);
  status = archive_read_open_memory (archive, file->bytes, file->size);
  while (status >= ARCHIVE_WARN
         && (status = archive_read_next_header (archive, &entry)) != ARCHIVE_EOF
         && status >= ARCHIVE_WARN && g_hash_table_size (self->parts) < MAX_PARTS)
    {
      const char *name = archive_entry_pathname (entry);
      g_autoptr (GString) bytes = g_string_new (NULL);
      char block[16384];
      la_ssize_t size;
      gboolean guessed;

      if (name == NULL || !g_str_has_prefix (name, "xl/")
          || !(g_str_has_suffix (name, ".xml") || g_str_has_suffix (name, ".rels")))
        continue;

      while ((size = archive_read_data (archive, block, sizeof block)) > 0)
        {
          total += size;
          if (total > (gsize) MAX_UNPACKED_MB << 20)
            return fail_size (self, error);
          g_string_append_len (bytes, block, size);
        }

      if (size < 0)
        break;
      g_hash_table_insert (self->parts, g_strdup (name + strlen ("xl/")),
                           somno_decode (bytes->str, bytes->len, NULL, &guessed));
    }

  if (status != ARCHIVE_EOF)
    return somno_draft_fail (self->draft, 0, error, _ ("The workbook is damaged"));

  return g_hash_table_contains (self->parts, "workbook.xml")
         || somno_draft_fail (
             self->draft, 0, error,
             _ ("It is an archive, but no .xlsx workbook. Save the scoring as .xlsx or CSV"));
}

/* A part that is not there leaves @document NULL. */
static gboolean
parse_part (const Workbook *self, const char *name, xmlDoc **document, GError **error)
{
  const SomnoScoringFile part = { .text = g_hash_table_lookup (self->parts, name) };

  if (part.text == NULL || strchr (part.text, '<') == NULL)
    return TRUE;

  *document = somno_xml_parse (&part, self->draft, error);
  return *document != NULL;
}

static const xmlNode *
find_in (xmlDoc *document, const char *name)
{
  return document != NULL ? somno_xml_find (xmlDocGetRootElement (document), name) : NULL;
}

static Style
find_style (xmlDoc *styles, double id)
{
  for (const xmlNode *node = somno_xml_find (find_in (styles, "numFmts"), "numFmt"); node != NULL;
       node = somno_xml_next (node))
    if (somno_xml_get_number (node, "numFmtId") == id)
      {
        g_autofree char *code = somno_xml_get (node, "formatCode") ?: g_strdup ("");
        g_auto (GStrv) pieces = g_regex_split_simple ("\"[^\"]*\"|\\\\.|\\[[^]]*\\]|General", code,
                                                      G_REGEX_CASELESS, 0);
        g_autofree char *bare = g_strjoinv ("", pieces);

        if (g_regex_match_simple ("\\[(h+|m+|s+)\\]", code, G_REGEX_CASELESS, 0))
          return STYLE_ELAPSED;
        return strpbrk (bare, "hHsS") != NULL   ? STYLE_TIME
               : strpbrk (bare, "dDyY") != NULL ? STYLE_DATE
                                                : STYLE_NUMBER;
      }

  /* The formats that ECMA-376 builds in. */
  if (id >= 14 && id <= 17)
    return STYLE_DATE;
  if (id == 46)
    return STYLE_ELAPSED;
  return (id >= 18 && id <= 22) || id == 45 || id == 47 ? STYLE_TIME : STYLE_NUMBER;
}

static gboolean
read_shared_parts (Workbook *self, GError **error)
{
  g_autoptr (xmlDoc) strings = NULL;
  g_autoptr (xmlDoc) styles = NULL;

  if (!parse_part (self, "sharedStrings.xml", &strings, error)
      || !parse_part (self, "styles.xml", &styles, error))
    return FALSE;

  for (const xmlNode *node = find_in (strings, "si"); node != NULL; node = somno_xml_next (node))
    g_ptr_array_add (self->strings, somno_xml_get (node, "t") ?: somno_xml_get (node, NULL));

  for (const xmlNode *node = somno_xml_find (find_in (styles, "cellXfs"), "xf");
       node != NULL && self->styles->len < MAX_PARTS; node = somno_xml_next (node))
    g_byte_array_append (
        self->styles, &(guint8){ find_style (styles, somno_xml_get_number (node, "numFmtId")) }, 1);

  return TRUE;
}

/* A date or a time is a number of days. Times that count on past midnight have no real date. */
static char *
spell_time (const Workbook *self, double days, Style style)
{
  gint64 ms = llround (days * MS_PER_DAY);
  GString *text = g_string_new (NULL);
  GDate date;

  if (style != STYLE_ELAPSED && days > SOMNO_MAX_DAYS)
    {
      g_date_clear (&date, 1);
      g_date_set_julian (&date, self->day_zero + (guint) (ms / MS_PER_DAY));
      g_string_append_printf (text, "%04d-%02d-%02d ", g_date_get_year (&date),
                              g_date_get_month (&date), g_date_get_day (&date));
    }

  if (style != STYLE_ELAPSED)
    ms %= MS_PER_DAY;
  if (style != STYLE_DATE || ms != 0)
    g_string_append_printf (text, "%02d:%02d:%02d.%03d", (int) (ms / 3600000),
                            (int) (ms / 60000 % 60), (int) (ms / 1000 % 60), (int) (ms % 1000));

  return g_strchomp (g_string_free (text, FALSE));
}

static char *
read_cell (const Workbook *self, const xmlNode *cell)
{
  g_autofree char *type = somno_xml_get (cell, "t");
  g_autofree char *value = somno_xml_get (cell, "v") ?: somno_xml_get (cell, "is");
  double style = somno_xml_get_number (cell, "s");
  double number;

  if (!somno_parse_number (value, &number))
    return g_strdup (value != NULL ? value : "");

  if (g_strcmp0 (type, "s") == 0)
    return g_strdup (number >= 0 && number < self->strings->len
                         ? self->strings->pdata[(guint) number]
                         : "#REF!");

  if ((type == NULL || g_str_equal (type, "n")) && style >= 0 && style < self->styles->len
      && self->styles->data[(guint) style] != STYLE_NUMBER && number >= 0 && number < 1e5)
    return spell_time (self, number, self->styles->data[(guint) style]);

  return g_steal_pointer (&value);
}

/* Returns: the column of "C7", from 0; @otherwise for a cell that does not name its place */
static guint
get_column (const xmlNode *cell, guint otherwise)
{
  g_autofree char *place = somno_xml_get (cell, "r");
  guint column = 0;

  for (const char *at = place; at != NULL && g_ascii_isupper (*at) && column <= MAX_COLUMN; at++)
    column = 26 * column + (*at - 'A' + 1);

  return column > 0 ? column - 1 : otherwise;
}

static guint
find_first_column (const xmlNode *first_row)
{
  guint first = MAX_COLUMN;

  for (const xmlNode *row = first_row; row != NULL && first > 0; row = somno_xml_next (row))
    for (const xmlNode *cell = somno_xml_find (row, "c"); cell != NULL;
         cell = somno_xml_next (cell))
      if (cell->children != NULL)
        first = MIN (first, get_column (cell, 0));

  return first;
}

/* Each row is on the line of its number, so that messages can name it. */
static gboolean
read_sheet (Workbook *self, const char *part, GString *text, GError **error)
{
  g_autoptr (xmlDoc) sheet = NULL;
  const xmlNode *row;
  guint first_column;
  guint line = 1;

  if (!parse_part (self, part, &sheet, error))
    return FALSE;

  row = somno_xml_find (find_in (sheet, "sheetData"), "row");
  first_column = find_first_column (row);
  for (; row != NULL; row = somno_xml_next (row), line++)
    {
      double number = somno_xml_get_number (row, "r");
      guint column = first_column;
      guint next = 0;

      for (; line < number && number <= MAX_ROW; line++)
        g_string_append_c (text, '\n');

      for (const xmlNode *cell = somno_xml_find (row, "c"); cell != NULL;
           cell = somno_xml_next (cell))
        {
          g_autofree char *value = read_cell (self, cell);
          guint place = get_column (cell, next);

          next = place + 1;
          if (*value == '\0' || place > MAX_COLUMN)
            continue;

          for (; column < place; column++)
            g_string_append_c (text, '\t');
          g_string_append (text, g_strdelimit (value, "\t\n\r", ' '));
          if (self->n_bytes + text->len > (gsize) MAX_UNPACKED_MB << 20)
            return fail_size (self, error);
        }

      g_string_append_c (text, '\n');
    }

  self->n_bytes += text->len + strlen (g_hash_table_lookup (self->parts, part) ?: "") / 2;
  return self->n_bytes <= (gsize) MAX_UNPACKED_MB << 20 || fail_size (self, error);
}

/* Returns: (transfer full): the name of the part that holds @sheet */
static char *
find_part (xmlDoc *relations, const xmlNode *sheet)
{
  g_autofree char *wanted = somno_xml_get (sheet, "id");

  for (const xmlNode *node = find_in (relations, "Relationship"); node != NULL;
       node = somno_xml_next (node))
    {
      g_autofree char *id = somno_xml_get (node, "Id");
      g_autofree char *target = somno_xml_get (node, "Target");

      if (target != NULL && g_strcmp0 (id, wanted) == 0)
        return g_strdup (target + (g_str_has_prefix (target, "/xl/") ? strlen ("/xl/") : 0));
    }

  return g_strdup ("");
}

gboolean
somno_workbook_read (const SomnoScoringFile *file, SomnoDraft *draft, GPtrArray *names,
                     GPtrArray *texts, GError **error)
{
  g_autoptr (GHashTable) parts = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, g_free);
  g_autoptr (GPtrArray) strings = g_ptr_array_new_with_free_func (g_free);
  g_autoptr (GByteArray) styles = g_byte_array_new ();
  g_autoptr (xmlDoc) index = NULL;
  g_autoptr (xmlDoc) relations = NULL;
  g_autofree char *from_1904 = NULL;
  Workbook self = { draft, parts, strings, styles, DAY_ZERO_1900 };

  if (!unpack (&self, file, error) || !read_shared_parts (&self, error)
      || !parse_part (&self, "workbook.xml", &index, error)
      || !parse_part (&self, "_rels/workbook.xml.rels", &relations, error))
    return FALSE;

  from_1904 = somno_xml_get (find_in (index, "workbookPr"), "date1904");
  if (g_strcmp0 (from_1904, "1") == 0 || g_strcmp0 (from_1904, "true") == 0)
    self.day_zero = DAY_ZERO_1904;

  for (const xmlNode *sheet = find_in (index, "sheet"); sheet != NULL && names->len < MAX_PARTS;
       sheet = somno_xml_next (sheet))
    {
      g_autofree char *part = find_part (relations, sheet);
      g_autoptr (GString) text = g_string_new (NULL);

      if (!read_sheet (&self, part, text, error))
        return FALSE;

      g_ptr_array_add (names, somno_xml_get (sheet, "name") ?: g_strdup (""));
      g_ptr_array_add (texts, g_string_free (g_steal_pointer (&text), FALSE));
    }

  return TRUE;
}
