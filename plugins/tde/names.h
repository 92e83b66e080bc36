/* TDE sends file names as UTF-16. The daemon wants the bytes that they have on the disk. */
#pragma once

#include "../common/bytes.h"

/* Call it first, and in the worker's own thread: it finds the encoding as TDE will. */
void tde_names_init (void);
/* Adds the name and a NUL. For one thread at a time. */
void tde_names_add  (TdeBytes  *out,
                     TdeReader  utf16);
