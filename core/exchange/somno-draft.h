/* A scoring while it is being read. A format's reader only lists the file's rows as entries; what
 * their words mean, where they lie in the recording and how they make epochs is decided here, once
 * for all formats. */

#pragma once

#include "core/exchange/somno-timestamp.h"

G_BEGIN_DECLS

typedef enum
{
  SOMNO_ENTRY_EITHER, /* as its words show */
  SOMNO_ENTRY_STAGE,
  SOMNO_ENTRY_EVENT,
  SOMNO_ENTRY_IGNORED, /* only once it has been named */
} SomnoEntryKind;

typedef enum
{
  SOMNO_ENTRY_OPEN,       /* the file does not say how long it lasts */
  SOMNO_ENTRY_FOR_LENGTH, /* see @length */
  SOMNO_ENTRY_UNTIL_END,  /* see @end */
  SOMNO_ENTRY_UNTIL_NEXT, /* row, or for a stage the next stage */
} SomnoEntryExtent;

typedef struct
{
  SomnoEntryKind kind;
  const char *words; /* the name of the stage or event, or a stage's number */
  guint line;        /* 0 in a file without lines */
  SomnoTimestamp start;
  SomnoEntryExtent extent;
  SomnoTime length;
  SomnoTimestamp end;

  /* These are NULL, NaN or 0 when the file does not have them. */
  const char *channel;
  const char *text;
  const char *reasons;
  const char *state;
  double confidence;
  double value;
  double baseline;
  SomnoHypopneaKind hypopnea_kind;
  float probability[SOMNO_N_STAGES];

  /* The draft fills in the rest. */
  const char *file_name;
  SomnoMapping *mapping;
  SomnoSpan span;
  gboolean is_placed;
  SomnoStage stage;
  gboolean is_stage_4;
} SomnoDraftEntry;

typedef struct
{
  SomnoReadOptions options;
  SomnoImport *import;   /* readers add warnings, and minutes to its scoring */
  const char *file_name; /* of the file being read, for messages */
  GArray *entries;
  GStringChunk *strings;

  /* What a reader may know of the whole file. */
  SomnoTimestamp start;       /* the time of day that offsets count from, when it is a clock time */
  SomnoTime length;           /* up to which the last stage lasts */
  const char *codes;          /* the meaning of its numbers */
  const char *const *answers; /* what names mean in this format alone, as NAME=TYPE */
  gboolean declares_families;
  gboolean is_recording; /* the rows were typed during the night, rather than scored */

  gboolean is_check; /* our own output is being read back, and each row must stay as it is */
} SomnoDraft;

SomnoDraft *somno_draft_new (const char *path, const SomnoReadOptions *options);
void somno_draft_free (SomnoDraft *self);

/* An entry at @start that lasts for @length; a length of 0 leaves it open. */
SomnoDraftEntry somno_mark_make (SomnoEntryKind kind, const char *words, SomnoTime start,
                                 SomnoTime length);

/* Copies @entry and its strings. */
gboolean somno_draft_add (SomnoDraft *self, const SomnoDraftEntry *entry, GError **error);

/* Sets an error that names the file, the line unless it is 0, and the cause. Returns %FALSE. */
gboolean somno_draft_fail (const SomnoDraft *self, guint line, GError **error, const char *format,
                           ...) G_GNUC_PRINTF (4, 5);

/* Likewise, for the usual cause. */
gboolean somno_draft_fail_time (const SomnoDraft *self, guint line, const char *text,
                                GError **error);

/* The length of one epoch in a file that does not give it. */
SomnoTime somno_draft_get_epoch_length (const SomnoDraft *self);

/* Returns: (transfer full) (nullable): the import */
SomnoImport *somno_draft_finish (SomnoDraft *self, GError **error);

/* The steps of that. The first two give each entry its meaning and its span. The others take the
 * entries of their kind, sorted by time. */
gboolean somno_draft_name_entries (SomnoDraft *self, GError **error);
gboolean somno_draft_place_entries (SomnoDraft *self, GError **error);
gboolean somno_draft_make_epochs (SomnoDraft *self, GPtrArray *stages, GError **error);
void somno_draft_make_events (SomnoDraft *self, GPtrArray *entries);

/* Part of placing: mends the spans of times of day on either side of a change to or from summer
 * time. Time 0 is at @zero. */
void somno_draft_undo_clock_change (SomnoDraft *self, const SomnoStart *zero);

/* Ends the latest open entry that is called @words. Returns: whether there was one */
gboolean somno_draft_close_entry (SomnoDraft *self, const char *words, SomnoTimestamp end);

/* Lets the user choose one of the @names of a file's sheets or scorers, and says which was read. */
void somno_draft_offer_choice (SomnoDraft *self, const GPtrArray *names, guint chosen);

/* Returns: the place among @names of the one that the options ask for, or -1 */
int somno_draft_find_choice (const SomnoDraft *self, const GPtrArray *names);

/* The state that @entry names, or else @fallback. */
SomnoLabelState somno_mark_get_state (const SomnoDraftEntry *entry, SomnoLabelState fallback);

/* The word for @state in our CSV. */
const char *somno_mark_name_state (SomnoLabelState state);

static inline SomnoDraftEntry *
somno_draft_get_entry (const SomnoDraft *self, guint index)
{
  return &g_array_index (self->entries, SomnoDraftEntry, index);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoDraft, somno_draft_free)

G_END_DECLS
