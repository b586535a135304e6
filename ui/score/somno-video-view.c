#include "ui/score/somno-video-view.h"

#include <glib/gi18n.h>

#include "core/base/somno-property.h"
#include "core/recording/somno-video.h"
#include "ui/common/somno-file-dialog.h"

#define BACK_END_PACKAGE "libgtk-4-media-gstreamer"
#define NAME_MOST_CHARACTERS 14

struct _SomnoVideoView
{
  AdwBin parent_instance;

  SomnoDocument *document;
  GtkMediaStream *stream; /* of the current video, while that is in view */
  int current;
  gboolean wants_playing;
  gboolean is_leading; /* what changes is this widget's own doing */
  GtkWindow *window;

  GtkPicture *picture;
  GtkWidget *controls;
  GtkButton *play_button;
  GtkDropDown *file_drop_down;
  GtkWidget *offset_box;
  GtkSpinButton *offset_spin;
  GtkLabel *message_label;
};

G_DEFINE_FINAL_TYPE (SomnoVideoView, somno_video_view, ADW_TYPE_BIN)

static SomnoViewState *
get_view_state (SomnoVideoView *self)
{
  return somno_document_get_view_state (self->document);
}

static GArray *
get_videos (SomnoVideoView *self)
{
  return somno_document_get_videos (self->document, NULL);
}

static SomnoVideo *
get_video (SomnoVideoView *self)
{
  return &g_array_index (get_videos (self), SomnoVideo, self->current);
}

static gboolean
has_cursor (SomnoVideoView *self)
{
  return somno_videos_choose (get_videos (self), self->current,
                              somno_view_state_get_cursor (get_view_state (self)))
         == self->current;
}

static char *
describe_state (SomnoVideoView *self)
{
  const GError *error = self->stream != NULL ? gtk_media_stream_get_error (self->stream) : NULL;
  gboolean are_found;

  if (somno_document_get_videos (self->document, &are_found)->len == 0)
    return g_strdup (_ ("This study has no video."));

  /* GTK has no other way to tell that it lacks a back end. */
  if (error != NULL && g_str_equal (G_OBJECT_TYPE_NAME (self->stream), "GtkNoMediaFile"))
    return g_strdup_printf (_ ("Playing video needs the package %s."), BACK_END_PACKAGE);
  if (error != NULL)
    {
      g_autofree char *path = g_filename_display_name (get_video (self)->path);
      g_autofree char *cause = g_utf8_make_valid (error->message, strcspn (error->message, "\n"));

      return g_strdup_printf (_ ("“%s” cannot be played: %s"), path, cause);
    }

  if (self->stream != NULL && !has_cursor (self))
    return g_strdup (_ ("No video covers this time."));
  return g_strdup (
      are_found ? _ ("Found beside the recording, and taken to start with it. Check that it does.")
                : "");
}

/* A frame of another time must never stand beside the traces. */
static void
show_state (SomnoVideoView *self)
{
  g_autofree char *message = describe_state (self);
  gboolean has_frame = self->stream != NULL && gtk_media_stream_get_error (self->stream) == NULL
                       && has_cursor (self);

  gtk_label_set_text (self->message_label, message);
  gtk_widget_set_visible (GTK_WIDGET (self->message_label), *message != '\0');
  gtk_picture_set_paintable (self->picture, has_frame ? GDK_PAINTABLE (self->stream) : NULL);
  gtk_widget_set_visible (GTK_WIDGET (self->picture), has_frame && self->window == NULL);
  gtk_button_set_icon_name (self->play_button, self->wants_playing
                                                   ? "media-playback-pause-symbolic"
                                                   : "media-playback-start-symbolic");
}

static void
seek_to_cursor (SomnoVideoView *self)
{
  GtkMediaStream *stream = self->stream;

  if (stream != NULL && gtk_media_stream_is_prepared (stream))
    {
      get_video (self)->length = gtk_media_stream_get_duration (stream);
      self->wants_playing &= has_cursor (self) && gtk_media_stream_get_error (stream) == NULL;
      if (has_cursor (self) && gtk_media_stream_is_seekable (stream))
        gtk_media_stream_seek (stream, somno_view_state_get_cursor (get_view_state (self))
                                           - get_video (self)->offset);
      gtk_media_stream_set_playing (stream, self->wants_playing);
    }
  show_state (self);
}

