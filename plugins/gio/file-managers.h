/* The file managers that need a way of their own to follow a change. Each is in the file of its name. */
#pragma once

#include "change.h"

/* Looks at the program, and gives the way to refresh its windows. It gives NULL while the program has no view yet. If
 * the program is not as expected, it gives NULL and sets `obstacle`. */
typedef TdeRefresh (*TdeAttach) (const char **obstacle);

TdeRefresh tde_nautilus_attach (const char **obstacle);
TdeRefresh tde_thunar_attach   (const char **obstacle);
TdeRefresh tde_libfm_attach    (const char **obstacle);
