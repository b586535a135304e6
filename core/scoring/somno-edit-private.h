#pragma once

#include "core/scoring/somno-edit.h"

G_BEGIN_DECLS

/* Each records that a label of @scoring becomes @after, unless that is what it is already. */
void somno_edit_change_epoch (SomnoEdit *self, const SomnoScoring *scoring, guint index,
                              const SomnoEpoch *after);
void somno_edit_change_minute (SomnoEdit *self, const SomnoScoring *scoring, guint index,
                               const SomnoMinute *after);

/* Either side is %NULL when the event does not exist there. Both are copied. */
void somno_edit_change_event (SomnoEdit *self, const SomnoEvent *before, const SomnoEvent *after);

/* @epoch as it is once a person has given it @stage. */
SomnoEpoch somno_edit_decide_epoch (SomnoEpoch epoch, SomnoStage stage);

/* Records @after as a person's decision, which removes the marks that it takes the place of. */
void somno_edit_decide_event (SomnoEdit *edit, const SomnoScoring *scoring,
                              const SomnoEvent *before, SomnoEvent after, SomnoBulk bulk);

G_END_DECLS
