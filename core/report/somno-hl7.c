#include "core/report/somno-hl7.h"

#include <glib/gi18n.h>
#include <string.h>

#define STUDY_CODE SOMNO_LOINC_SLEEP_STUDY "^Sleep study^LN"

/* A control character could end the segment, or the frame that carries the message. */
static void
append_escaped (GString *message, const char *text, gboolean is_formatted)
{
  static const char delimiters[] = "|^&~\\";
  g_autofree char *valid = g_utf8_make_valid (text, -1);

  for (const char *c = valid; *c != '\0'; c++)
    if (strchr (delimiters, *c) != NULL)
      g_string_append_printf (message, "\\%c\\", "FSTRE"[strchr (delimiters, *c) - delimiters]);
    else if (is_formatted && (*c == '\r' || *c == '\n'))
      {
        g_string_append (message, "\\.br\\");
        c += c[0] == '\r' && c[1] == '\n';
      }
    else if (g_ascii_iscntrl (*c))
      g_string_append_printf (message, "\\X%02X\\", (guint) *c);
    else
      g_string_append_c (message, *c);
}

/* Appends @pattern, with an argument in place of each of these: $s a text, $f a text of several
 * lines, $n a number, $d a date, $t a time. A time or date that is %NULL is left out. */
static void
append (GString *message, const char *pattern, ...)
{
  va_list arguments;

  va_start (arguments, pattern);
  for (const char *c = pattern; *c != '\0'; c++)
    if (*c != '$')
      g_string_append_c (message, *c);
    else if (*++c == 'n')
      g_string_append_printf (message, "%u", va_arg (arguments, guint));
    else if (*c == 's' || *c == 'f')
      append_escaped (message, va_arg (arguments, const char *), *c == 'f');
    else
      {
        GDateTime *time = va_arg (arguments, GDateTime *);
        g_autofree char *text =
            time != NULL ? g_date_time_format (time, *c == 'd' ? "%Y%m%d" : "%Y%m%d%H%M%S%z")
                         : NULL;

        g_string_append (message, text ?: "");
      }
  va_end (arguments);
}

static const char *
get_status (const SomnoObservations *self)
{
  return self->signature == NULL ? "P" : self->signature->version == 1 ? "F" : "C";
}

/* A signed version has one control ID, so that a receiver knows it when it comes again. */
static void
append_header (GString *message, const SomnoObservations *self)
{
  g_autofree char *control_id =
      self->signature != NULL ? g_strdup_printf ("%s-%u", self->id, self->signature->version)
                              : g_strdup_printf ("%08x%08x-0", g_random_int (), g_random_int ());

  append (message, "MSH|^~\\&|Somnoscore||||$t||ORU^R01^ORU_R01|$s|$s|2.5.1||||||UNICODE UTF-8\r",
          self->issued, control_id, self->study->synthetic ? "T" : "P");
}

/* The ID and the name are required fields. */
static void
append_patient (GString *message, const SomnoObservations *self)
{
  const SomnoPatient *patient = &self->study->patient;
  char born[sizeof "19700101"] = "";

  if (*patient->code != '\0')
    append (message, "PID|1||$s^^^$s^MR||", patient->code, self->id_system);
  else
    append (message, "PID|1||$s^^^Somnoscore^PI||", self->id);

  if (*self->family_name == '\0' && *self->given_name == '\0')
    append (message, "^^^^^^U");
  else
    append (message, *self->given_name != '\0' ? "$s^$s" : "$s", self->family_name,
            self->given_name);

  if (g_date_valid (&self->birth_date))
    g_date_strftime (born, sizeof born, "%Y%m%d", &self->birth_date);
  append (message, "||$s|$s\r", born,
          *self->sex == '\0'  ? "U"
          : *self->sex == 'X' ? "O"
                              : self->sex);
}

static void
append_request (GString *message, const SomnoObservations *self)
{
  append (message, "OBR|1||$s^Somnoscore|" STUDY_CODE "|||", self->id);
  append (message, self->end != NULL ? "$t|$t" : "$d|", self->start, self->end);

  /* Fields 22, 25 and 32: when it was reported, its status and who interpreted it. */
  append (message, "||||||||||||||$t|||$s", self->issued, get_status (self));
  if (self->signature != NULL)
    append (message, "|||||||&$s", self->signature->signer);
  append (message, "\r");
}

/* Two observations with one LOINC code are told apart by a sub-ID. */
static void
append_observation (GString *message, const SomnoObservations *self, guint number,
                    const SomnoObservation *observation)
{
  append (message, "OBX|$n|$s|", number, observation->unit != NULL ? "NM" : "ST");
  if (observation->loinc != NULL)
    append (message, "$s^$s^LN^", observation->loinc, observation->name);
  append (message, "$s^$s^L|$s|$s|", observation->code, observation->name,
          observation->is_spo2 ? observation->code : "", observation->value);
  if (observation->unit != NULL)
    append (message, "$s^^UCUM", observation->unit);
  append (message, "|||||$s\r", get_status (self));
  if (observation->caveat != NULL)
    append (message, "NTE|1||$f\r", observation->caveat);
}

static void
append_text (GString *message, const SomnoObservations *self, guint *number, const char *code,
             const char *name, const char *text)
{
  if (*text != '\0')
    append (message, "OBX|$n|FT|$s^$s^L||$f||||||$s\r", ++*number, code, name, text,
            get_status (self));
}

GBytes *
somno_observations_to_hl7 (const SomnoObservations *self)
{
  GString *message = g_string_new (NULL);
  g_autofree char *pdf =
      g_base64_encode (g_bytes_get_data (self->pdf, NULL), g_bytes_get_size (self->pdf));
  guint number = 0;

  append_header (message, self);
  append_patient (message, self);
  append_request (message, self);
  for (guint i = 0; i < self->list->len; i++)
    if (g_array_index (self->list, SomnoObservation, i).value != NULL)
      append_observation (message, self, ++number,
                          &g_array_index (self->list, SomnoObservation, i));

  append_text (message, self, &number, "adequacy", _ ("Limits of this study"), self->caveats);
  append_text (message, self, &number, "interpretation", _ ("Physician’s interpretation"),
               self->interpretation);
  append_text (message, self, &number, "amendment", _ ("Reason for the amendment"),
               self->signature != NULL ? self->signature->amendment : "");
  append (message, "OBX|$n|ED|" STUDY_CODE "||^AP^PDF^Base64^$s||||||$s\r", ++number, pdf,
          get_status (self));
  return g_string_free_to_bytes (message);
}
