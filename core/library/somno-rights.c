#include "core/library/somno-rights.h"

#include <glib/gi18n.h>

static const char *const role_names[] = { "technologist", "clinician", "trainee", "administrator" };
static const char *const role_titles[] = { N_ ("Technologist"), N_ ("Clinician"), N_ ("Trainee"),
                                           N_ ("Administrator") };

static const struct
{
  SomnoAccountRoles holders;
  const char *refusal;
} rights[] = {
  [SOMNO_RIGHT_PRACTISE] = { SOMNO_ALL_ACCOUNT_ROLES, N_ ("Sign in to use this library.") },
  [SOMNO_RIGHT_READ] = { SOMNO_ALL_ACCOUNT_ROLES & ~SOMNO_ACCOUNT_TRAINEE,
                         N_ ("A trainee can practise, but cannot open or export studies.") },
  [SOMNO_RIGHT_SCORE] = { SOMNO_ACCOUNT_TECHNOLOGIST | SOMNO_ACCOUNT_CLINICIAN,
                          N_ ("Only a technologist or a clinician can add or change a study.") },
  [SOMNO_RIGHT_SIGN] = { SOMNO_ACCOUNT_CLINICIAN,
                         N_ ("Only a clinician can interpret, sign or amend a report.") },
  [SOMNO_RIGHT_SUPERVISE] = { SOMNO_ACCOUNT_CLINICIAN | SOMNO_ACCOUNT_ADMINISTRATOR,
                              N_ ("Only a clinician or an administrator can do this.") },
  [SOMNO_RIGHT_ADMINISTER] = { SOMNO_ACCOUNT_ADMINISTRATOR,
                               N_ ("Only an administrator can do this.") },
};

gboolean
somno_account_roles_allow (SomnoAccountRoles roles, SomnoRight right)
{
  return (roles & rights[right].holders) != 0;
}

const char *
somno_right_get_refusal (SomnoRight right)
{
  return _ (rights[right].refusal);
}

const char *
somno_account_role_get_title (SomnoAccountRoles role)
{
  return _ (role_titles[g_bit_nth_lsf (role, -1)]);
}

static char *
join_roles (SomnoAccountRoles roles, gboolean for_people)
{
  const char *words[SOMNO_N_ACCOUNT_ROLES + 1] = { for_people ? _ ("Closed") : "none" };
  guint n_words = 0;

  for (guint i = 0; i < SOMNO_N_ACCOUNT_ROLES; i++)
    if (roles & (1u << i))
      words[n_words++] = for_people ? _ (role_titles[i]) : role_names[i];

  return g_strjoinv (for_people ? ", " : ",", (char **) words);
}

char *
somno_account_roles_to_string (SomnoAccountRoles roles)
{
  return join_roles (roles, FALSE);
}

char *
somno_account_roles_describe (SomnoAccountRoles roles)
{
  return join_roles (roles, TRUE);
}

gboolean
somno_account_roles_from_string (const char *text, SomnoAccountRoles *roles)
{
  g_auto (GStrv) words = g_strsplit (text, ",", -1);

  *roles = 0;
  for (char **word = words; *word != NULL; word++)
    {
      guint i = 0;

      while (i < SOMNO_N_ACCOUNT_ROLES && !g_str_equal (*word, role_names[i]))
        i++;
      if (i == SOMNO_N_ACCOUNT_ROLES)
        return g_str_equal (text, "none");
      *roles |= 1u << i;
    }

  return *roles != 0;
}
