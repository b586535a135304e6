#pragma once

#include "core/indices/somno-indices.h"
#include "core/library/somno-stored-scoring.h"
#include "core/study/somno-view-state.h"
#include "ui/study/somno-findings.h"

G_BEGIN_DECLS

/* An open study, shared by the pages that show it. It takes in what other windows and programs do
 * to the library within a second or so. Signals:
 *
 * "changed" (): the clinical scoring or the study's details
 * "signals-changed" (): the montage or the recording
 * "channels-corrected" (): a role or a unit, so what was proposed is out of date
 * "failed" (const GError *): an edit could not be saved; the window says so */
#define SOMNO_TYPE_DOCUMENT (somno_document_get_type ())
G_DECLARE_FINAL_TYPE (SomnoDocument, somno_document, SOMNO, DOCUMENT, GObject)

/**
 * somno_document_load:
 * @path: (nullable): a recording, which joins the library if it is new; %NULL opens @study_id
 *
 * Reads from the disk, so call it on another thread, and then somno_document_start().
 *
 * Returns: (transfer full) (nullable): the document
 */
SomnoDocument *somno_document_load (SomnoLibrary *library, const char *path, gint64 study_id,
                                    GError **error);

/* Begins the document's life on the main thread. */
void somno_document_start (SomnoDocument *self);

/* What these return belongs to the document, and may be replaced before one of its signals. */
SomnoLibrary *somno_document_get_library (SomnoDocument *self);
const SomnoStudy *somno_document_get_study (SomnoDocument *self);
SomnoRecording *somno_document_get_recording (SomnoDocument *self);
const SomnoScoring *somno_document_get_scoring (SomnoDocument *self);
SomnoStoredScoring *somno_document_get_stored (SomnoDocument *self);
GArray *somno_document_get_montage (SomnoDocument *self);

/* These stay the same. */
SomnoViewState *somno_document_get_view_state (SomnoDocument *self);
SomnoFindings *somno_document_get_findings (SomnoDocument *self);

/* Returns: (nullable): the selected event, valid until the scoring changes */
const SomnoEvent *somno_document_get_selected (SomnoDocument *self);

/* Selects the event and goes to it. */
void somno_document_show_event (SomnoDocument *self, gint64 event_id);

/* Saves @edit (transfer full) under the user's name and then shows it, or emits "failed". */
gboolean somno_document_commit (SomnoDocument *self, SomnoEdit *edit);

/* Likewise for a model's proposals. */
gboolean somno_document_merge (SomnoDocument *self, const SomnoScoring *proposal,
                               SomnoEditScope scope);

/**
 * somno_document_step:
 *
 * Undoes or redoes, and goes to where that happened.
 *
 * Returns: (transfer full) (nullable): what the edit was, in words
 */
char *somno_document_step (SomnoDocument *self, SomnoLogAction action);

/* Reads the study again; call it after writing to the library directly. */
void somno_document_refresh (SomnoDocument *self);

/* What saved montages are filed under among the library's texts. */
#define SOMNO_MONTAGE_TEXT_KIND "montage"

/* Returns: (transfer full) (nullable): a saved montage, if the recording has channels for it */
GArray *somno_document_load_montage (SomnoDocument *self, const char *name);

/* Takes a reference to @montage, which may be the document's own after changes. */
void somno_document_set_montage (SomnoDocument *self, GArray *montage);

/* Corrects a channel's role and unit, for this study and later ones with the same channels. */
void somno_document_override_channel (SomnoDocument *self, const SomnoChannelOverride *override);

/* Shows @recording, a longer version of the document's own. */
void somno_document_extend (SomnoDocument *self, SomnoRecording *recording);

G_END_DECLS
