#pragma once

#include <glib.h>

G_BEGIN_DECLS

typedef enum
{
  SOMNO_SETTING_SHAPES_MODEL = 1 << 0, /* fine-tuning takes it over from the first model */
  SOMNO_SETTING_UNRECORDED = 1 << 1,   /* such as a path: it stays out of the model's file */
  SOMNO_SETTING_WHOLE = 1 << 2,        /* a number without a fraction */
} SomnoSettingFlags;

/* An option of a method. It becomes `--NAME VALUE` of `train` and `evaluate`. */
typedef struct
{
  const char *name;
  const char *fallback;    /* the value when none is given; NULL leaves it to the method */
  const char *description; /* marked with N_() */
  double min, max;         /* of a number; both 0 for text */
  const char *choices;     /* such as "none|oversample", or NULL */
  SomnoSettingFlags flags;
} SomnoSetting;

/* Values for a method's settings, each checked as it is set. */
typedef struct _SomnoSettings SomnoSettings;

/* @declared ends with a NULL name, outlives the result, and may be NULL itself. */
SomnoSettings *somno_settings_new (const SomnoSetting *declared);
SomnoSettings *somno_settings_copy (const SomnoSettings *self);
void somno_settings_free (SomnoSettings *self);

/* It is an error if there is no such setting, or @value does not suit it. */
gboolean somno_settings_set (SomnoSettings *self, const char *name, const char *value,
                             GError **error);

/* Whether @name was set, rather than left at its fallback. */
gboolean somno_settings_is_set (const SomnoSettings *self, const char *name);

/* The value or else the fallback; %NULL or NaN without either. */
const char *somno_settings_get_text (const SomnoSettings *self, const char *name);
double somno_settings_get_number (const SomnoSettings *self, const char *name);
double somno_settings_get_number_or (const SomnoSettings *self, const char *name, double fallback);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoSettings, somno_settings_free)

G_END_DECLS
