#include "core/base/somno-property.h"

/* A property's id is the offset of its member, which is never 0. */
static void
get_field (GObject *object, guint offset, GValue *value, GParamSpec *spec)
{
  if (G_VALUE_HOLDS_OBJECT (value))
    g_value_set_object (value, G_STRUCT_MEMBER (gpointer, object, offset));
  else if (G_VALUE_HOLDS_BOXED (value))
    g_value_set_boxed (value, G_STRUCT_MEMBER (GStrv, object, offset));
  else if (G_VALUE_HOLDS_POINTER (value))
    g_value_set_pointer (value, G_STRUCT_MEMBER (gpointer, object, offset));
  else if (G_VALUE_HOLDS_BOOLEAN (value))
    g_value_set_boolean (value, G_STRUCT_MEMBER (gboolean, object, offset));
  else if (G_VALUE_HOLDS_UINT (value))
    g_value_set_uint (value, G_STRUCT_MEMBER (guint, object, offset));
  else
    g_value_set_int64 (value, G_STRUCT_MEMBER (gint64, object, offset));
}

static void
set_field (GObject *object, guint offset, const GValue *value, GParamSpec *spec)
{
  gpointer field = G_STRUCT_MEMBER_P (object, offset);
  g_auto (GValue) old = G_VALUE_INIT;

  get_field (object, offset, g_value_init (&old, spec->value_type), spec);
  if (g_param_values_cmp (spec, &old, value) == 0
      && !(G_VALUE_HOLDS_POINTER (value) && g_value_get_pointer (value) != NULL))
    return;

  if (G_VALUE_HOLDS_OBJECT (value))
    g_set_object ((GObject **) field, g_value_get_object (value));
  else if (G_VALUE_HOLDS_BOXED (value))
    {
      g_strfreev (*(GStrv *) field);
      *(GStrv *) field = g_value_dup_boxed (value);
    }
  else if (G_VALUE_HOLDS_POINTER (value))
    *(gpointer *) field = g_value_get_pointer (value);
  else if (G_VALUE_HOLDS_BOOLEAN (value))
    *(gboolean *) field = g_value_get_boolean (value);
  else if (G_VALUE_HOLDS_UINT (value))
    *(guint *) field = g_value_get_uint (value);
  else
    *(gint64 *) field = g_value_get_int64 (value);

  g_object_notify_by_pspec (object, spec);
}

static GParamSpec *
make_spec (const char *name, GType type, GParamFlags flags)
{
  if (type == G_TYPE_STRV)
    return g_param_spec_boxed (name, NULL, NULL, type, flags);
  if (type == G_TYPE_POINTER)
    return g_param_spec_pointer (name, NULL, NULL, flags);
  if (type == G_TYPE_BOOLEAN)
    return g_param_spec_boolean (name, NULL, NULL, FALSE, flags);
  if (type == G_TYPE_UINT)
    return g_param_spec_uint (name, NULL, NULL, 0, G_MAXUINT, 0, flags);
  if (type == G_TYPE_INT64)
    return g_param_spec_int64 (name, NULL, NULL, G_MININT64, G_MAXINT64, 0, flags);

  return g_param_spec_object (name, NULL, NULL, type, flags);
}

void
somno_class_add_field_property (GObjectClass *klass, const char *name, GType type,
                                GParamFlags flags, guint offset)
{
  klass->get_property = get_field;
  klass->set_property = set_field;
  g_object_class_install_property (
      klass, offset, make_spec (name, type, flags | G_PARAM_READWRITE | G_PARAM_EXPLICIT_NOTIFY));
}
