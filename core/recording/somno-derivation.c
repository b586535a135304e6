#include "core/recording/somno-derivation.h"

#include "core/base/somno-parse.h"
#include "core/recording/somno-label.h"

#include <string.h>

#define BLOCK_SAMPLES 65536

/* A derivation with what it is sorted by. */
typedef struct
{
  SomnoDerivation derivation;
  guint rank;
} Candidate;

static const char *
get_label (SomnoRecording *recording, guint channel)
{
  return somno_recording_get_channel (recording, channel)->meaning;
}

static gboolean
is_on_mastoid (const SomnoLead *lead)
{
  return lead->reference.role == SOMNO_ROLE_REFERENCE;
}

static gboolean
share_reference (const SomnoLead *a, const SomnoLead *b)
{
  return a->active.name[0] != '\0' && b->active.name[0] != '\0' && !a->inverted && !b->inverted
         && g_str_equal (a->reference.name, b->reference.name);
}

static void
set_label (SomnoDerivation *self, const char *first, const char *second)
{
  const char *valid_end;

  g_snprintf (self->label, sizeof self->label, "%s%s%s", first, second != NULL ? "-" : "",
              second != NULL ? second : "");
  g_utf8_validate (self->label, -1, &valid_end);
  self->label[valid_end - self->label] = '\0';
}

SomnoDerivation
somno_derivation_make (SomnoRecording *recording, guint channel, int reference)
{
  const SomnoChannel *active = somno_recording_get_channel (recording, channel);
  SomnoLead lead = somno_label_parse (active->meaning);
  SomnoDerivation self = {
    .channel = channel,
    .reference = SOMNO_NO_REFERENCE,
    .role = active->role,
    .rate_hz = active->rate_hz,
  };

  g_strlcpy (self.electrode, lead.active.name, sizeof self.electrode);
  set_label (&self, active->label, NULL);

  if (reference != SOMNO_NO_REFERENCE)
    {
      const SomnoChannel *other = somno_recording_get_channel (recording, reference);
      SomnoLead other_lead = somno_label_parse (other->meaning);

      g_return_val_if_fail (other->rate_hz == active->rate_hz, self);

      self.reference = reference;
      if (share_reference (&lead, &other_lead))
        set_label (&self, lead.active.name, other_lead.active.name);
      else
        set_label (&self, active->label, other->label);
    }

  return self;
}

void
somno_derivation_set_upright (SomnoDerivation *self, SomnoRecording *recording)
{
  SomnoLead lead = somno_label_parse (get_label (recording, self->channel));

  self->inverted = lead.inverted;
  if (lead.inverted)
    set_label (self, lead.active.name, lead.reference.name);
}

static gboolean
can_subtract (SomnoRecording *recording, guint channel, guint other, SomnoRole role)
{
  const SomnoChannel *candidate = somno_recording_get_channel (recording, other);

  return candidate->usable && !candidate->dead_twin && candidate->role == role
         && candidate->rate_hz == somno_recording_get_channel (recording, channel)->rate_hz;
}

/* The scalp goes to the opposite mastoid, where odd numbers are on the left; both eyes go to M2. */
static int
find_mastoid (SomnoRecording *recording, guint channel, const SomnoLead *lead)
{
  const char *name = lead->active.name;
  gboolean wants_m2 =
      lead->active.role == SOMNO_ROLE_EOG || strchr ("13579", name[strlen (name) - 1]);
  int found = SOMNO_NO_REFERENCE;

  for (guint i = 0; i < somno_recording_get_n_channels (recording); i++)
    if (can_subtract (recording, channel, i, SOMNO_ROLE_REFERENCE))
      {
        SomnoLead mastoid = somno_label_parse (get_label (recording, i));

        if (!share_reference (lead, &mastoid))
          continue;
        if (mastoid.active.name[1] == (wants_m2 ? '2' : '1'))
          return (int) i;
        found = (int) i;
      }

  return found;
}