/* The pages turn to keep up with the video. */
static void
on_timestamp (SomnoVideoView *self)
{
  SomnoViewState *view_state = get_view_state (self);
  SomnoTime time = get_video (self)->offset + gtk_media_stream_get_timestamp (self->stream);

  if (!gtk_media_stream_get_playing (self->stream) || gtk_media_stream_is_seeking (self->stream))
    return;

  self->is_leading = TRUE;
  somno_view_state_set_cursor (view_state, time);
  if (!somno_span_contains (somno_view_state_get_span (view_state, SOMNO_PANE_UPPER), time))
    somno_view_state_go_to_time (view_state, time);
  self->is_leading = FALSE;
}

/* The next file takes over, if it begins where this one ends. */
static void
on_ended (SomnoVideoView *self)
{
  if (gtk_media_stream_get_ended (self->stream))
    somno_video_view_go_to (self, get_video (self)->offset + get_video (self)->length);
}

static void
close_stream (SomnoVideoView *self)
{
  if (self->stream == NULL)
    return;

  g_signal_handlers_disconnect_by_data (self->stream, self);
  gtk_media_stream_pause (self->stream);
  g_clear_object (&self->stream);
}

static void
open_stream (SomnoVideoView *self, int index)
{
  close_stream (self);
  self->current = index;
  self->stream = gtk_media_file_new_for_filename (get_video (self)->path);
  g_signal_connect_swapped (self->stream, "notify::prepared", G_CALLBACK (seek_to_cursor), self);
  g_signal_connect_swapped (self->stream, "notify::error", G_CALLBACK (show_state), self);
  g_signal_connect_swapped (self->stream, "notify::timestamp", G_CALLBACK (on_timestamp), self);
  g_signal_connect_swapped (self->stream, "notify::ended", G_CALLBACK (on_ended), self);

  self->is_leading = TRUE;
  gtk_drop_down_set_selected (self->file_drop_down, index);
  gtk_spin_button_set_value (self->offset_spin, somno_time_to_s (get_video (self)->offset));
  self->is_leading = FALSE;
}

void
somno_video_view_go_to (SomnoVideoView *self, SomnoTime time)
{
  int index = somno_videos_choose (get_videos (self), self->current, time);

  if (get_videos (self)->len == 0
      || (!gtk_widget_get_mapped (GTK_WIDGET (self)) && self->window == NULL))
    {
      close_stream (self);
      self->wants_playing = FALSE;
      time = SOMNO_NO_CURSOR;
    }
  else if (self->stream == NULL || (index >= 0 && index != self->current))
    open_stream (self, index >= 0 ? index : self->current);

  somno_view_state_set_cursor (get_view_state (self), time);
  seek_to_cursor (self);
}

/* To the selected event, or else to the start of the upper page. */
static void
follow_view (SomnoVideoView *self)
{
  const SomnoEvent *event = somno_document_get_selected (self->document);

  if (!self->is_leading)
    somno_video_view_go_to (
        self, event != NULL
                  ? event->span.start
                  : somno_view_state_get_span (get_view_state (self), SOMNO_PANE_UPPER).start);
}

void
somno_video_view_toggle_playing (SomnoVideoView *self)
{
  self->wants_playing = !self->wants_playing && self->stream != NULL;
  seek_to_cursor (self);
}

