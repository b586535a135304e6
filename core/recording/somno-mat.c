/* A MAT file has no fixed layout. This reads the usual ones: a matrix with a list of labels, or a
 * vector for each channel, with the rate beside them, at the top or inside one structure. Its
 * variables are compressed, so the whole recording is held in memory. */

#include "core/recording/somno-mat.h"

#include "core/base/somno-parse.h"

#include <glib/gi18n.h>
#include <matio.h>
#include <string.h>

#define MAX_MB 2048
#define MAX_VARIABLES 4096
#define MAX_LABEL_LETTERS 80
#define MIN_SAMPLES 16

#define RATE_NAMES "fs|sf|srate|sfreq|fsample|rate|samplingrate|samplerate|samplingfrequency"
#define LABEL_NAMES "label|labels|channels|chnames|channelnames|channellabels|chanlocs"
#define UNIT_NAMES "unit|units"
#define NOT_SIGNAL_NAMES "t|time|times|hypno*|stage*|ica*"

/* Neither matio's log nor HDF5 below it is safe for two threads. */
static GMutex library_lock;

typedef struct
{
  SomnoSource *source;
  GPtrArray *variables; /* those at the top, and the fields of structures there */
  GPtrArray *samples;   /* a GArray of float for each signal */
} Loader;

gboolean
somno_mat_recognise (const char *head, gsize size)
{
  return g_str_has_prefix (head, "MATLAB ");
}

static gboolean
read_samples (gpointer reader, guint signal, gint64 first, gsize n_samples, SomnoScale scale,
              float *values, GError **error)
{
  const GArray *samples = ((GPtrArray *) reader)->pdata[signal];

  for (gsize i = 0, at = first; i < n_samples; i++, at++)
    values[i] = at < samples->len
                    ? (float) (scale.gain * g_array_index (samples, float, at) + scale.offset)
                    : NAN;

  return TRUE;
}

/* As a double, which cannot overflow. */
static double
count_elements (const matvar_t *variable)
{
  double n_elements = variable->dims != NULL;

  for (int i = 0; variable->dims != NULL && i < variable->rank; i++)
    n_elements *= (double) variable->dims[i];

  return n_elements;
}

static gboolean
is_loaded (const matvar_t *variable)
{
  return variable != NULL && variable->rank == 2 && variable->data != NULL && !variable->isComplex
         && count_elements (variable) > 0 && Mat_SizeOf (variable->data_type) > 0
         && count_elements (variable) * (double) Mat_SizeOf (variable->data_type)
                <= (double) variable->nbytes;
}

static gboolean
is_numeric (const matvar_t *variable)
{
  return is_loaded (variable) && variable->class_type >= MAT_C_DOUBLE
         && variable->class_type <= MAT_C_UINT64;
}

static double
get_number (const matvar_t *variable, gsize index)
{
  switch (variable->data_type)
    {
    case MAT_T_DOUBLE:
      return ((const double *) variable->data)[index];
    case MAT_T_SINGLE:
      return ((const float *) variable->data)[index];
    case MAT_T_INT64:
      return (double) ((const gint64 *) variable->data)[index];
    case MAT_T_INT32:
      return ((const gint32 *) variable->data)[index];
    case MAT_T_UINT32:
      return ((const guint32 *) variable->data)[index];
    case MAT_T_INT16:
      return ((const gint16 *) variable->data)[index];
    case MAT_T_UINT16:
    case MAT_T_UTF16:
      return ((const guint16 *) variable->data)[index];
    case MAT_T_INT8:
      return ((const gint8 *) variable->data)[index];
    case MAT_T_UINT8:
      return ((const guint8 *) variable->data)[index];
    default:
      return NAN;
    }
}

/* One row of a matrix of letters, which is stored column by column. */
static char *
get_row_text (const matvar_t *variable, gsize row)
{
  g_autoptr (GString) text = g_string_new (NULL);
  g_autofree char *utf8 = NULL;
  glong n_letters;

  if (variable == NULL || variable->class_type != MAT_C_CHAR || variable->rank != 2
      || variable->data == NULL || row >= variable->dims[0])
    return NULL;

  if (variable->data_type == MAT_T_UTF8)
    utf8 = g_utf8_make_valid (variable->data, (gssize) variable->nbytes);
  else if (!is_loaded (variable))
    return NULL;

  n_letters = utf8 != NULL ? g_utf8_strlen (utf8, -1) : (glong) count_elements (variable);
  for (gsize i = 0, at = row; i < MAX_LABEL_LETTERS && at < (gsize) n_letters;
       i++, at += variable->dims[0])
    {
      double letter = utf8 != NULL ? g_utf8_get_char (g_utf8_offset_to_pointer (utf8, (glong) at))
                                   : get_number (variable, at);

      if (letter >= ' ' && letter <= G_MAXUINT16 && g_unichar_validate ((gunichar) letter))
        g_string_append_unichar (text, (gunichar) letter);
    }

  return g_strdup (g_strstrip (text->str));
}

