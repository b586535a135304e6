#include "core/learn/somno-safetensors.h"

#include <glib/gi18n.h>
#include <json-glib/json-glib.h>

#include "core/base/somno-input.h"
#include "core/base/somno-json.h"
#include "core/base/somno-output.h"

#define METADATA_KEY "__metadata__"
#define LENGTH_BYTES 8
#define MAX_HEADER_DEPTH 3

/* The format is little-endian, and values are copied as they are. */
G_STATIC_ASSERT (G_BYTE_ORDER == G_LITTLE_ENDIAN);

struct _SomnoSafetensors
{
  char *name;
  GHashTable *metadata;
  GHashTable *arrays;
};

static const struct
{
  const char *name;
  gsize size;
} types[] = {
  [SOMNO_ARRAY_F32] = { "F32", 4 },
  [SOMNO_ARRAY_F64] = { "F64", 8 },
  [SOMNO_ARRAY_I8] = { "I8", 1 },
  [SOMNO_ARRAY_U8] = { "U8", 1 },
};

G_DEFINE_QUARK (somno_safetensors_error, somno_safetensors_error)

static gsize
array_bytes (const SomnoArray *array)
{
  return array->n_values * types[array->type].size;
}

SomnoSafetensors *
somno_safetensors_new (void)
{
  SomnoSafetensors *self = g_new0 (SomnoSafetensors, 1);

  self->name = g_strdup ("");
  self->metadata = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, g_free);
  self->arrays = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, g_free);
  return self;
}

void
somno_safetensors_free (SomnoSafetensors *self)
{
  if (self == NULL)
    return;

  g_hash_table_unref (self->arrays);
  g_hash_table_unref (self->metadata);
  g_free (self->name);
  g_free (self);
}

const char *
somno_safetensors_get_name (const SomnoSafetensors *self)
{
  return self->name;
}

const char *
somno_safetensors_get_metadata (const SomnoSafetensors *self, const char *key)
{
  return g_hash_table_lookup (self->metadata, key);
}

void
somno_safetensors_set_metadata (SomnoSafetensors *self, const char *key, const char *value)
{
  if (value == NULL)
    g_hash_table_remove (self->metadata, key);
  else
    g_hash_table_replace (self->metadata, g_strdup (key), g_utf8_make_valid (value, -1));
}

const SomnoArray *
somno_safetensors_lookup (const SomnoSafetensors *self, const char *name)
{
  return g_hash_table_lookup (self->arrays, name);
}

const SomnoArray *
somno_safetensors_require (const SomnoSafetensors *self, const char *name, SomnoArrayType type,
                           guint n_dims, GError **error)
{
  const SomnoArray *array = somno_safetensors_lookup (self, name);

  if (array != NULL && array->type == type && array->n_dims == n_dims)
    return array;

  g_set_error (error, SOMNO_SAFETENSORS_ERROR, SOMNO_SAFETENSORS_ERROR_MISMATCH,
               array == NULL ? _ ("“%s” lacks the array “%s”.")
                             : _ ("In “%s”, the array “%s” has the wrong type or shape."),
               self->name, name);
  return NULL;
}

void
somno_safetensors_add (SomnoSafetensors *self, const char *name, SomnoArrayType type, guint n_dims,
                       const gsize *dims, gconstpointer data)
{
  SomnoArray header = { .type = type, .n_dims = n_dims, .n_values = 1 };
  SomnoArray *array;

  g_return_if_fail (n_dims <= SOMNO_ARRAY_MAX_DIMS);

  for (guint i = 0; i < n_dims; i++)
    {
      header.dims[i] = dims[i];
      header.n_values *= dims[i];
    }

  array = g_malloc (sizeof header + array_bytes (&header));
  *array = header;
  array->data = array + 1;
  if (header.n_values > 0)
    memcpy (array + 1, data, array_bytes (&header));
  g_hash_table_replace (self->arrays, g_strdup (name), array);
}