static void
list_files (SomnoVideoView *self)
{
  g_autoptr (GtkStringList) names = gtk_string_list_new (NULL);
  GArray *videos = get_videos (self);

  /* The end of a long name is what tells it from the others. */
  for (guint i = 0; i < videos->len; i++)
    {
      g_autofree char *name =
          g_filename_display_basename (g_array_index (videos, SomnoVideo, i).path);
      glong excess = g_utf8_strlen (name, -1) - NAME_MOST_CHARACTERS;

      gtk_string_list_take (
          names, excess > 0 ? g_strconcat ("…", g_utf8_offset_to_pointer (name, excess + 1), NULL)
                            : g_strdup (name));
    }

  close_stream (self);
  self->is_leading = TRUE;
  gtk_drop_down_set_model (self->file_drop_down, G_LIST_MODEL (names));
  self->is_leading = FALSE;
  gtk_widget_set_visible (self->controls, videos->len > 0);
  gtk_widget_set_visible (self->offset_box, videos->len > 0);
  follow_view (self);
}

static void
on_file_chosen (SomnoVideoView *self)
{
  if (self->is_leading)
    return;

  open_stream (self, (int) gtk_drop_down_get_selected (self->file_drop_down));
  if (!has_cursor (self))
    somno_view_state_go_to_time (get_view_state (self), get_video (self)->offset);
  somno_video_view_go_to (
      self, MAX (somno_view_state_get_cursor (get_view_state (self)), get_video (self)->offset));
}

static void
on_offset_changed (SomnoVideoView *self)
{
  if (self->is_leading)
    return;

  get_video (self)->offset = somno_time_from_s (gtk_spin_button_get_value (self->offset_spin));
  somno_document_save_videos (self->document);
  seek_to_cursor (self);
}

static void
start_here (SomnoVideoView *self)
{
  gtk_spin_button_set_value (
      self->offset_spin,
      somno_time_to_s (somno_view_state_get_epoch_span (get_view_state (self)).start));
}

void
somno_video_view_attach (SomnoVideoView *self, const char *const *paths)
{
  close_stream (self);
  self->current = (int) somno_videos_add (get_videos (self), *paths, 0);
  while (*++paths != NULL)
    somno_videos_add (get_videos (self), *paths, 0);
  somno_document_save_videos (self->document);
  list_files (self);
}

static void
choose_files (SomnoVideoView *self)
{
  GtkFileChooser *chooser =
      somno_file_dialog_new (GTK_WIDGET (self), _ ("Attach Videos"), GTK_FILE_CHOOSER_ACTION_OPEN,
                             (SomnoPathsFunc) somno_video_view_attach);

  gtk_file_chooser_set_select_multiple (chooser, TRUE);
  somno_file_dialog_add_filter (chooser, _ ("Videos"), somno_video_suffixes);
  somno_file_dialog_add_filter (chooser, _ ("All Files"), NULL);
  gtk_native_dialog_show (GTK_NATIVE_DIALOG (chooser));
}

static void
detach (SomnoVideoView *self)
{
  close_stream (self);
  g_array_remove_index (get_videos (self), self->current);
  self->current = 0;
  somno_document_save_videos (self->document);
  list_files (self);
}

static gboolean
on_window_closed (SomnoVideoView *self)
{
  self->window = NULL;
  follow_view (self);
  return GDK_EVENT_PROPAGATE;
}

static void
pop_out (SomnoVideoView *self)
{
  if (self->window == NULL)
    {
      GtkWidget *picture =
          g_object_new (GTK_TYPE_PICTURE, "alternative-text", _ ("Video of the patient"),
                        "css-classes", (const char *[]){ "video-screen", NULL }, NULL);
      GtkWidget *bar = gtk_header_bar_new ();
      GtkWidget *play = g_object_new (GTK_TYPE_BUTTON, "tooltip-text", _ ("Play or Pause"), NULL);

      g_object_bind_property (self->picture, "paintable", picture, "paintable",
                              G_BINDING_SYNC_CREATE);
      g_object_bind_property (self->play_button, "icon-name", play, "icon-name",
                              G_BINDING_SYNC_CREATE);
      gtk_accessible_update_property (GTK_ACCESSIBLE (play), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                      _ ("Play or Pause"), -1);
      g_signal_connect_object (play, "clicked", G_CALLBACK (somno_video_view_toggle_playing), self,
                               G_CONNECT_SWAPPED);
      gtk_header_bar_pack_start (GTK_HEADER_BAR (bar), play);
      self->window = g_object_new (GTK_TYPE_WINDOW, "title", _ ("Video"), "titlebar", bar, "child",
                                   picture, "default-width", 640, "default-height", 440,
                                   "transient-for", gtk_widget_get_root (GTK_WIDGET (self)), NULL);
      g_signal_connect_object (self->window, "close-request", G_CALLBACK (on_window_closed), self,
                               G_CONNECT_SWAPPED);
    }
  gtk_window_present (self->window);
  show_state (self);
}

