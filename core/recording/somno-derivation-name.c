#include "core/recording/somno-derivation-name.h"

#include "core/recording/somno-label.h"

typedef gboolean (*MatchFunc) (const SomnoDerivation *self, SomnoRecording *recording,
                               const char *name);

static gboolean
has_label (const SomnoDerivation *self, SomnoRecording *recording, const char *name)
{
  return g_ascii_strcasecmp (name, self->label) == 0
         || g_ascii_strcasecmp (name, self->electrode) == 0;
}

/* The earlobe A1 and the mastoid M1 stand for each other. */
static gboolean
is_same_site (const SomnoElectrode *a, const SomnoElectrode *b)
{
  return a->role == SOMNO_ROLE_REFERENCE && b->role == SOMNO_ROLE_REFERENCE
             ? a->name[1] == b->name[1]
             : g_str_equal (a->name, b->name);
}

static SomnoLead
get_lead (SomnoRecording *recording, guint channel)
{
  return somno_label_parse (somno_recording_get_channel (recording, channel)->meaning);
}

static gboolean
has_electrodes (const SomnoDerivation *self, SomnoRecording *recording, const char *name)
{
  SomnoLead wanted = somno_label_parse (name);
  SomnoLead lead = get_lead (recording, self->channel);

  if (self->reference != SOMNO_NO_REFERENCE)
    lead.reference = get_lead (recording, self->reference).active;

  return wanted.active.name[0] != '\0' && wanted.inverted == (lead.inverted && !self->inverted)
         && is_same_site (&wanted.active, &lead.active)
         && (wanted.reference.name[0] == '\0' || is_same_site (&wanted.reference, &lead.reference));
}

static gboolean
find (SomnoRecording *recording, const char *name, MatchFunc matches, SomnoDerivation *derivation)
{
  for (SomnoRole role = 0; role < SOMNO_N_ROLES; role++)
    {
      g_autoptr (GArray) found = somno_derivations_find (recording, role);

      for (guint i = 0; i < found->len; i++)
        {
          *derivation = g_array_index (found, SomnoDerivation, i);
          if (matches (derivation, recording, name))
            return TRUE;
        }
    }

  for (guint i = 0; i < somno_recording_get_n_channels (recording); i++)
    {
      *derivation = somno_derivation_make (recording, i, SOMNO_NO_REFERENCE);
      if (somno_recording_get_channel (recording, i)->usable
          && matches (derivation, recording, name))
        return TRUE;
    }

  return FALSE;
}

gboolean
somno_derivation_find_named (SomnoRecording *recording, const char *name,
                             SomnoDerivation *derivation)
{
  return find (recording, name, has_label, derivation)
         || find (recording, name, has_electrodes, derivation);
}
