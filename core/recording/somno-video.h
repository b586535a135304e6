#pragma once

#include "core/base/somno-time.h"

G_BEGIN_DECLS

typedef struct
{
  char *path;
  SomnoTime offset; /* of its first frame, in the recording's time */
  SomnoTime length; /* 0 until it has been opened; not stored */
} SomnoVideo;

/* The endings of video files, without their dots; %NULL ends them. */
extern const char *const somno_video_suffixes[];

/* An array of SomnoVideo that frees its paths. */
GArray *somno_videos_new (void);

/* Appends the file at @path, unless it is there. Returns its index. */
guint somno_videos_add (GArray *videos, const char *path, SomnoTime offset);

/* Returns: (transfer full): by name, the video files in the recording's folder that are named after
 *   it, such as night.mp4 and night_2.mkv for night.edf, unless another recording has a better
 *   claim to them */
GStrv somno_videos_find_beside (const char *recording_path);

/* The video to show at @time: @current while that has it, or else the one that started last before
 * it; -1 when none has it. */
int somno_videos_choose (const GArray *videos, int current, SomnoTime time);

G_END_DECLS
