/* matio brings HDF5 and some thirty more libraries, which take a third of a command's start-up. So
 * it is not linked, but loaded when the first MAT file is opened. */

#pragma once

#include <glib.h>
#include <matio.h>

G_BEGIN_DECLS

typedef struct
{
  typeof (Mat_Close) *close;
  typeof (Mat_LogInitFunc) *log_init_func;
  typeof (Mat_Open) *open;
  typeof (Mat_Rewind) *rewind;
  typeof (Mat_SizeOf) *size_of;
  typeof (Mat_VarFree) *var_free;
  typeof (Mat_VarGetCell) *var_get_cell;
  typeof (Mat_VarGetStructFieldByName) *var_get_struct_field_by_name;
  typeof (Mat_VarReadNext) *var_read_next;
  typeof (Mat_VarReadNextInfo) *var_read_next_info;
} SomnoMatio;

/* Returns: (nullable): matio's functions; %NULL when it is not installed */
const SomnoMatio *somno_matio_get (void);

G_END_DECLS
