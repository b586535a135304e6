#include "core/report/somno-observations.h"

#include <glib/gi18n.h>
#include <math.h>
#include <string.h>

#include "core/indices/somno-figure-private.h"

/* In hexadecimal digits. With a version it fits the 20 characters of an HL7 control ID. */
#define ID_LENGTH 16

#define LOINC_SPO2 "59408-5"

/* The code of the AHI is for 24 hours, and that of SpO2 says neither mean nor lowest. So the
 * project's own code always goes along. */
static const struct
{
  const char *key;
  const char *loinc;
} codes[] = {
  { "ahi", "69990-0" },
  { "ai", "90562-0" },
  { "hi", "90561-2" },
  { "rdi", "90566-1" },
  { "central_ahi", "90564-6" },
  { "tst_min", "93832-4" },
  { "spo2_mean_pct", LOINC_SPO2 },
  { "spo2_lowest_pct", LOINC_SPO2 },
};

/* The members that are words. */
static const struct
{
  const char *key;
  const char *name;
} words[] = {
  { "study_type", N_ ("Type of study") },
  { "rules", N_ ("Scoring rules") },
  { "hypopnea_rule", N_ ("Hypopnea rule") },
  { "severity", N_ ("Severity") },
  { "titration_grade", N_ ("Grade of the titration") },
  { "grade", N_ ("Grade") },
};

typedef struct
{
  const char *ucum;
  const char *pattern; /* with the decimals that the report prints */
} Unit;

/* The numbers of titrations and daytime tests that the table of figures lacks. */
static const struct
{
  const char *key;
  const char *name;
  Unit unit;
} other_numbers[] = {
  { "pressure_cmh2o", N_ ("CPAP or EPAP"), { "cm[H2O]", "%g" } },
  { "ipap_cmh2o", N_ ("IPAP"), { "cm[H2O]", "%g" } },
  { "backup_per_min", N_ ("Backup rate"), { "/min", "%g" } },
  { "oxygen_l_min", N_ ("Added oxygen"), { "L/min", "%g" } },
  { "minutes", N_ ("Time at this setting"), { "min", "%.1f" } },
  { "mean_sleep_latency_min", N_ ("Mean sleep latency"), { "min", "%.1f" } },
  { "soremps", N_ ("Sleep-onset R periods"), { "1", "%.0f" } },
};

/* There is no default, so that the compiler asks for the unit of a new format. */
static Unit
get_unit (SomnoNumberFormat format)
{
  switch (format)
    {
    case SOMNO_NUMBER_WHOLE:
      return (Unit){ "1", "%.0f" };
    case SOMNO_NUMBER_TENTHS:
      return (Unit){ "1", "%.1f" };
    case SOMNO_NUMBER_HUNDREDTHS:
      return (Unit){ "1", "%.2f" };
    case SOMNO_NUMBER_PER_HOUR:
      return (Unit){ "/h", "%.1f" };
    case SOMNO_NUMBER_PERCENT:
      return (Unit){ "%", "%.1f" };
    case SOMNO_NUMBER_WHOLE_PERCENT:
      return (Unit){ "%", "%.0f" };
    case SOMNO_NUMBER_MINUTES:
    case SOMNO_NUMBER_HOURS:
    case SOMNO_NUMBER_SHORT_HOURS:
      return (Unit){ "min", "%.1f" };
    case SOMNO_NUMBER_BPM:
      return (Unit){ "/min", "%.0f" };
    case SOMNO_NUMBER_SECONDS:
      return (Unit){ "s", "%.1f" };
    case SOMNO_NUMBER_MMHG:
      return (Unit){ "mm[Hg]", "%.0f" };
    case SOMNO_NUMBER_BURDEN:
      return (Unit){ "%.min/h", "%.1f" };
    }

  g_return_val_if_reached (((Unit){ "1", "%g" }));
}

static const char *
keep (SomnoObservations *self, char *text)
{
  g_autofree char *owned = text;

  return g_string_chunk_insert (self->texts, owned);
}

static JsonNode *
get_member (JsonObject *object, const char *key, JsonNodeType type)
{
  JsonNode *node = json_object_get_member (object, key);

  return node != NULL && json_node_get_node_type (node) == type ? node : NULL;
}

static const char *
get_text (JsonObject *object, const char *key)
{
  JsonNode *node = get_member (object, key, JSON_NODE_VALUE);

  return node != NULL ? json_node_get_string (node) : NULL;
}

