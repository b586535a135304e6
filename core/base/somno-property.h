#pragma once

#include <glib-object.h>

G_BEGIN_DECLS

/**
 * SOMNO_FIELD_PROPERTY:
 * @member: of the instance; it names the property, with hyphens for underscores
 * @type: an object type, %G_TYPE_STRV, %G_TYPE_POINTER, %G_TYPE_BOOLEAN, %G_TYPE_UINT (which also
 *   suits a plain enum) or %G_TYPE_INT64
 * @flags: such as %G_PARAM_CONSTRUCT_ONLY, or 0
 *
 * Installs a property that is no more than a member, for a class that has no other kind. Setting
 * it notifies when the value differs, and for any pointer, whose contents may have changed. The
 * class releases an object or strings when it is disposed.
 */
#define SOMNO_FIELD_PROPERTY(klass, TypeName, member, type, flags)                                 \
  somno_class_add_field_property (G_OBJECT_CLASS (klass), #member, type, flags,                    \
                                  G_STRUCT_OFFSET (TypeName, member))

void somno_class_add_field_property (GObjectClass *klass, const char *name, GType type,
                                     GParamFlags flags, guint offset);

G_END_DECLS
