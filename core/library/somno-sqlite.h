#pragma once

#include "core/library/somno-backend.h"

G_BEGIN_DECLS

/* A location is the path of a file that exists. */
extern const SomnoBackend somno_sqlite_backend;

G_END_DECLS
