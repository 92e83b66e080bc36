/* No event of GIO says that a file is now hidden, so each file manager needs its own way to look again.
 * This chooses the way. It is for the main thread.
 */
#pragma once

#include "change.h"

/* Call it when the program is about to show a folder. */
void tde_host_attach  (void);
void tde_host_refresh (TdeChange *change);
