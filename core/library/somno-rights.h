/* What the people of a lab with accounts may do. */

#pragma once

#include <glib.h>

G_BEGIN_DECLS

/* An account has any number of these, and is closed without one. The values are stored. */
typedef enum
{
  SOMNO_ACCOUNT_TECHNOLOGIST = 1 << 0,
  SOMNO_ACCOUNT_CLINICIAN = 1 << 1,
  SOMNO_ACCOUNT_TRAINEE = 1 << 2,
  SOMNO_ACCOUNT_ADMINISTRATOR = 1 << 3,
} SomnoAccountRoles;

#define SOMNO_N_ACCOUNT_ROLES 4
#define SOMNO_ALL_ACCOUNT_ROLES ((1 << SOMNO_N_ACCOUNT_ROLES) - 1)

typedef enum
{
  SOMNO_RIGHT_PRACTISE,
  SOMNO_RIGHT_READ, /* patients' studies, and to assign, export and send them */
  SOMNO_RIGHT_SCORE,
  SOMNO_RIGHT_SIGN, /* and to interpret and amend */
  SOMNO_RIGHT_SUPERVISE,
  SOMNO_RIGHT_ADMINISTER,
} SomnoRight;

gboolean somno_account_roles_allow (SomnoAccountRoles roles, SomnoRight right);

/* Returns: the translated sentence for someone who lacks @right */
const char *somno_right_get_refusal (SomnoRight right);

/* Of a single role; translated. */
const char *somno_account_role_get_title (SomnoAccountRoles role);

/* Returns: (transfer full): a list such as "clinician,administrator", or "none" */
char *somno_account_roles_to_string (SomnoAccountRoles roles);
gboolean somno_account_roles_from_string (const char *text, SomnoAccountRoles *roles);

/* Returns: (transfer full): likewise for people to read */
char *somno_account_roles_describe (SomnoAccountRoles roles);

G_END_DECLS