static gboolean
affects (JsonObject *caveat, const char *key)
{
  JsonNode *node = get_member (caveat, "affects", JSON_NODE_ARRAY);
  JsonArray *keys = node != NULL ? json_node_get_array (node) : NULL;

  for (guint i = 0; keys != NULL && i < json_array_get_length (keys); i++)
    if (g_strcmp0 (json_array_get_string_element (keys, i), key) == 0)
      return TRUE;

  return FALSE;
}

/* Returns: those of the figure with @key, or all of them if that is %NULL */
static const char *
join_caveats (SomnoObservations *self, JsonObject *night, const char *key)
{
  JsonNode *node = get_member (night, "adequacy", JSON_NODE_ARRAY);
  JsonArray *caveats = node != NULL ? json_node_get_array (node) : NULL;
  GString *text = g_string_new (NULL);

  for (guint i = 0; caveats != NULL && i < json_array_get_length (caveats); i++)
    {
      JsonObject *caveat = json_array_get_object_element (caveats, i);

      if (key == NULL || affects (caveat, key))
        g_string_append_printf (text, "%s%s", text->len > 0 ? "\n" : "",
                                get_text (caveat, "message") ?: "");
    }

  return keep (self, g_string_free (text, FALSE));
}

static const char *
find_loinc (const char *key)
{
  for (guint i = 0; i < G_N_ELEMENTS (codes); i++)
    if (g_str_equal (codes[i].key, key))
      return codes[i].loinc;

  return NULL;
}

/* A part of the result: the night, or a period of it. */
typedef struct
{
  JsonObject *figures;
  const char *prefix; /* of its codes */
  const char *title;  /* follows its names; NULL for a night without treatment */
} Part;

static void
add (SomnoObservations *self, const Part *part, SomnoObservation observation)
{
  observation.code = keep (self, g_strconcat (part->prefix, observation.code, NULL));
  if (part->title != NULL)
    observation.name = keep (self, g_strdup_printf ("%s (%s)", observation.name, part->title));
  g_array_append_val (self->list, observation);
}

static const char *
format_member (SomnoObservations *self, const Part *part, const char *key, Unit unit)
{
  JsonNode *node = get_member (part->figures, key, JSON_NODE_VALUE);
  char text[G_ASCII_DTOSTR_BUF_SIZE];

  if (node == NULL)
    return NULL;

  g_ascii_formatd (text, sizeof text, unit.pattern, json_node_get_double (node));
  return g_string_chunk_insert (self->texts, text);
}

/* A standard code would pass off an AHI on treatment as the patient's own, so a night with any
 * treatment has such codes only on its figures of sleep. */
static void
add_figure (SomnoObservations *self, JsonObject *night, const Part *part, const SomnoFigureRow *row)
{
  gboolean is_coded =
      part->figures == night && (part->title == NULL || row->flags & SOMNO_FIGURE_OF_NIGHT);
  Unit unit = get_unit (row->format);
  const char *caveat = join_caveats (self, night, row->key);
  SomnoObservation observation = {
    .code = row->key,
    .name = _ (row->name),
    .loinc = is_coded ? find_loinc (row->key) : NULL,
    .value = format_member (self, part, row->key, unit),
    .unit = unit.ucum,
    .caveat = *caveat != '\0' ? caveat : NULL,
  };

  observation.is_spo2 = g_strcmp0 (observation.loinc, LOINC_SPO2) == 0;
  if (observation.value != NULL || observation.loinc != NULL)
    add (self, part, observation);
}

static void
add_part (SomnoObservations *self, JsonObject *night, const Part *part)
{
  for (guint i = 0; i < G_N_ELEMENTS (words); i++)
    {
      const char *word = get_text (part->figures, words[i].key);

      if (word != NULL)
        add (self, part,
             (SomnoObservation){ words[i].key, _ (words[i].name),
                                 .value = g_string_chunk_insert (self->texts, word) });
    }

  for (guint i = 0; i < G_N_ELEMENTS (other_numbers); i++)
    {
      const char *value = format_member (self, part, other_numbers[i].key, other_numbers[i].unit);

      if (value != NULL)
        add (self, part,
             (SomnoObservation){ other_numbers[i].key, _ (other_numbers[i].name), .value = value,
                                 .unit = other_numbers[i].unit.ucum });
    }

  for (const SomnoFigureRow *row = somno_figure_rows; row->key != NULL; row++)
    if (row->parent_key == NULL)
      add_figure (self, night, part, row);
}

