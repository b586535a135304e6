/* Precompiled when b_pch is on. Each source still includes what it uses, which ./dev lint checks.
 */

#include <adwaita.h>
#include <glib/gi18n.h>
#include <json-glib/json-glib.h>