static gboolean
fail_damaged (const SomnoSafetensors *self, GError **error)
{
  g_set_error (error, SOMNO_SAFETENSORS_ERROR, SOMNO_SAFETENSORS_ERROR_DAMAGED,
               _ ("“%s” is damaged or is not a safetensors file: its header cannot be read."),
               self->name);
  return FALSE;
}

static gboolean
check_size (const char *name, guint64 size, GError **error)
{
  g_autofree char *limit = NULL;

  if (size <= SOMNO_SAFETENSORS_MAX_BYTES)
    return TRUE;

  limit = g_format_size_full (SOMNO_SAFETENSORS_MAX_BYTES, G_FORMAT_SIZE_IEC_UNITS);
  g_set_error (error, SOMNO_SAFETENSORS_ERROR, SOMNO_SAFETENSORS_ERROR_TOO_LARGE,
               _ ("“%s” is larger than the %s that a model or table may have."), name, limit);
  return FALSE;
}

/* JSON-GLib recurses without a limit, and takes comments and other quotes in which brackets could
 * hide from this count. It also takes a second value, and leaks the first. So only one plain,
 * shallow object is let through to it. */
static gboolean
is_shallow_json (const char *text, gsize length)
{
  gboolean in_string = FALSE;
  int depth = 0;

  for (gsize i = 0; i < length; i++)
    {
      if (i > 0 && depth == 0 && !g_ascii_isspace (text[i]))
        return FALSE;

      if (text[i] == '"')
        in_string = !in_string;
      else if (in_string)
        i += text[i] == '\\';
      else if (text[i] == '{' || text[i] == '[')
        depth++;
      else if (text[i] == '}' || text[i] == ']')
        depth--;
      else if (!g_ascii_isalnum (text[i]) && strchr (" \t\r\n,:", text[i]) == NULL)
        return FALSE;

      if (depth < 0 || depth > MAX_HEADER_DEPTH)
        return FALSE;
    }

  return length > 0 && text[0] == '{' && depth == 0 && !in_string;
}

static const char *
node_string (JsonNode *node)
{
  if (node == NULL || json_node_get_value_type (node) != G_TYPE_STRING)
    return NULL;

  return json_node_get_string (node);
}

/* Returns how many sizes @node lists, or -1 unless it is a list of at most @max of them. */
static int
read_sizes (JsonNode *node, gsize *sizes, guint max)
{
  JsonArray *list =
      node != NULL && JSON_NODE_HOLDS_ARRAY (node) ? json_node_get_array (node) : NULL;

  if (list == NULL || json_array_get_length (list) > max)
    return -1;

  for (guint i = 0; i < json_array_get_length (list); i++)
    {
      JsonNode *element = json_array_get_element (list, i);

      if (json_node_get_value_type (element) != G_TYPE_INT64
          || (guint64) json_node_get_int (element) > SOMNO_SAFETENSORS_MAX_BYTES)
        return -1;
      sizes[i] = json_node_get_int (element);
    }

  return json_array_get_length (list);
}

static gboolean
read_metadata (SomnoSafetensors *self, JsonObject *object, GError **error)
{
  JsonObjectIter iter;
  const char *key;
  JsonNode *node;

  json_object_iter_init (&iter, object);
  while (json_object_iter_next (&iter, &key, &node))
    {
      if (node_string (node) == NULL)
        return fail_damaged (self, error);
      somno_safetensors_set_metadata (self, key, node_string (node));
    }

  return TRUE;
}

typedef struct
{
  const guint8 *data;
  gsize size;
  gsize claimed; /* arrays that overlap could otherwise claim far more memory than the file has */
} Body;

