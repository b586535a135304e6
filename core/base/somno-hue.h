#pragma once

/* Hues that stay apart under the common kinds of colour blindness, after Okabe and Ito. Saved
 * montages hold these numbers. */
typedef enum
{
  SOMNO_HUE_INK,
  SOMNO_HUE_BLUE,
  SOMNO_HUE_SKY,
  SOMNO_HUE_GREEN,
  SOMNO_HUE_ORANGE,
  SOMNO_HUE_VERMILION,
  SOMNO_HUE_PURPLE,
  SOMNO_HUE_INDIGO,
  SOMNO_HUE_GREY,
  SOMNO_N_HUES
} SomnoHue;
