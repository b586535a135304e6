#include "core/learn/somno-training.h"

G_DEFINE_QUARK (somno_trainer_error, somno_trainer_error)