/* From a cell array, a matrix of letters, or EEGLAB's array of structures. */
static char *
get_text (matvar_t *list, gsize index)
{
  if (list == NULL || list->class_type == MAT_C_CHAR)
    return get_row_text (list, index);
  if (list->data == NULL || (double) index >= count_elements (list))
    return NULL;
  if (list->class_type == MAT_C_STRUCT)
    return get_row_text (Mat_VarGetStructFieldByName (list, "labels", index), 0);

  return list->class_type == MAT_C_CELL ? get_row_text (Mat_VarGetCell (list, (int) index), 0)
                                        : NULL;
}

static gboolean
is_named (const matvar_t *variable, const char *names)
{
  g_autofree char *valid = g_utf8_make_valid (variable->name, -1);
  g_autofree char *folded = somno_parse_fold (valid);
  g_autoptr (GString) joined = g_string_new (folded);

  g_string_replace (joined, " ", "", 0);
  return somno_parse_has_word (joined->str, names);
}

static matvar_t *
find_variable (const Loader *self, const char *names)
{
  for (guint i = 0; i < self->variables->len; i++)
    if (is_named (self->variables->pdata[i], names))
      return self->variables->pdata[i];

  return NULL;
}

/* A variable X may have its own rate in X_fs. */
static double
find_rate (const Loader *self, const matvar_t *signals)
{
  g_autofree char *own_name = g_strconcat (signals->name, "_fs", NULL);
  const matvar_t *rate = find_variable (self, RATE_NAMES);

  for (guint i = 0; i < self->variables->len; i++)
    if (g_ascii_strcasecmp (((matvar_t *) self->variables->pdata[i])->name, own_name) == 0)
      rate = self->variables->pdata[i];

  if (!is_numeric (rate))
    return NAN;

  for (gsize i = 1; (double) i < count_elements (rate); i++)
    if (get_number (rate, i) != get_number (rate, 0))
      return NAN;

  return get_number (rate, 0);
}

/* The longer side of the matrix is time. */
static void
add_signal (const Loader *self, const matvar_t *matrix, gsize index, double rate_hz)
{
  gboolean in_rows = matrix->dims[0] < matrix->dims[1];
  gsize n_samples = matrix->dims[in_rows];
  gboolean is_vector = matrix->dims[!in_rows] == 1;
  gboolean is_anonymous = !is_vector || is_named (matrix, "data|signal|signals|val|x");
  matvar_t *units = find_variable (self, UNIT_NAMES);
  GArray *samples = g_array_sized_new (FALSE, FALSE, sizeof (float), (guint) n_samples);
  SomnoSignal signal = { NULL, NULL, rate_hz, { 1, 0 }, NAN, NAN, TRUE };
  g_autofree char *name = g_utf8_make_valid (matrix->name, -1);

  g_array_set_size (samples, (guint) n_samples);
  for (gsize i = 0; i < n_samples; i++)
    {
      double value =
          get_number (matrix, in_rows ? i * matrix->dims[0] + index : index * n_samples + i);

      g_array_index (samples, float, i) = fabs (value) < 1e20 ? (float) value : NAN;
    }

  if (is_anonymous)
    signal.label = get_text (find_variable (self, LABEL_NAMES), index);
  if (signal.label == NULL)
    signal.label = is_vector ? g_strdup (name) : g_strdup_printf ("%s %zu", name, index + 1);

  if (is_anonymous)
    signal.unit = get_text (units, index);
  if (signal.unit == NULL && units != NULL && units->class_type == MAT_C_CHAR
      && units->dims[0] == 1)
    signal.unit = get_text (units, 0);
  if (signal.unit == NULL)
    signal.unit = g_strdup ("");

  g_array_append_val (self->source->signals, signal);
  g_ptr_array_add (self->samples, samples);
}