static gboolean
read_array (SomnoSafetensors *self, const char *name, JsonObject *object, Body *body,
            GError **error)
{
  const char *type_name = node_string (json_object_get_member (object, "dtype"));
  gsize dims[SOMNO_ARRAY_MAX_DIMS], offsets[2], size;
  int n_dims = read_sizes (json_object_get_member (object, "shape"), dims, G_N_ELEMENTS (dims));
  guint type = 0;

  if (type_name == NULL || n_dims < 0 || !g_utf8_validate (name, -1, NULL)
      || read_sizes (json_object_get_member (object, "data_offsets"), offsets, 2) != 2)
    return fail_damaged (self, error);

  while (type < G_N_ELEMENTS (types) && !g_str_equal (types[type].name, type_name))
    type++;
  if (type == G_N_ELEMENTS (types))
    {
      g_set_error (error, SOMNO_SAFETENSORS_ERROR, SOMNO_SAFETENSORS_ERROR_MISMATCH,
                   _ ("In “%s”, the array “%s” is not of type F32, F64, I8 or U8."), self->name,
                   name);
      return FALSE;
    }

  size = types[type].size;
  for (int i = 0; i < n_dims; i++)
    if (!g_size_checked_mul (&size, size, dims[i]))
      return fail_damaged (self, error);
  if (offsets[1] < offsets[0] || offsets[1] - offsets[0] != size)
    return fail_damaged (self, error);

  body->claimed += size;
  if (offsets[1] > body->size || body->claimed > body->size)
    {
      g_set_error (error, SOMNO_SAFETENSORS_ERROR, SOMNO_SAFETENSORS_ERROR_DAMAGED,
                   _ ("“%s” is damaged: it ends before the array “%s” does."), self->name, name);
      return FALSE;
    }

  somno_safetensors_add (self, name, type, n_dims, dims, body->data + offsets[0]);
  return TRUE;
}

static gboolean
parse (SomnoSafetensors *self, const guint8 *data, gsize size, GError **error)
{
  g_autoptr (JsonParser) parser = json_parser_new ();
  const char *header, *key;
  guint64 header_size;
  JsonObjectIter iter;
  JsonNode *node;
  Body body;

  if (size < LENGTH_BYTES)
    return fail_damaged (self, error);

  memcpy (&header_size, data, LENGTH_BYTES);
  header = (const char *) data + LENGTH_BYTES;
  if (header_size > MIN (size - LENGTH_BYTES, SOMNO_SAFETENSORS_MAX_HEADER_BYTES)
      || !g_utf8_validate_len (header, header_size, NULL) || !is_shallow_json (header, header_size)
      || !json_parser_load_from_data (parser, header, header_size, NULL))
    return fail_damaged (self, error);

  node = json_parser_get_root (parser);
  if (node == NULL || !JSON_NODE_HOLDS_OBJECT (node))
    return fail_damaged (self, error);

  body = (Body){ data + LENGTH_BYTES + header_size, size - LENGTH_BYTES - header_size, 0 };
  json_object_iter_init (&iter, json_node_get_object (node));
  while (json_object_iter_next (&iter, &key, &node))
    {
      if (!JSON_NODE_HOLDS_OBJECT (node))
        return fail_damaged (self, error);
      if (g_str_equal (key, METADATA_KEY)
              ? !read_metadata (self, json_node_get_object (node), error)
              : !read_array (self, key, json_node_get_object (node), &body, error))
        return FALSE;
    }

  return TRUE;
}

SomnoSafetensors *
somno_safetensors_new_from_bytes (GBytes *bytes, const char *name, GError **error)
{
  g_autoptr (SomnoSafetensors) self = somno_safetensors_new ();
  gsize size;
  const guint8 *data = g_bytes_get_data (bytes, &size);

  g_free (self->name);
  self->name = g_filename_display_name (name);
  if (!check_size (self->name, size, error) || !parse (self, data, size, error))
    return NULL;

  return g_steal_pointer (&self);
}

