#pragma once

#include "core/library/somno-rights.h"

G_BEGIN_DECLS

/* Who makes a change. It owns nothing, so it is copied freely, also between threads. */
typedef struct
{
  const char *name; /* interned */
} SomnoActor;

/* An account. Without accounts, the user has no name and every role. */
typedef struct
{
  const char *name; /* interned */
  SomnoAccountRoles roles;
} SomnoUser;

SomnoActor somno_actor_named (const char *name);

/* The user of the computer, who acts unless someone gives another name. */
SomnoActor somno_actor_get_default (void);

G_END_DECLS