static guint
rank_electrode (const char *name)
{
  static const char *const order[] = { "F4", "C4", "O2", "F3", "C3", "O1", "E1", "E2" };
  guint rank = 0;

  while (rank < G_N_ELEMENTS (order) && !g_str_equal (name, order[rank]))
    rank++;

  return rank;
}

static void
add_head_signals (SomnoRecording *recording, GArray *channels, const SomnoLead *leads,
                  GArray *candidates)
{
  for (guint i = 0; i < channels->len; i++)
    {
      guint channel = g_array_index (channels, guint, i);
      const SomnoLead *lead = &leads[i];
      gboolean is_bare = lead->active.name[0] != '\0' && !is_on_mastoid (lead);
      gboolean is_stored_referenced = FALSE;
      int reference = is_bare ? find_mastoid (recording, channel, lead) : SOMNO_NO_REFERENCE;
      Candidate candidate = { somno_derivation_make (recording, channel, reference) };

      for (guint j = 0; is_bare && j < channels->len; j++)
        is_stored_referenced |=
            is_on_mastoid (&leads[j]) && g_str_equal (leads[j].active.name, lead->active.name);
      if (is_stored_referenced && lead->reference.role == SOMNO_ROLE_OTHER)
        continue;

      somno_derivation_set_upright (&candidate.derivation, recording);

      candidate.rank =
          2 * rank_electrode (lead->active.name) + (is_bare && reference == SOMNO_NO_REFERENCE);
      g_array_append_val (candidates, candidate);
    }
}

/* Whether the label names one electrode of a muscle's pair, as "Chin2", "LAT1" and Nox's "F" do. */
static gboolean
is_muscle_electrode (const char *label)
{
  g_autofree char *words = somno_parse_fold (label);

  return g_regex_match_simple ("^(emg )?([12f]|(chin|subm[a-z]*) ?([123lraz]|left|right|center)"
                               "|([lr]at|[lr] ?(leg|arm)) ?[12])( ref)?$",
                               words, 0, 0);
}

/* A plain "EMG" is taken for the chin, but a channel that says so is the better choice. */
static gboolean
is_vague (const char *label)
{
  g_autofree char *words = somno_parse_fold (label);

  return somno_parse_has_word (words, "emg")
         && !somno_parse_has_word (words, "*chin*|subm*|ment*|kinn");
}

/* Single electrodes are paired up, unless the file has a pair for that muscle already. */
static void
add_muscle_signals (SomnoRecording *recording, SomnoRole role, GArray *channels,
                    const SomnoLead *leads, GArray *candidates)
{
  g_autofree gboolean *is_single = g_new0 (gboolean, channels->len);
  g_autofree gboolean *is_used = g_new0 (gboolean, channels->len);
  gboolean is_limb = role != SOMNO_ROLE_CHIN_EMG;

  for (guint i = 0; i < channels->len; i++)
    is_single[i] = is_muscle_electrode (get_label (recording, g_array_index (channels, guint, i)));

  for (guint i = 0; i < channels->len; i++)
    {
      guint channel = g_array_index (channels, guint, i);
      int reference = SOMNO_NO_REFERENCE;
      gboolean has_stored_pair = FALSE;
      Candidate candidate;

      for (guint j = 0; is_single[i] && !is_used[i] && j < channels->len; j++)
        {
          guint other = g_array_index (channels, guint, j);

          if (is_limb && leads[j].side != leads[i].side)
            continue;

          has_stored_pair |= !is_single[j] && (is_limb || !is_vague (get_label (recording, other)));
          if (j > i && is_single[j] && !is_used[j] && reference == SOMNO_NO_REFERENCE
              && can_subtract (recording, channel, other, role))
            {
              reference = (int) other;
              is_used[j] = TRUE;
            }
        }

      if (is_used[i] || has_stored_pair)
        continue;

      candidate.derivation = somno_derivation_make (recording, channel, reference);
      candidate.rank = is_limb ? leads[i].side : (guint) is_vague (get_label (recording, channel));
      g_array_append_val (candidates, candidate);
    }
}

/* MESA's raw "Pres" beside its "Flow", a capnogram beside its end-tidal values, and the pressure
 * in the mask beside the one that was set. */
