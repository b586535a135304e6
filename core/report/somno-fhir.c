/* The JSON is written as text, since in FHIR 12.0 says more than 12, and JSON-GLib would write
 * 12.3 with seventeen digits. */

#include "core/report/somno-fhir.h"

#include <glib/gi18n.h>
#include <string.h>

#define LOINC "http://loinc.org"
#define TERMINOLOGY "http://terminology.hl7.org/CodeSystem/"

/* The project's own systems, which have no address. */
#define FIGURE_SYSTEM "urn:uuid:6f0c5d1e-3b7a-4c52-9e14-8a2d7b90c3f6"
#define STUDY_SYSTEM "urn:uuid:b2a9e7c4-51d8-4f06-a3b5-0c7e96d41f28"

/* FHIR allows no control character but these three. */
static void
append_string (GString *json, const char *text)
{
  g_autofree char *valid = g_utf8_make_valid (text, -1);

  g_string_append_c (json, '"');
  for (const char *c = valid; *c != '\0'; c++)
    if (*c == '"' || *c == '\\')
      g_string_append_printf (json, "\\%c", *c);
    else if (*c == '\t' || *c == '\n' || *c == '\r')
      g_string_append_printf (json, "\\%c", *c == '\t' ? 't' : *c == '\n' ? 'n' : 'r');
    else
      g_string_append_c (json, g_ascii_iscntrl (*c) ? ' ' : *c);
  g_string_append_c (json, '"');
}

/* Appends @pattern, with a double quote for each apostrophe, and an argument in place of each of
 * these: $s a string, $n the text of a number, $d a date, $t a time. */
static void
append (GString *json, const char *pattern, ...)
{
  va_list arguments;

  va_start (arguments, pattern);
  for (const char *c = pattern; *c != '\0'; c++)
    if (*c != '$')
      g_string_append_c (json, *c == '\'' ? '"' : *c);
    else if (*++c == 's')
      append_string (json, va_arg (arguments, const char *));
    else if (*c == 'n')
      g_string_append (json, va_arg (arguments, const char *));
    else
      {
        g_autofree char *text =
            g_date_time_format (va_arg (arguments, GDateTime *), *c == 'd' ? "%F" : "%FT%T%:z");

        append_string (json, text);
      }
  va_end (arguments);
}

/* Returns: (transfer full): the address of the new entry */
static char *
begin_entry (GString *json, const SomnoObservations *self, const char *type)
{
  g_autofree char *uuid = g_uuid_string_random ();
  char *url = g_strconcat ("urn:uuid:", uuid, NULL);

  append (json, "\n{'fullUrl':$s,'resource':{'resourceType':$s", url, type);
  if (self->study->synthetic)
    append (json, ",'meta':{'security':[{'system':'" TERMINOLOGY "v3-ActReason','code':'HTEST'}]}");
  return url;
}

/* A search has delimiters of its own, inside those of a URL. */
static char *
escape_token (const char *text)
{
  g_autoptr (GString) escaped = g_string_new (NULL);

  for (const char *c = text; *c != '\0'; c++)
    g_string_append_printf (escaped, strchr ("\\|,$", *c) != NULL ? "\\%c" : "%c", *c);
  return g_uri_escape_string (escaped->str, ":/", FALSE);
}

static void
append_name (GString *json, const SomnoObservations *self)
{
  if (*self->family_name == '\0' && *self->given_name == '\0')
    return;

  append (json, ",'name':[{'text':$s", self->study->patient.name);
  if (*self->family_name != '\0' && *self->given_name != '\0')
    append (json, ",'family':$s,'given':[$s]", self->family_name, self->given_name);
  append (json, "}]");
}

/* The search names the system even when there is none, so that it cannot find another issuer's
 * patient with the same number. */
static char *
append_patient (GString *json, const SomnoObservations *self)
{
  const SomnoPatient *patient = &self->study->patient;
  gboolean has_code = *patient->code != '\0';
  const char *system = !has_code                                   ? STUDY_SYSTEM
                       : g_uri_is_valid (self->id_system, 0, NULL) ? self->id_system
                                                                   : "";
  const char *value = has_code ? patient->code : self->id;
  g_autofree char *system_token = escape_token (system);
  g_autofree char *value_token = escape_token (value);
  g_autofree char *search = g_strconcat ("identifier=", system_token, "|", value_token, NULL);
  g_autofree char *born = somno_date_format (&self->birth_date);
  char *url = begin_entry (json, self, "Patient");

  append (json, ",'identifier':[{'value':$s", value);
  if (*system != '\0')
    append (json, ",'system':$s", system);
  else if (*self->id_system != '\0')
    append (json, ",'assigner':{'display':$s}", self->id_system);
  append (json, "}]");
  append_name (json, self);
  if (born != NULL)
    append (json, ",'birthDate':$s", born);
  append (json, ",'gender':$s},'request':{'method':'POST','url':'Patient','ifNoneExist':$s}},",
          *self->sex == 'F'   ? "female"
          : *self->sex == 'M' ? "male"
          : *self->sex == 'X' ? "other"
                              : "unknown",
          search);
  return url;
}

