/* The National Sleep Research Resource's XML. Its names have the form "common name|original". */

#include "core/exchange/somno-xml.h"

#include <glib/gi18n.h>

#define START_CONCEPT "Recording Start Time"
#define STAGES "Stages"

static gboolean
recognise (const SomnoScoringFile *file)
{
  return somno_xml_has_root (file, "PSGAnnotation");
}

static char *
get_common_name (const xmlNode *node, const char *name)
{
  char *text = somno_xml_get (node, name);

  return text != NULL ? g_strchomp (g_strdelimit (text, "|", '\0')) : g_strdup ("");
}

static gboolean
read_event (const xmlNode *node, SomnoDraft *draft, GError **error)
{
  g_autofree char *type = get_common_name (node, "EventType");
  g_autofree char *concept = get_common_name (node, "EventConcept");
  g_autofree char *channel = somno_xml_get (node, "SignalLocation");
  g_autofree char *notes = somno_xml_get (node, "Notes");
  gboolean is_stage = g_ascii_strcasecmp (type, STAGES) == 0;
  SomnoDraftEntry entry =
      somno_mark_make (is_stage ? SOMNO_ENTRY_STAGE : SOMNO_ENTRY_EITHER, concept, 0, 0);

  if (g_ascii_strcasecmp (concept, START_CONCEPT) == 0)
    {
      g_autofree char *clock = somno_xml_get (node, "ClockTime");

      if (!somno_timestamp_parse (clock, SOMNO_SECOND, &draft->start))
        draft->start.is_clock = FALSE;
      else if (draft->start.order == SOMNO_DATE_ORDER_UNKNOWN)
        draft->start.order = SOMNO_DATE_ORDER_DAY_FIRST;
      return TRUE;
    }

  entry.channel = channel;
  entry.text = notes;
  entry.baseline = somno_xml_get_number (node, "SpO2Baseline");
  entry.value = entry.baseline - somno_xml_get_number (node, "SpO2Nadir");
  return somno_xml_read_times (node, draft, &entry, error)
         && somno_draft_add (draft, &entry, error);
}

static gboolean
read_scoring (const SomnoScoringFile *file, SomnoDraft *draft, GError **error)
{
  g_autoptr (xmlDoc) document = somno_xml_parse (file, draft, error);

  if (document == NULL)
    return FALSE;

  for (const xmlNode *node = somno_xml_find (xmlDocGetRootElement (document), "ScoredEvent");
       node != NULL; node = somno_xml_next (node))
    if (!read_event (node, draft, error))
      return FALSE;

  return TRUE;
}

static void
write_name (const SomnoRow *row, GString *xml)
{
  static const char *const stages[] = { "Unscored|9",      "Wake|0",          "Stage 1 sleep|1",
                                        "Stage 2 sleep|2", "Stage 3 sleep|3", "REM sleep|5" };
  const SomnoEventTypeInfo *info =
      row->event != NULL ? somno_event_type_get_info (row->event->type) : NULL;

  if (info == NULL)
    {
      somno_xml_append (xml, "EventType", STAGES "|" STAGES);
      somno_xml_append (xml, "EventConcept", stages[row->stage - SOMNO_STAGE_UNSCORED]);
      return;
    }

  somno_xml_append (xml, "EventType", info->export_group != NULL ? info->export_group : "");
  somno_xml_append (xml, "EventConcept",
                    info->export_text != NULL ? info->export_text : info->name);
}

static void
write_row (const SomnoRow *row, gpointer xml)
{
  const SomnoEvent *event = row->event;

  g_string_append (xml, "<ScoredEvent>\n");
  write_name (row, xml);
  somno_xml_append_number (xml, "Start", somno_time_to_s (row->span.start));
  somno_xml_append_number (xml, "Duration", somno_time_to_s (somno_span_length (row->span)));

  if (event != NULL)
    {
      somno_xml_append (xml, "SignalLocation", event->channel);
      somno_xml_append (xml, "Notes", event->text);
      if (event->type == SOMNO_EVENT_DESATURATION && isfinite (event->baseline - event->value))
        {
          somno_xml_append_number (xml, "SpO2Nadir", event->baseline - event->value);
          somno_xml_append_number (xml, "SpO2Baseline", event->baseline);
        }
    }

  g_string_append (xml, "</ScoredEvent>\n");
}

/* As in the NSRR's own files, the date is the one that stands for none. */
static void
write_scoring (const SomnoScoring *scoring, const SomnoStart *start, GString *xml)
{
  g_autofree char *clock = somno_time_format_clock (start->clock, 0, TRUE);
  g_autofree char *stamp = g_strconcat ("01.01.85 ", g_strdelimit (clock, ":", '.'), NULL);
  SomnoTime end = somno_scoring_get_epoch_span (scoring, scoring->epochs->len).start;

  for (guint i = 0; i < scoring->events->len; i++)
    end = MAX (end, somno_scoring_get_event (scoring, i)->span.end);

  g_string_append (xml, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<PSGAnnotation>\n");
  somno_xml_append (xml, "SoftwareVersion", "Somnoscore");
  somno_xml_append_number (xml, "EpochLength", SOMNO_EPOCH_S);
  g_string_append (xml, "<ScoredEvents>\n<ScoredEvent>\n<EventType/>\n");
  somno_xml_append (xml, "EventConcept", START_CONCEPT);
  somno_xml_append_number (xml, "Start", 0);
  somno_xml_append_number (xml, "Duration", somno_time_to_s (end));
  somno_xml_append (xml, "ClockTime", stamp);
  g_string_append (xml, "</ScoredEvent>\n");
  somno_format_for_each_row (scoring, TRUE, write_row, xml);
  g_string_append (xml, "</ScoredEvents>\n</PSGAnnotation>\n");
}

const SomnoFormat somno_format_nsrr = { N_ ("NSRR XML"), recognise, read_scoring, ".xml",
                                        write_scoring };
