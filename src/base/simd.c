#include "base/simd.h"

gboolean psim_simd_is_off;
