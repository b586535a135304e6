/* A scoring while it is being read. A format's reader only lists the file's rows as marks; what
 * their words mean, where they lie in the recording and how they make epochs is decided here, once
 * for all formats. */

#pragma once

#include "core/exchange/somno-stamp.h"

G_BEGIN_DECLS

typedef enum
{
  SOMNO_MARK_EITHER, /* as its words show */
  SOMNO_MARK_STAGE,
  SOMNO_MARK_EVENT,
} SomnoMarkKind;

typedef enum
{
  SOMNO_MARK_OPEN,       /* the file does not say how long it lasts */
  SOMNO_MARK_FOR_LENGTH, /* see @length */
  SOMNO_MARK_UNTIL_END,  /* see @end */
  SOMNO_MARK_UNTIL_NEXT, /* row, or for a stage the next stage */
} SomnoMarkExtent;

typedef struct
{
  SomnoMarkKind kind;
  const char *words; /* the name of the stage or event, or a stage's number */
  guint line;        /* 0 in a file without lines */
  SomnoStamp start;
  SomnoMarkExtent extent;
  SomnoTime length;
  SomnoStamp end;

  /* These are NULL, NaN or 0 when the file does not have them. */
  const char *channel;
  const char *text;
  const char *reasons;
  const char *state;
  double confidence;
  double value;
  double baseline;
  float probability[SOMNO_N_STAGES];

  /* The draft fills in the rest. */
  const char *file_name;
  SomnoSpan span;
  gboolean is_placed;
  SomnoStage stage;
} SomnoMark;

typedef struct
{
  SomnoReadOptions options;
  SomnoImport *import;   /* readers add warnings, and minutes to its scoring */
  const char *file_name; /* of the file being read, for messages */
  GArray *marks;
  GStringChunk *strings;

  /* What a reader may know of the whole file. */
  SomnoStamp start;  /* the time of day that offsets count from, when it is a clock time */
  SomnoTime length;  /* up to which the last stage lasts */
  const char *codes; /* the meaning of its numbers */
  gboolean declares_families;
} SomnoDraft;

SomnoDraft *somno_draft_new (const char *path, const SomnoReadOptions *options);
void somno_draft_free (SomnoDraft *self);

/* A mark at @start that lasts for @length; a length of 0 leaves it open. */
SomnoMark somno_mark_make (SomnoMarkKind kind, const char *words, SomnoTime start,
                           SomnoTime length);

/* Copies @mark and its strings. */
gboolean somno_draft_add (SomnoDraft *self, const SomnoMark *mark, GError **error);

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

/* The steps of that. The first gives each mark its span. The others take the marks of their kind,
 * sorted by time. */
gboolean somno_draft_place_marks (SomnoDraft *self, GError **error);
gboolean somno_draft_make_epochs (SomnoDraft *self, GPtrArray *stages, GError **error);
void somno_draft_make_events (SomnoDraft *self, GPtrArray *marks);

/* Counts one more row whose words were taken to mean @found. */
void somno_draft_count_mapping (SomnoDraft *self, SomnoMapping found);

/* The state that @mark names, or else @fallback. */
SomnoLabelState somno_mark_get_state (const SomnoMark *mark, SomnoLabelState fallback);

/* The word for @state in our CSV. */
const char *somno_mark_name_state (SomnoLabelState state);

static inline SomnoMark *
somno_draft_get_mark (const SomnoDraft *self, guint index)
{
  return &g_array_index (self->marks, SomnoMark, index);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoDraft, somno_draft_free)

G_END_DECLS
