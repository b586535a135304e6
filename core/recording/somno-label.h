/* What a channel's label says about its electrodes. Only core/recording includes this. */

#pragma once

#include "core/recording/somno-channel.h"

G_BEGIN_DECLS

typedef enum
{
  SOMNO_SIDE_LEFT,
  SOMNO_SIDE_RIGHT,
  SOMNO_SIDE_NONE,
} SomnoSide;

typedef struct
{
  char name[8];   /* as it is usually written: "C4", "Fpz", "A1", "E1"; empty when there is none */
  SomnoRole role; /* EEG, EOG or reference; other for a common reference such as "Ref" */
} SomnoElectrode;

typedef struct
{
  SomnoElectrode active;
  SomnoElectrode reference;
  gboolean inverted; /* the label has the mastoid first */
  SomnoSide side;
} SomnoLead;

/* Reads any spelling of "C4-M1", "EEG C4-Ref" or "LOC". Other labels give at most a side. */
SomnoLead somno_label_parse (const char *label);

/* Sets the meaning of the channels that a known cohort names in its own way. */
void somno_label_apply_known_layouts (SomnoChannel *channels, guint n_channels);

G_END_DECLS
