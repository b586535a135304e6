#pragma once

#include "core/library/somno-backend.h"

G_BEGIN_DECLS

/* A database on a PostgreSQL server, which several computers can share. */
extern const SomnoBackend somno_postgres_backend;

G_END_DECLS
