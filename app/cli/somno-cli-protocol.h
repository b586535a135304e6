/* The options that settle a study's protocol. */

#pragma once

#include "app/cli/somno-cli.h"
#include "core/scoring/somno-protocol.h"

G_BEGIN_DECLS

/* Starts as { 0 }. */
typedef struct
{
  char *type;
  char *age;
  char *rules;
} SomnoCliProtocol;

// clang-format off
#define SOMNO_CLI_STUDY_TYPE_ENTRY(options, description)                                           \
  { "study-type", 0, 0, G_OPTION_ARG_STRING, &(options).type, description,                         \
    "psg|split|titration|hsat|mslt|mwt" }

#define SOMNO_CLI_PROTOCOL_ENTRIES(options)                                                        \
  SOMNO_CLI_STUDY_TYPE_ENTRY (options, N_ ("The type of study, which is otherwise inferred")),     \
  { "age", 0, 0, G_OPTION_ARG_STRING, &(options).age,                                              \
    N_ ("The patient’s age, in place of the recording’s"), N_ ("YEARS") },                         \
  { "rules", 0, 0, G_OPTION_ARG_STRING, &(options).rules,                                          \
    N_ ("The rules to score by, from 13 to 17 years"), "adult|child" }
// clang-format on

/* Sets in @choices what the options give, and leaves the rest. */
gboolean somno_cli_protocol_read (const SomnoCliProtocol *self, SomnoProtocolChoices *choices,
                                  GError **error);

void somno_cli_protocol_clear (SomnoCliProtocol *self);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (SomnoCliProtocol, somno_cli_protocol_clear)

G_END_DECLS
