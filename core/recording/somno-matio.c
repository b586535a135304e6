#include "core/recording/somno-matio.h"

#include <gmodule.h>

#include "core/matio-config.h"

static gpointer
load (gpointer functions)
{
  GModule *module = g_module_open (SOMNO_MATIO_SONAME, G_MODULE_BIND_LAZY | G_MODULE_BIND_LOCAL);
  SomnoMatio *self = functions;
  const struct
  {
    const char *name;
    gpointer place;
  } symbols[] = {
    { "Mat_Close", &self->close },
    { "Mat_LogInitFunc", &self->log_init_func },
    { "Mat_Open", &self->open },
    { "Mat_Rewind", &self->rewind },
    { "Mat_SizeOf", &self->size_of },
    { "Mat_VarFree", &self->var_free },
    { "Mat_VarGetCell", &self->var_get_cell },
    { "Mat_VarGetStructFieldByName", &self->var_get_struct_field_by_name },
    { "Mat_VarReadNext", &self->var_read_next },
    { "Mat_VarReadNextInfo", &self->var_read_next_info },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (symbols); i++)
    if (module == NULL || !g_module_symbol (module, symbols[i].name, symbols[i].place))
      return NULL;

  return self;
}

const SomnoMatio *
somno_matio_get (void)
{
  static GOnce once = G_ONCE_INIT;
  static SomnoMatio functions;

  return g_once (&once, load, &functions);
}