SomnoSafetensors *
somno_safetensors_load (const char *path, GError **error)
{
  g_autoptr (GFile) file = g_file_new_for_path (path);
  g_autoptr (GBytes) bytes = NULL;
  g_autoptr (GFileInfo) info = g_file_query_info (file, "standard::size,standard::type",
                                                  G_FILE_QUERY_INFO_NONE, NULL, error);

  if (info == NULL || !check_size (path, g_file_info_get_size (info), error))
    return NULL;

  if (g_file_info_get_file_type (info) != G_FILE_TYPE_REGULAR)
    {
      g_set_error (error, G_IO_ERROR, G_IO_ERROR_NOT_REGULAR_FILE, _ ("“%s” is not a file."), path);
      return NULL;
    }

  somno_inputs_remember (path);
  bytes = g_file_load_bytes (file, NULL, NULL, error);
  return bytes != NULL ? somno_safetensors_new_from_bytes (bytes, path, error) : NULL;
}

/* Wider types first, so that every array is aligned for readers that map the file. */
static int
compare_arrays (gconstpointer a, gconstpointer b, gpointer arrays)
{
  const SomnoArray *first = g_hash_table_lookup (arrays, a);
  const SomnoArray *second = g_hash_table_lookup (arrays, b);
  int order = (int) types[second->type].size - (int) types[first->type].size;

  return order != 0 ? order : strcmp (a, b);
}

static void
add_sizes (JsonBuilder *builder, const char *key, const gsize *sizes, guint n_sizes)
{
  somno_json_begin_array (builder, key);
  for (guint i = 0; i < n_sizes; i++)
    json_builder_add_int_value (builder, sizes[i]);
  json_builder_end_array (builder);
}

static char *
build_header (const SomnoSafetensors *self, GList *names)
{
  g_autoptr (GList) keys =
      g_list_sort (g_hash_table_get_keys (self->metadata), (GCompareFunc) strcmp);
  g_autoptr (JsonBuilder) builder = json_builder_new ();
  g_autoptr (JsonNode) root = NULL;
  gsize offset = 0;

  json_builder_begin_object (builder);
  somno_json_begin_object (builder, METADATA_KEY);
  for (GList *l = keys; l != NULL; l = l->next)
    somno_json_add_string (builder, l->data, g_hash_table_lookup (self->metadata, l->data));
  json_builder_end_object (builder);

  for (GList *l = names; l != NULL; l = l->next)
    {
      const SomnoArray *array = somno_safetensors_lookup (self, l->data);

      somno_json_begin_object (builder, l->data);
      somno_json_add_string (builder, "dtype", types[array->type].name);
      add_sizes (builder, "shape", array->dims, array->n_dims);
      add_sizes (builder, "data_offsets", (gsize[]){ offset, offset + array_bytes (array) }, 2);
      json_builder_end_object (builder);
      offset += array_bytes (array);
    }

  json_builder_end_object (builder);
  root = json_builder_get_root (builder);
  return json_to_string (root, FALSE);
}

GBytes *
somno_safetensors_to_bytes (const SomnoSafetensors *self)
{
  g_autoptr (GList) names =
      g_list_sort_with_data (g_hash_table_get_keys (self->arrays), compare_arrays, self->arrays);
  g_autofree char *header = build_header (self, names);
  guint64 header_size = (strlen (header) + 7) / 8 * 8;
  GString *out = g_string_new_len ((const char *) &header_size, LENGTH_BYTES);

  g_string_append (out, header);
  while (out->len < LENGTH_BYTES + header_size)
    g_string_append_c (out, ' ');

  for (GList *l = names; l != NULL; l = l->next)
    {
      const SomnoArray *array = somno_safetensors_lookup (self, l->data);

      g_string_append_len (out, array->data, array_bytes (array));
    }

  return g_string_free_to_bytes (out);
}

gboolean
somno_safetensors_save (const SomnoSafetensors *self, const char *path, GError **error)
{
  g_autoptr (GBytes) bytes = somno_safetensors_to_bytes (self);
  gsize size = g_bytes_get_size (bytes);

  return check_size (path, size, error)
         && somno_output_save (path, g_bytes_get_data (bytes, NULL), size, error);
}
