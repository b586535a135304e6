#include "core/draw/somno-palette.h"

#include <glib/gi18n.h>

const SomnoPalette *
somno_palette_get (gboolean dark)
{
  static const SomnoPalette light_palette = {
    .background = 0xffffff,
    .text = 0x241f31,
    .dim_text = 0x67646e,
    .grid = 0xdedde2,
    .accent = 0x1c71d8,
    .hues = { 0x1d1b26, 0x0067a5, 0x3d9fd6, 0x00805e, 0xd18a00, 0xc44e00, 0xb5508a, 0x3b2a94,
              0x85828c },
  };
  static const SomnoPalette dark_palette = {
    .background = 0x1e1e1e,
    .text = 0xf2f1f4,
    .dim_text = 0xa9a7ae,
    .grid = 0x3c3b40,
    .accent = 0x78aeed,
    .hues = { 0xe4e3e8, 0x4a9fe6, 0x9bd7f7, 0x3fc79f, 0xf2b636, 0xf5803e, 0xe596c3, 0x9486f0,
              0x96949c },
  };

  return dark ? &dark_palette : &light_palette;
}

SomnoColor
somno_palette_get_stage_color (const SomnoPalette *self, SomnoStage stage)
{
  static const SomnoHue hues[SOMNO_N_STAGES] = { SOMNO_HUE_ORANGE, SOMNO_HUE_SKY, SOMNO_HUE_BLUE,
                                                 SOMNO_HUE_INDIGO, SOMNO_HUE_PURPLE };

  return self->hues[stage == SOMNO_STAGE_UNSCORED ? SOMNO_HUE_GREY : hues[stage]];
}

SomnoColor
somno_palette_get_event_color (const SomnoPalette *self, SomnoEventType type)
{
  return self->hues[somno_event_type_get_info (type)->hue];
}

SomnoColor
somno_palette_get_position_color (const SomnoPalette *self, SomnoPosition position)
{
  static const SomnoHue hues[SOMNO_N_POSITIONS] = {
    [SOMNO_POSITION_UNKNOWN] = SOMNO_HUE_GREY, [SOMNO_POSITION_SUPINE] = SOMNO_HUE_VERMILION,
    [SOMNO_POSITION_LEFT] = SOMNO_HUE_SKY,     [SOMNO_POSITION_RIGHT] = SOMNO_HUE_INDIGO,
    [SOMNO_POSITION_PRONE] = SOMNO_HUE_GREEN,  [SOMNO_POSITION_UPRIGHT] = SOMNO_HUE_ORANGE,
  };

  return self->hues[hues[position]];
}

SomnoColor
somno_palette_get_trace_color (const SomnoPalette *self, const SomnoTrace *trace)
{
  static const SomnoHue hues[SOMNO_N_ROLES] = {
    [SOMNO_ROLE_EOG] = SOMNO_HUE_BLUE,        [SOMNO_ROLE_CHIN_EMG] = SOMNO_HUE_GREEN,
    [SOMNO_ROLE_LEG_EMG] = SOMNO_HUE_GREEN,   [SOMNO_ROLE_ECG] = SOMNO_HUE_VERMILION,
    [SOMNO_ROLE_SNORE] = SOMNO_HUE_GREY,      [SOMNO_ROLE_THORAX] = SOMNO_HUE_INDIGO,
    [SOMNO_ROLE_ABDOMEN] = SOMNO_HUE_INDIGO,  [SOMNO_ROLE_SPO2] = SOMNO_HUE_BLUE,
    [SOMNO_ROLE_PULSE] = SOMNO_HUE_VERMILION, [SOMNO_ROLE_POSITION] = SOMNO_HUE_GREY,
    [SOMNO_ROLE_ARM_EMG] = SOMNO_HUE_GREEN,   [SOMNO_ROLE_RIP_FLOW] = SOMNO_HUE_INDIGO,
  };
  gboolean chosen = trace->hue >= 0 && trace->hue < SOMNO_N_HUES;

  return self->hues[chosen ? (SomnoHue) trace->hue : hues[trace->derivation.role]];
}

SomnoColor
somno_palette_get_state_color (const SomnoPalette *self, SomnoLabelState state)
{
  static const SomnoHue hues[] = { SOMNO_HUE_GREY, SOMNO_HUE_GREEN, SOMNO_HUE_VERMILION,
                                   SOMNO_HUE_GREY };

  return self->hues[hues[state]];
}

SomnoColor
somno_palette_get_relevance_color (const SomnoPalette *self, gboolean in_favor)
{
  return self->hues[in_favor ? SOMNO_HUE_VERMILION : SOMNO_HUE_BLUE];
}

const char *
somno_hue_get_title (SomnoHue hue)
{
  static const char *const titles[SOMNO_N_HUES] = { N_ ("Ink"),    N_ ("Blue"),   N_ ("Sky blue"),
                                                    N_ ("Green"),  N_ ("Orange"), N_ ("Vermilion"),
                                                    N_ ("Purple"), N_ ("Indigo"), N_ ("Grey") };

  return _ (titles[hue]);
}

SomnoColor
somno_color_mix (SomnoColor from, SomnoColor to, double share)
{
  guint32 weight = (guint32) (CLAMP (share, 0, 1) * 256);
  guint32 red_blue = (from & 0xff00ff) * (256 - weight) + (to & 0xff00ff) * weight;
  guint32 green = (from & 0x00ff00) * (256 - weight) + (to & 0x00ff00) * weight;

  return (red_blue >> 8 & 0xff00ff) | (green >> 8 & 0x00ff00);
}

void
somno_set_source_color (cairo_t *cr, SomnoColor color, double alpha)
{
  cairo_set_source_rgba (cr, (color >> 16 & 0xff) / 255.0, (color >> 8 & 0xff) / 255.0,
                         (color & 0xff) / 255.0, alpha);
}
