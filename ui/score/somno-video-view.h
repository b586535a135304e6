#pragma once

#include <adwaita.h>

#include "ui/study/somno-document.h"

G_BEGIN_DECLS

/* A study's videos, in step with the view state's cursor. Nothing is decoded while it is hidden
 * and has no window of its own. */
#define SOMNO_TYPE_VIDEO_VIEW (somno_video_view_get_type ())
G_DECLARE_FINAL_TYPE (SomnoVideoView, somno_video_view, SOMNO, VIDEO_VIEW, AdwBin)

GtkWidget *somno_video_view_new (SomnoDocument *document);

/* Attaches the files at @paths, which %NULL ends, and shows the first. */
void somno_video_view_attach (SomnoVideoView *self, const char *const *paths);

void somno_video_view_toggle_playing (SomnoVideoView *self);

/* Shows the frame at @time of the recording, if the video is in view. */
void somno_video_view_go_to (SomnoVideoView *self, SomnoTime time);

G_END_DECLS