static gboolean
is_second_choice (const char *label)
{
  g_autofree char *words = somno_parse_fold (label);

  return g_str_equal (words, "pres") || g_str_equal (words, "co2")
         || somno_parse_has_word (words, "w|*co2w*|co2 wave*|capno*|mask*|masc*|masq*");
}

static int
compare_ranks (gconstpointer a, gconstpointer b)
{
  return (int) ((const Candidate *) a)->rank - (int) ((const Candidate *) b)->rank;
}

GArray *
somno_derivations_find (SomnoRecording *recording, SomnoRole role)
{
  guint n_channels = somno_recording_get_n_channels (recording);
  g_autoptr (GArray) channels = g_array_new (FALSE, FALSE, sizeof (guint));
  g_autoptr (GArray) candidates = g_array_new (FALSE, FALSE, sizeof (Candidate));
  g_autofree SomnoLead *leads = g_new (SomnoLead, n_channels);
  GArray *derivations = g_array_new (FALSE, FALSE, sizeof (SomnoDerivation));

  for (guint i = 0; i < n_channels; i++)
    {
      const SomnoChannel *channel = somno_recording_get_channel (recording, i);

      if (channel->usable && !channel->dead_twin && channel->role == role)
        {
          leads[channels->len] = somno_label_parse (channel->meaning);
          g_array_append_val (channels, i);
        }
    }

  if (role == SOMNO_ROLE_EEG || role == SOMNO_ROLE_EOG)
    add_head_signals (recording, channels, leads, candidates);
  else if (role == SOMNO_ROLE_CHIN_EMG || role == SOMNO_ROLE_LEG_EMG || role == SOMNO_ROLE_ARM_EMG)
    add_muscle_signals (recording, role, channels, leads, candidates);
  else
    for (guint i = 0; i < channels->len; i++)
      {
        guint channel = g_array_index (channels, guint, i);
        Candidate candidate = { somno_derivation_make (recording, channel, SOMNO_NO_REFERENCE) };

        candidate.rank = is_second_choice (get_label (recording, channel));
        g_array_append_val (candidates, candidate);
      }

  g_array_sort (candidates, compare_ranks);
  for (guint i = 0; i < candidates->len; i++)
    g_array_append_val (derivations, g_array_index (candidates, Candidate, i).derivation);

  return derivations;
}

static int
compare_central_first (gconstpointer a, gconstpointer b)
{
  return (((const SomnoDerivation *) b)->electrode[0] == 'C')
         - (((const SomnoDerivation *) a)->electrode[0] == 'C');
}

void
somno_derivations_put_central_first (GArray *derivations)
{
  g_array_sort (derivations, compare_central_first);
}

static gboolean
subtract_reference (const SomnoDerivation *self, SomnoRecording *recording, gint64 first,
                    gsize n_samples, float *values, GError **error)
{
  g_autofree float *block = g_new (float, MIN (n_samples, BLOCK_SAMPLES));

  for (gsize done = 0; done < n_samples; done += BLOCK_SAMPLES)
    {
      gsize n_block = MIN (n_samples - done, BLOCK_SAMPLES);

      if (!somno_recording_read (recording, self->reference, first + (gint64) done, n_block, block,
                                 error))
        return FALSE;

      for (gsize i = 0; i < n_block; i++)
        values[done + i] -= block[i];
    }

  return TRUE;
}

gboolean
somno_derivation_read (const SomnoDerivation *self, SomnoRecording *recording, gint64 first,
                       gsize n_samples, float *values, GError **error)
{
  if (!somno_recording_read (recording, self->channel, first, n_samples, values, error)
      || (self->reference != SOMNO_NO_REFERENCE
          && !subtract_reference (self, recording, first, n_samples, values, error)))
    return FALSE;

  if (self->inverted)
    for (gsize i = 0; i < n_samples; i++)
      values[i] = -values[i];

  return TRUE;
}

gint64
somno_derivation_get_n_samples (const SomnoDerivation *self, SomnoRecording *recording)
{
  return llround (somno_time_to_s (somno_recording_get_duration (recording)) * self->rate_hz);
}
