#pragma once

#include <gio/gio.h>

#include "core/library/somno-actor.h"
#include "core/scoring/somno-stage.h"

G_BEGIN_DECLS

/* Returns: (transfer full): the user's own settings. Those of the lab are in the library. */
GSettings *somno_user_settings_new (void);

/* The account in the window that is being used, or %NULL. It takes the place of a chosen name. */
void somno_user_settings_set_account (const char *name);

/* Returns: (transfer full): the name that the user's work is recorded under */
char *somno_user_settings_get_name (GSettings *settings);

/* The user under that name. Any thread may ask. */
SomnoActor somno_user_settings_get_actor (void);

/* Returns: (transfer full): the characters that set @stage, such as "0w" */
char *somno_user_settings_get_stage_keys (GSettings *settings, SomnoStage stage);

/* The stage that a key sets; unscored when it sets none. */
SomnoStage somno_user_settings_look_up_stage_key (GSettings *settings, guint keyval);

G_END_DECLS
