#include "core/exchange/somno-answers.h"

#include <glib/gi18n.h>
#include <string.h>

GArray *
somno_meanings_list (void)
{
  GArray *all = g_array_new (FALSE, FALSE, sizeof (SomnoMeaning));

  g_array_append_vals (all, &(SomnoMeaning){ SOMNO_MEANING_IGNORED }, 1);
  for (SomnoEventType type = 0; type < SOMNO_N_EVENT_TYPES; type++)
    {
      SomnoMeaning meaning = { SOMNO_MEANING_EVENT, .type = type };

      g_array_append_val (all, meaning);
      while (type == SOMNO_EVENT_HYPOPNEA && meaning.hypopnea_kind++ < SOMNO_HYPOPNEA_CENTRAL)
        g_array_append_val (all, meaning);
      while (type == SOMNO_EVENT_POSITION && ++meaning.position < SOMNO_N_POSITIONS)
        g_array_append_val (all, meaning);
    }

  for (SomnoStage stage = SOMNO_STAGE_UNSCORED; stage < SOMNO_N_STAGES; stage++)
    g_array_append_vals (all, &(SomnoMeaning){ SOMNO_MEANING_STAGE, stage }, 1);

  return all;
}

const char *
somno_meaning_to_string (const SomnoMeaning *meaning)
{
  if (meaning->kind == SOMNO_MEANING_IGNORED)
    return SOMNO_ANSWER_IGNORE;
  if (meaning->kind == SOMNO_MEANING_STAGE)
    return somno_stage_to_string (meaning->stage);
  if (meaning->position != SOMNO_POSITION_UNKNOWN)
    return somno_position_to_string (meaning->position);
  if (meaning->hypopnea_kind != SOMNO_HYPOPNEA_UNTYPED)
    return meaning->hypopnea_kind == SOMNO_HYPOPNEA_CENTRAL ? "central_hypopnea"
                                                            : "obstructive_hypopnea";

  return somno_event_type_to_string (meaning->type);
}

char *
somno_meaning_get_title (const SomnoMeaning *meaning)
{
  const SomnoEvent event = { .type = meaning->type, .hypopnea_kind = meaning->hypopnea_kind };

  if (meaning->kind == SOMNO_MEANING_IGNORED)
    return g_strdup (_ ("Left out"));
  if (meaning->kind == SOMNO_MEANING_STAGE)
    return meaning->stage == SOMNO_STAGE_UNSCORED
               ? g_strdup (_ ("Unscored"))
               : g_strdup_printf (_ ("Stage %s"), somno_stage_to_string (meaning->stage));
  if (meaning->position != SOMNO_POSITION_UNKNOWN)
    return g_strdup_printf (_ ("Position: %s"), somno_position_get_title (meaning->position));

  return g_strdup (somno_event_get_title (&event));
}

static gboolean
find_meaning (const char *type, SomnoMeaning *meaning)
{
  g_autoptr (GArray) all = somno_meanings_list ();

  for (guint i = 0; i < all->len; i++)
    {
      *meaning = g_array_index (all, SomnoMeaning, i);
      if (g_ascii_strcasecmp (type, somno_meaning_to_string (meaning)) == 0)
        return TRUE;
    }

  *meaning = (SomnoMeaning){ SOMNO_MEANING_STAGE };
  return somno_vocabulary_find_stage (type, FALSE, &meaning->stage);
}

gboolean
somno_answer_parse (const char *answer, char **name, SomnoMeaning *meaning, GError **error)
{
  g_autofree char *copy = g_utf8_make_valid (answer, -1);
  char *type = strrchr (copy, '=');

  if (type != NULL)
    *type++ = '\0';

  if (type == NULL || *g_strstrip (copy) == '\0' || !find_meaning (g_strstrip (type), meaning))
    {
      g_autofree char *quoted = g_utf8_make_valid (answer, -1);

      g_set_error (error, G_OPTION_ERROR, G_OPTION_ERROR_BAD_VALUE,
                   _ ("“%s” is not NAME=TYPE, where TYPE is an event type such as hypopnea or "
                      "obstructive_apnea, a stage such as N2, or ignore"),
                   quoted);
      return FALSE;
    }

  if (name != NULL)
    *name = g_steal_pointer (&copy);
  return TRUE;
}

char *
somno_answer_make_key (const char *name)
{
  g_autofree char *composed = g_utf8_normalize (name, -1, G_NORMALIZE_DEFAULT_COMPOSE);

  return g_strstrip (g_utf8_casefold (composed != NULL ? composed : "", -1));
}

gboolean
somno_answers_have (const char *const *answers, const char *name)
{
  g_autofree char *wanted = somno_answer_make_key (name);

  for (; answers != NULL && *answers != NULL; answers++)
    {
      const char *sign = strrchr (*answers, '=');
      g_autofree char *other = g_strndup (*answers, sign != NULL ? (gsize) (sign - *answers) : 0);
      g_autofree char *key = somno_answer_make_key (other);

      if (g_str_equal (key, wanted))
        return TRUE;
    }

  return FALSE;
}
