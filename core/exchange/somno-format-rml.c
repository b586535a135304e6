/* The RML of Philips Alice and Sleepware, which lists only the changes of stage. */

#include "core/exchange/somno-xml.h"

#include <glib/gi18n.h>

static gboolean
recognise (const SomnoScoringFile *file)
{
  return somno_xml_has_root (file, "PatientStudy");
}

static gboolean
read_session (const xmlNode *session, SomnoDraft *draft, GError **error)
{
  static const char *const lights[] = { "LightsOff", "LightsOn" };
  g_autofree char *start = somno_xml_get (session, "RecordingStart");
  g_autofree char *duration = somno_xml_get (session, "Duration");

  if (start != NULL && !somno_timestamp_parse (start, SOMNO_SECOND, &draft->start))
    return somno_draft_fail_time (draft, 0, start, error);
  if (duration != NULL && !somno_timestamp_parse_length (duration, SOMNO_SECOND, &draft->length))
    return somno_draft_fail_time (draft, 0, duration, error);

  for (guint i = 0; i < G_N_ELEMENTS (lights); i++)
    {
      g_autofree char *time = somno_xml_get (session, lights[i]);
      SomnoDraftEntry entry = somno_mark_make (SOMNO_ENTRY_EVENT, lights[i], 0, 0);

      if (somno_timestamp_parse (time, SOMNO_SECOND, &entry.start)
          && !somno_draft_add (draft, &entry, error))
        return FALSE;
    }

  return TRUE;
}

/* Returns: (transfer full) (nullable): the label of the channel that a ChannelFail names */
static char *
find_failed_channel (const xmlNode *event)
{
  double signal = somno_xml_get_number (somno_xml_find (event, "ChannelFail"), "EdfSignal");
  const xmlNode *channels = somno_xml_find (xmlDocGetRootElement (event->doc), "ChannelConfig");

  for (const xmlNode *node = somno_xml_find (channels, "Channel"); node != NULL;
       node = somno_xml_next (node))
    if (somno_xml_get_number (node, "EdfSignal") == signal)
      return somno_xml_get (node, "Label");

  return NULL;
}

static gboolean
read_list (const xmlNode *first, SomnoEntryKind kind, const char *name_key, SomnoDraft *draft,
           GError **error)
{
  for (const xmlNode *node = first; node != NULL; node = somno_xml_next (node))
    {
      g_autofree char *name = somno_xml_get (node, name_key);
      SomnoDraftEntry entry = somno_mark_make (kind, name, 0, 0);
      g_autofree char *failed =
          g_strcmp0 (name, "ChannelFail") == 0 ? find_failed_channel (node) : NULL;

      if (failed != NULL)
        {
          entry.words = "artifact";
          entry.channel = failed;
        }
      if (kind == SOMNO_ENTRY_STAGE)
        entry.extent = SOMNO_ENTRY_UNTIL_NEXT;
      entry.baseline = somno_xml_get_number (node, "O2Before");
      entry.value = entry.baseline - somno_xml_get_number (node, "O2Min");
      if (!somno_xml_read_times (node, draft, &entry, error)
          || !somno_draft_add (draft, &entry, error))
        return FALSE;
    }

  return TRUE;
}

static const xmlNode *
find_stages (const xmlNode *root, const char *author)
{
  const xmlNode *staging = somno_xml_find (root, author);
  const xmlNode *by_aasm =
      somno_xml_find (somno_xml_find (staging, "NeuroAdultAASMStaging"), "Stage");

  return by_aasm != NULL ? by_aasm : somno_xml_find (staging, "Stage");
}

static gboolean
read_scoring (const SomnoScoringFile *file, SomnoDraft *draft, GError **error)
{
  static const char *const answers[] = { "Up=upright", NULL };
  g_autoptr (xmlDoc) document = somno_xml_parse (file, draft, error);
  const xmlNode *root = document != NULL ? xmlDocGetRootElement (document) : NULL;
  const xmlNode *stages = find_stages (root, "UserStaging");

  if (root == NULL)
    return FALSE;

  draft->answers = answers;
  if (stages == NULL && find_stages (root, "MachineStaging") != NULL)
    somno_warn (draft->import->warnings,
                _ ("The file has only the recorder’s automatic stages, which were left out."));

  return read_session (somno_xml_find (root, "Session"), draft, error)
         && read_list (stages, SOMNO_ENTRY_STAGE, "Type", draft, error)
         && read_list (somno_xml_find (somno_xml_find (root, "ScoringData"), "Event"),
                       SOMNO_ENTRY_EVENT, "Type", draft, error)
         && read_list (somno_xml_find (root, "BodyPositionItem"), SOMNO_ENTRY_EVENT, "Position",
                       draft, error);
}

const SomnoFormat somno_format_rml = { N_ ("Philips RML"), recognise, read_scoring };
