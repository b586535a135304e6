#pragma once

#include "core/demo/somno-demo-buffer.h"

G_BEGIN_DECLS

/* Each of these draws what starts in the buffer's present epoch, and is called for every epoch in
 * turn. */

/* The ongoing EEG, under all the waves that have names. */
typedef struct _SomnoDemoBackground SomnoDemoBackground;

SomnoDemoBackground *somno_demo_background_new (const SomnoDemoBuffer *buffer);
void somno_demo_background_free (SomnoDemoBackground *self);
void somno_demo_background_draw (SomnoDemoBackground *self, SomnoDemoBuffer *buffer,
                                 const SomnoDemoNight *night);

/* The waves that a stage is scored by, eye movements and the chin. */
void somno_demo_draw_head (SomnoDemoBuffer *buffer, const SomnoDemoNight *night);

/* Breathing, heart, legs, oxygen and position. Free it with g_free(). */
typedef struct _SomnoDemoBody SomnoDemoBody;

SomnoDemoBody *somno_demo_body_new (void);
void somno_demo_body_draw (SomnoDemoBody *self, SomnoDemoBuffer *buffer,
                           const SomnoDemoNight *night);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoDemoBackground, somno_demo_background_free)

G_END_DECLS
