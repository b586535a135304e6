/* The line of labels above a pane's rows. */

#include "ui/traces/somno-trace-view-private.h"

#define GAP 5
#define CHIP_WIDTH 4
#define DETAIL_WIDTH 44 /* as of a short text */
#define MOST_LABELS 60

typedef struct
{
  SomnoLabelRank rank;
  float left, right; /* of what it names */
  SomnoColor color;
  char *texts[2];
} Label;

typedef struct
{
  float left, right;
} Place;

static void
clear_label (gpointer data)
{
  Label *label = data;

  g_free (label->texts[0]);
  g_free (label->texts[1]);
}

void
somno_trace_view_add_label (SomnoTraceView *self, SomnoLabelRank rank, SomnoSpan span,
                            SomnoColor color, const char *text, const char *short_text)
{
  SomnoChart chart = somno_trace_view_get_chart (self);
  graphene_rect_t box = somno_canvas_get_box (&chart, span, 0, 0);
  Label label = { rank,
                  box.origin.x,
                  box.origin.x + box.size.width,
                  color,
                  { g_strdup (text), g_strdup (short_text) } };

  if (self->labels == NULL)
    {
      self->labels = g_array_new (FALSE, FALSE, sizeof (Label));
      g_array_set_clear_func (self->labels, clear_label);
    }
  g_array_append_val (self->labels, label);
}

static int
compare_ranks (gconstpointer first, gconstpointer second)
{
  return (int) ((const Label *) first)->rank - (int) ((const Label *) second)->rank;
}

/* The first free stretch that starts over what @label names. */
static Place
find_room (const GArray *taken, const Label *label, float end)
{
  Place room = { label->left, end };

  for (guint i = 0; i < taken->len; i++)
    {
      Place other = g_array_index (taken, Place, i);

      if (other.left - 3 * GAP <= room.left && room.left < other.right)
        {
          room = (Place){ other.right, end };
          i = G_MAXUINT; /* from the first again */
        }
      else if (other.left > room.left)
        room.right = MIN (room.right, other.left);
    }

  return room.left <= label->right ? room : (Place){ 0 };
}

/* A long text must leave room for the next label that matters as much. */
static float
find_next_start (const GArray *labels, const Label *label)
{
  float start = G_MAXFLOAT;

  for (guint i = 0; i < labels->len && label->rank != SOMNO_RANK_SELECTED; i++)
    {
      const Label *other = &g_array_index (labels, Label, i);

      if (other->rank <= MAX (label->rank, SOMNO_RANK_DETAIL) && other->left > label->left)
        start = MIN (start, other->rank > label->rank ? other->right - DETAIL_WIDTH : other->right);
    }

  return start;
}

void
somno_trace_view_snapshot_labels (SomnoTraceView *self, GtkSnapshot *snapshot)
{
  g_autoptr (GArray) labels = g_steal_pointer (&self->labels);
  g_autoptr (GArray) taken = g_array_new (FALSE, FALSE, sizeof (Place));
  const SomnoPalette *palette = somno_canvas_get_palette ();
  float end = (float) gtk_widget_get_width (GTK_WIDGET (self));

  if (labels == NULL)
    return;

  g_array_sort (labels, compare_ranks);
  for (guint i = 0; i < labels->len && taken->len < MOST_LABELS; i++)
    {
      const Label *label = &g_array_index (labels, Label, i);
      Place room = find_room (taken, label, end);
      int width = 0;

      for (guint form = 0; form < 2 && width == 0 && room.right - room.left > 3 * GAP; form++)
        {
          gboolean has_shorter = form == 0 && label->texts[1] != NULL;
          float right =
              has_shorter ? MIN (room.right, find_next_start (labels, label)) : room.right;

          if (label->texts[form] != NULL)
            width = somno_snapshot_tag (
                snapshot, GTK_WIDGET (self), room.left + CHIP_WIDTH, SOMNO_STAGE_STRIP_HEIGHT + 1,
                right - room.left - CHIP_WIDTH,
                label->rank == SOMNO_RANK_AID ? palette->dim_text : palette->text,
                label->texts[form]);
        }
      if (width == 0)
        continue;

      somno_snapshot_fill (snapshot,
                           &GRAPHENE_RECT_INIT (room.left, SOMNO_STAGE_STRIP_HEIGHT + 3, CHIP_WIDTH,
                                                SOMNO_TAG_HEIGHT - 4),
                           label->color, 1);
      room.right = room.left + CHIP_WIDTH + (float) width + GAP;
      g_array_append_val (taken, room);
    }
}
