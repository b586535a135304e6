#include "core/model/somno-subject.h"

#include <string.h>

#define NSRR_COHORTS "abc|ccshs|cfs|chat|homepap|mesa|mros|shhs|sof|wsc"
#define APNEA_ECG_LIST "additional-information.txt"

/* The first that matches a file's name gives its subject. */
static const struct
{
  const char *pattern;
  const char *subject;
} NAMINGS[] = {
  { "^(SC4\\d\\d|ST7\\d\\d)\\d", "\\1" },                                        /* Sleep-EDF */
  { "^(" NSRR_COHORTS ")\\d?-(?:.*-)?([a-z]{0,2}\\d{4,})(-nsrr)?$", "\\1-\\2" }, /* any visit */
  { "^(ucddb\\d{3})", "\\1" },
  { "^(sub-[^_]+)", "\\1" }, /* BIDS */
};

static const struct
{
  const char *pattern;
  const char *source;
} SOURCES[] = {
  { "^(SC4|ST7)\\d\\d$", "Sleep-EDF" },
  { "^(" NSRR_COHORTS ")-[a-z]{0,2}\\d{4,}$", "NSRR" },
  { "^ucddb\\d{3}$", "UCD" },
  { "^apnea-ecg-", "Apnea-ECG" },
  { "^hugcdn-", "HuGCDN" },
};

/* Apnea-ECG numbers its nights, not its people. These agree in age, sex, height and weight. */
static const char *const APNEA_ECG_SUBJECTS[] = {
  [0] = "a01 a14",
  [1] = "a02 x14",
  [2] = "a03 x19",
  [3] = "a04 a12",
  [4] = "a05 a10 a20 x07",
  [5] = "a06 x15",
  [6] = "a07 a16 x01 x30",
  [7] = "a08 a13 x20",
  [8] = "a09 a18",
  [9] = "a11",
  [10] = "a15 x27 x28",
  [11] = "a17 x12",
  [12] = "a19 x05 x08 x25",
  [13] = "b01 x03",
  [14] = "b02 b03 x16 x21",
  [15] = "b04 c08",
  [16] = "b05 x11",
  [18] = "c02 c09",
  [19] = "c03 x04",
  [20] = "c04 x29",
  [21] = "c05 c06 c07 x33 x34",
  [24] = "c10 x18",
  [30] = "c01 x17 x22 x35",
};

/* Returns: (transfer full) (nullable): @replacement, with the groups of @pattern in @text */
static char *
expand (const char *pattern, const char *text, const char *replacement)
{
  g_autoptr (GRegex) regex = g_regex_new (pattern, G_REGEX_MULTILINE | G_REGEX_RAW, 0, NULL);
  g_autoptr (GMatchInfo) match = NULL;

  return g_regex_match (regex, text, 0, &match)
             ? g_match_info_expand_references (match, replacement, NULL)
             : NULL;
}

/* The download's list ends each night's line with age, sex, height and weight.
 * Returns: (transfer full) (nullable): the first night in it that has those of @record */
static char *
find_first_night (const char *folder, const char *record)
{
  g_autofree char *path = g_build_filename (folder, APNEA_ECG_LIST, NULL);
  g_autofree char *own_line =
      g_strdup_printf ("^%s\\h.*\\h(\\d+)\\h+([MF])\\h+(\\d+)\\h+(\\d+)\\s*$", record);
  g_autofree char *text = NULL;
  g_autofree char *same_person = NULL;

  if (g_file_get_contents (path, &text, NULL, NULL))
    same_person = expand (own_line, text,
                          "^([abcx]\\\\d\\\\d)\\\\h.*\\\\h\\1\\\\h+\\2\\\\h+\\3\\\\h+\\4\\\\s*$");

  return same_person != NULL ? expand (same_person, text, "\\1") : NULL;
}

static char *
look_up_apnea_ecg (const char *record)
{
  for (guint i = 0; record != NULL && i < G_N_ELEMENTS (APNEA_ECG_SUBJECTS); i++)
    if (APNEA_ECG_SUBJECTS[i] != NULL && strstr (APNEA_ECG_SUBJECTS[i], record) != NULL)
      return g_strdup_printf ("apnea-ecg-%u", i);

  return NULL;
}

static char *
find_in_apnea_ecg (const char *folder, const char *record)
{
  char *subject = look_up_apnea_ecg (record);
  g_autofree char *first = subject == NULL ? find_first_night (folder, record) : NULL;

  if (subject == NULL)
    subject = look_up_apnea_ecg (first);

  return subject != NULL ? subject : g_strconcat ("apnea-ecg-", first ?: record, NULL);
}

/* Each of ISRUC's subgroups counts its people from 1: GROUP/7/7.rec, or GROUP/7/2/2.rec for the
 * second of two nights. */
static char *
find_in_isruc (const char *path, char **cohort)
{
  static const char *const layouts[] = { "([^/]+)/(\\d+)/([12])/\\3\\.rec$",
                                         "([^/]+)/(\\d+)/\\2\\.rec$" };
  g_autofree char *shown = g_filename_display_name (path);

  for (guint i = 0; i < G_N_ELEMENTS (layouts); i++)
    if ((*cohort = expand (layouts[i], shown, "\\1")) != NULL)
      return expand (layouts[i], shown, "\\1-\\2");

  return NULL;
}

char *
somno_subject_of_file (const char *path, const char *name, char **cohort)
{
  g_autofree char *folder = g_path_get_dirname (path);
  g_autofree char *record = expand ("/([abcx]\\d\\d)(e?r)?\\.hea$", path, "\\1");
  char *subject = find_in_isruc (path, cohort);

  if (subject != NULL)
    return subject;

  *cohort = g_filename_display_basename (folder);
  if (record != NULL)
    return find_in_apnea_ecg (folder, record);

  for (guint i = 0; subject == NULL && i < G_N_ELEMENTS (NAMINGS); i++)
    subject = expand (NAMINGS[i].pattern, name, NAMINGS[i].subject);

  return subject != NULL ? subject : g_strdup (name);
}

const char *
somno_subject_get_source (const char *subject)
{
  for (guint i = 0; i < G_N_ELEMENTS (SOURCES); i++)
    if (g_regex_match_simple (SOURCES[i].pattern, subject, G_REGEX_RAW, 0))
      return SOURCES[i].source;

  return NULL;
}