static gboolean
add_signals (const Loader *self, GError **error)
{
  const SomnoInput *input = self->source->input;
  double length_s = 0;

  for (guint i = 0; i < self->variables->len; i++)
    {
      const matvar_t *matrix = self->variables->pdata[i];
      gsize n_samples = is_numeric (matrix) ? MAX (matrix->dims[0], matrix->dims[1]) : 0;
      gsize n_channels = n_samples > 0 ? MIN (matrix->dims[0], matrix->dims[1]) : 0;
      double rate_hz;

      if (n_samples < MIN_SAMPLES || is_named (matrix, RATE_NAMES "|" NOT_SIGNAL_NAMES))
        continue;

      rate_hz = find_rate (self, matrix);
      if (!(rate_hz > 0))
        return somno_input_fail (input, error,
                                 _ ("It gives no sampling rate. Save one as the variable “fs”"));
      if (self->samples->len + n_channels > SOMNO_MAX_CHANNELS)
        return somno_input_fail (input, error, _ ("It has more channels than the limit of %d"),
                                 SOMNO_MAX_CHANNELS);

      for (gsize channel = 0; channel < n_channels; channel++)
        add_signal (self, matrix, channel, rate_hz);
      length_s = MAX (length_s, (double) n_samples / rate_hz);
    }

  if (self->samples->len == 0)
    return somno_input_fail (input, error, _ ("It holds no matrix or vector of samples"));

  for (guint i = 0; i < self->samples->len; i++)
    if (((GArray *) self->samples->pdata[i])->len
            / somno_source_get_signal (self->source, i)->rate_hz
        < length_s - 1)
      somno_warn (self->source->warnings,
                  _ ("Channel “%s” ends before the others. Check its sampling rate."),
                  somno_source_get_signal (self->source, i)->label);

  return somno_source_set_length (self->source, length_s, error);
}

static gsize
count_children (const matvar_t *variable)
{
  gboolean is_container =
      variable->class_type == MAT_C_STRUCT || variable->class_type == MAT_C_CELL;

  return is_container && variable->data != NULL ? variable->nbytes / sizeof (matvar_t *) : 0;
}

/* What it would take as doubles, going by its description alone. */
static double
estimate_mb (const matvar_t *variable)
{
  double size_mb = count_elements (variable) * sizeof (double) / (1 << 20);

  for (gsize i = 0; i < count_children (variable); i++)
    if (((matvar_t **) variable->data)[i] != NULL)
      size_mb += estimate_mb (((matvar_t **) variable->data)[i]);

  return size_mb;
}

static gboolean
check_size (mat_t *file, const SomnoInput *input, GError **error)
{
  double size_mb = 0;
  guint n_variables = 0;

  for (matvar_t *variable; (variable = Mat_VarReadNextInfo (file)) != NULL;)
    {
      size_mb += estimate_mb (variable);
      Mat_VarFree (variable);
      if (size_mb > MAX_MB || ++n_variables > MAX_VARIABLES)
        return somno_input_fail (input, error,
                                 _ ("It is past the limit of %d MB or %d variables for a MAT file. "
                                    "Save it as EDF"),
                                 MAX_MB, MAX_VARIABLES);
    }

  Mat_Rewind (file);
  return TRUE;
}

static void
list_variable (GPtrArray *variables, matvar_t *variable)
{
  if (variable != NULL && variable->name != NULL && variable->dims != NULL
      && variables->len < MAX_VARIABLES)
    g_ptr_array_add (variables, variable);
}

static void
ignore_log (int level, char *message)
{
}

gboolean
somno_mat_open (SomnoSource *source, GError **error)
{
  static const SomnoSourceFuncs funcs = { read_samples, NULL, (GDestroyNotify) g_ptr_array_unref,
                                          TRUE };
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&library_lock);
  g_autoptr (GPtrArray) owned = g_ptr_array_new_with_free_func ((GDestroyNotify) Mat_VarFree);
  g_autoptr (GPtrArray) variables = g_ptr_array_new ();
  Loader loader = { source, variables,
                    g_ptr_array_new_with_free_func ((GDestroyNotify) g_array_unref) };
  gboolean fits;
  mat_t *file;

  source->format = "MAT";
  source->funcs = &funcs;
  source->reader = loader.samples;

  Mat_LogInitFunc ("somnoscore", ignore_log);
  file = Mat_Open (source->path, MAT_ACC_RDONLY);
  if (file == NULL)
    return somno_input_fail (source->input, error, _ ("The MAT file is damaged"));

  fits = check_size (file, source->input, error);
  for (matvar_t *variable; fits && (variable = Mat_VarReadNext (file)) != NULL;)
    {
      g_ptr_array_add (owned, variable);
      list_variable (variables, variable);
      if (variable->class_type == MAT_C_STRUCT && count_elements (variable) == 1)
        for (gsize i = 0; i < count_children (variable); i++)
          list_variable (variables, ((matvar_t **) variable->data)[i]);
    }

  Mat_Close (file);
  return fits && add_signals (&loader, error);
}
