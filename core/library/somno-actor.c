#include "core/library/somno-actor.h"

SomnoActor
somno_actor_named (const char *name)
{
  g_autofree char *valid = g_utf8_make_valid (name, -1);

  return (SomnoActor){ g_intern_string (valid) };
}

SomnoActor
somno_actor_get_default (void)
{
  const char *name = g_get_real_name ();

  /* GLib's word for an account with no full name. */
  return somno_actor_named (*name == '\0' || g_str_equal (name, "Unknown") ? g_get_user_name ()
                                                                           : name);
}