/* The window goes with its study, so that it never shows another patient. */
static void
somno_video_view_unroot (GtkWidget *widget)
{
  SomnoVideoView *self = SOMNO_VIDEO_VIEW (widget);

  g_clear_pointer (&self->window, gtk_window_destroy);
  close_stream (self);
  self->is_leading = TRUE;
  GTK_WIDGET_CLASS (somno_video_view_parent_class)->unroot (widget);
}

static void
on_shown_or_hidden (SomnoVideoView *self)
{
  if (self->window == NULL)
    follow_view (self);
}

static void
somno_video_view_constructed (GObject *object)
{
  SomnoVideoView *self = SOMNO_VIDEO_VIEW (object);

  G_OBJECT_CLASS (somno_video_view_parent_class)->constructed (object);
  g_signal_connect_object (get_view_state (self), "moved", G_CALLBACK (follow_view), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (get_view_state (self), "notify::selected", G_CALLBACK (follow_view),
                           self, G_CONNECT_SWAPPED);
  g_signal_connect_after (self, "map", G_CALLBACK (on_shown_or_hidden), NULL);
  g_signal_connect_after (self, "unmap", G_CALLBACK (on_shown_or_hidden), NULL);
  list_files (self);
}

static void
somno_video_view_finalize (GObject *object)
{
  SomnoVideoView *self = SOMNO_VIDEO_VIEW (object);

  g_clear_object (&self->document);
  G_OBJECT_CLASS (somno_video_view_parent_class)->finalize (object);
}

static void
somno_video_view_class_init (SomnoVideoViewClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = somno_video_view_finalize;
  G_OBJECT_CLASS (klass)->constructed = somno_video_view_constructed;
  SOMNO_FIELD_PROPERTY (klass, SomnoVideoView, document, SOMNO_TYPE_DOCUMENT,
                        G_PARAM_CONSTRUCT_ONLY);
  gtk_widget_class_set_template_from_resource (
      widget_class, "/org/somnoscore/Somnoscore/score/somno-video-view.ui");
  gtk_widget_class_bind_template_child (widget_class, SomnoVideoView, picture);
  gtk_widget_class_bind_template_child (widget_class, SomnoVideoView, controls);
  gtk_widget_class_bind_template_child (widget_class, SomnoVideoView, play_button);
  gtk_widget_class_bind_template_child (widget_class, SomnoVideoView, file_drop_down);
  gtk_widget_class_bind_template_child (widget_class, SomnoVideoView, offset_box);
  gtk_widget_class_bind_template_child (widget_class, SomnoVideoView, offset_spin);
  gtk_widget_class_bind_template_child (widget_class, SomnoVideoView, message_label);
  gtk_widget_class_bind_template_callback (widget_class, somno_video_view_toggle_playing);
  gtk_widget_class_bind_template_callback (widget_class, on_file_chosen);
  gtk_widget_class_bind_template_callback (widget_class, on_offset_changed);
  gtk_widget_class_bind_template_callback (widget_class, start_here);
  gtk_widget_class_bind_template_callback (widget_class, choose_files);
  gtk_widget_class_bind_template_callback (widget_class, detach);
  gtk_widget_class_bind_template_callback (widget_class, pop_out);
  widget_class->unroot = somno_video_view_unroot;
}

static void
somno_video_view_init (SomnoVideoView *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}

GtkWidget *
somno_video_view_new (SomnoDocument *document)
{
  return g_object_new (SOMNO_TYPE_VIDEO_VIEW, "document", document, NULL);
}