/* What the observations and the report have in common. */
static void
append_context (GString *json, const SomnoObservations *self, const char *patient_url)
{
  append (json, ",'status':$s,'subject':{'reference':$s},'issued':$t",
          self->signature == NULL         ? "preliminary"
          : self->signature->version == 1 ? "final"
                                          : "corrected",
          patient_url, self->issued);
  if (self->start != NULL)
    append (json,
            self->end != NULL ? ",'effectivePeriod':{'start':$t,'end':$t}"
                              : ",'effectivePeriod':{'start':$d}",
            self->start, self->end);
}

static char *
append_observation (GString *json, const SomnoObservations *self, const char *patient_url,
                    const SomnoObservation *observation)
{
  char *url = begin_entry (json, self, "Observation");

  append_context (json, self, patient_url);
  if (observation->is_spo2)
    append (json, ",'category':[{'coding':[{'system':'" TERMINOLOGY
                  "observation-category','code':'vital-signs'}]}]");

  append (json, ",'code':{'text':$s,'coding':[", observation->name);
  if (observation->loinc != NULL)
    append (json, "{'system':'" LOINC "','code':$s},", observation->loinc);
  if (observation->is_spo2)
    append (json, "{'system':'" LOINC "','code':'2708-6'},");
  append (json, "{'system':'" FIGURE_SYSTEM "','code':$s}]}", observation->code);

  if (observation->value == NULL)
    append (json, ",'dataAbsentReason':{'coding':[{'system':'" TERMINOLOGY
                  "data-absent-reason','code':'not-applicable'}]}");
  else if (observation->unit == NULL)
    append (json, ",'valueString':$s", observation->value);
  else
    append (
        json,
        ",'valueQuantity':{'value':$n,'unit':$s,'system':'http://unitsofmeasure.org','code':$s}",
        observation->value, observation->unit, observation->unit);
  if (observation->caveat != NULL)
    append (json, ",'note':[{'text':$s}]", observation->caveat);
  append (json, "},'request':{'method':'POST','url':'Observation'}},");
  return url;
}

static char *
append_text (GString *json, const SomnoObservations *self, const char *patient_url,
             const char *code, const char *name, const char *text)
{
  return append_observation (json, self, patient_url,
                             &(SomnoObservation){ code, name, .value = text });
}

static void
append_report (GString *json, const SomnoObservations *self, const char *patient_url,
               const GPtrArray *result_urls)
{
  g_autofree char *pdf =
      g_base64_encode (g_bytes_get_data (self->pdf, NULL), g_bytes_get_size (self->pdf));

  g_free (begin_entry (json, self, "DiagnosticReport"));
  append (json, ",'identifier':[{'system':'" STUDY_SYSTEM "','value':$s}]", self->id);
  append_context (json, self, patient_url);
  append (json, ",'code':{'text':'Sleep study','coding':[{'system':'" LOINC "','code':$s}]}",
          SOMNO_LOINC_SLEEP_STUDY);
  if (self->signature != NULL)
    append (json, ",'resultsInterpreter':[{'display':$s}]", self->signature->signer);
  if (*self->interpretation != '\0')
    append (json, ",'conclusion':$s", self->interpretation);

  append (json, ",'result':[");
  for (guint i = 0; i < result_urls->len; i++)
    append (json, i > 0 ? ",{'reference':$s}" : "{'reference':$s}", result_urls->pdata[i]);
  append (json, "],'presentedForm':[{'contentType':'application/pdf','data':$s}]", pdf);
  append (json, "},'request':{'method':'POST','url':'DiagnosticReport'}}");
}

GBytes *
somno_observations_to_fhir (const SomnoObservations *self)
{
  GString *json =
      g_string_new ("{\"resourceType\":\"Bundle\",\"type\":\"transaction\",\"entry\":[");
  g_autofree char *patient_url = append_patient (json, self);
  g_autoptr (GPtrArray) urls = g_ptr_array_new_with_free_func (g_free);

  for (guint i = 0; i < self->list->len; i++)
    g_ptr_array_add (urls, append_observation (json, self, patient_url,
                                               &g_array_index (self->list, SomnoObservation, i)));
  if (*self->caveats != '\0')
    g_ptr_array_add (urls, append_text (json, self, patient_url, "adequacy",
                                        _ ("Limits of this study"), self->caveats));
  if (self->signature != NULL && *self->signature->amendment != '\0')
    g_ptr_array_add (urls,
                     append_text (json, self, patient_url, "amendment",
                                  _ ("Reason for the amendment"), self->signature->amendment));

  append_report (json, self, patient_url, urls);
  append (json, "\n]}\n");
  return g_string_free_to_bytes (json);
}