/* Each row of the table under @key is a part, numbered from 1. */
static void
add_table (SomnoObservations *self, JsonObject *night, const char *key, const char *title)
{
  JsonNode *node = get_member (night, key, JSON_NODE_ARRAY);
  JsonArray *rows = node != NULL ? json_node_get_array (node) : NULL;

  for (guint i = 0; rows != NULL && i < json_array_get_length (rows); i++)
    add_part (self, night,
              &(Part){ json_array_get_object_element (rows, i),
                       keep (self, g_strdup_printf ("%s.%u.", key, i + 1)),
                       keep (self, g_strdup_printf ("%s %u", title, i + 1)) });
}

static void
add_parts (SomnoObservations *self, JsonObject *night)
{
  gboolean is_treated = get_member (night, "pressures", JSON_NODE_ARRAY) != NULL;

  for (SomnoPeriodKind kind = 0; kind < SOMNO_N_PERIOD_KINDS; kind++)
    {
      const SomnoPeriodNames *names = somno_period_kind_get_names (kind);
      JsonNode *node = names->key != NULL ? get_member (night, names->key, JSON_NODE_OBJECT) : NULL;

      if (node != NULL)
        add_part (self, night,
                  &(Part){ json_node_get_object (node),
                           keep (self, g_strconcat (names->key, ".", NULL)), _ (names->title) });
    }

  add_part (self, night,
            &(Part){ night, "",
                     self->list->len > 0 ? _ ("Whole night")
                     : is_treated        ? _ ("On treatment")
                                         : NULL });
  add_table (self, night, "pressures", _ ("Setting"));
  add_table (self, night, "trials", _ ("Trial"));
}

static void
read_patient (SomnoObservations *self)
{
  const SomnoPatient *patient = &self->study->patient;
  g_auto (GStrv) names = g_strsplit (patient->name, ",", 2);

  self->family_name = keep (self, g_strstrip (g_strdup (names[0] ?: "")));
  self->given_name = keep (self, g_strstrip (g_strdup (names[0] != NULL ? names[1] ?: "" : "")));
  self->sex =
      g_strv_contains ((const char *[]){ "F", "M", "X", NULL }, patient->sex) ? patient->sex : "";
  if (!somno_study_parse_date (patient->birth_date, &self->birth_date))
    g_date_clear (&self->birth_date, 1);
}

/* A recording names no time zone, so it is taken to be this computer's. */
static void
read_times (SomnoObservations *self)
{
  const SomnoStudy *study = self->study;
  int clock_s = study->start_clock >= 0 ? (int) (study->start_clock / G_USEC_PER_SEC) : 12 * 3600;
  GDate date = { 0 };

  self->issued = self->signature != NULL
                     ? g_date_time_new_from_unix_local (self->signature->signed_s)
                     : g_date_time_new_now_local ();
  if (somno_study_parse_date (study->date, &date))
    self->start = g_date_time_new_local (g_date_get_year (&date), g_date_get_month (&date),
                                         g_date_get_day (&date), clock_s / 3600, clock_s / 60 % 60,
                                         clock_s % 60);
  if (self->start != NULL && study->start_clock >= 0)
    self->end = g_date_time_add (self->start, study->duration);
}

gboolean
somno_observations_read (SomnoObservations *self, const char *indices, GError **error)
{
  g_autoptr (JsonNode) root = json_from_string (indices, NULL);
  g_autofree char *digest =
      g_compute_checksum_for_string (G_CHECKSUM_SHA256, self->study->fingerprint, -1);
  JsonObject *night;

  read_times (self);
  if (root == NULL || !JSON_NODE_HOLDS_OBJECT (root) || self->issued == NULL)
    {
      g_set_error_literal (error, G_IO_ERROR, G_IO_ERROR_INVALID_DATA,
                           _ ("The signed figures in the library are damaged."));
      return FALSE;
    }

  night = json_node_get_object (root);
  self->texts = g_string_chunk_new (4096);
  self->list = g_array_new (FALSE, FALSE, sizeof (SomnoObservation));
  self->id = keep (self, g_strndup (digest, ID_LENGTH));
  self->interpretation = keep (self, g_strstrip (g_strdup (get_text (night, "interpretation")
                                                               ?: self->study->interpretation)));
  self->caveats = join_caveats (self, night, NULL);
  read_patient (self);
  add_parts (self, night);
  return TRUE;
}

void
somno_observations_clear (SomnoObservations *self)
{
  g_clear_pointer (&self->list, g_array_unref);
  g_clear_pointer (&self->texts, g_string_chunk_free);
  g_clear_pointer (&self->start, g_date_time_unref);
  g_clear_pointer (&self->end, g_date_time_unref);
  g_clear_pointer (&self->issued, g_date_time_unref);
}
