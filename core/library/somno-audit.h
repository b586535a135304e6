/* The whole record of a library: its changes, the edits of its scorings, and who looked. */

#pragma once

#include "core/library/somno-library.h"

G_BEGIN_DECLS

/**
 * somno_library_log_export:
 * @study_id: 0 when it is of several studies
 * @kind: of what leaves, such as "report.pdf"; never a path, which may name the patient
 *
 * Call it before anything of a study is written out or printed, and go on only if it succeeds. With
 * accounts, it fails for someone who may not export, and when a library that can be written does
 * not take the entry. Without them, nothing keeps its one user from their data.
 */
gboolean somno_library_log_export (SomnoLibrary *self, SomnoActor actor, gint64 study_id,
                                   const char *kind, GError **error);

typedef struct
{
  gint64 time_s; /* Unix time */
  char *who;
  char *action;    /* as in docs/library.md; "edit" for a scoring's */
  gint64 study_id; /* or 0 */
  char *patient;   /* the study's title; empty once it is removed */
  char *detail;    /* the subject, with old and new values */
} SomnoAuditEntry;

typedef struct
{
  const char *words; /* nullable; an entry has them all, its time included */
  gint64 study_id;   /* 0 for all */
  guint limit;       /* 0 for all */
} SomnoAuditQuery;

/* For an administrator.
 * Returns: (transfer full) (nullable) (element-type SomnoAuditEntry): the latest first */
GPtrArray *somno_library_search_audit (SomnoLibrary *self, const SomnoAuditQuery *query,
                                       GError **error);

/* Likewise, into a CSV file, which is itself logged. Returns: how many entries, or -1 */
int somno_library_export_audit (SomnoLibrary *self, SomnoActor actor, const SomnoAuditQuery *query,
                                const char *path, GError **error);

/* Returns: (transfer full): the local time, as "2024-12-31 14:05:09 +0100" */
char *somno_audit_entry_format_time (const SomnoAuditEntry *self);

G_END_DECLS
