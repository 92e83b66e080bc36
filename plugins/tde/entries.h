/* Puts the daemon's verdicts into the entries that the worker sends. */
#pragma once

#include "frames.h"

/* Writes the frames to send in the place of a TDE_STAT_ENTRY or a TDE_LIST_ENTRIES about `path`.
 * False if the frame is to pass as it is. */
bool tde_entries_mark (TdeBytes   *out,
                       int         command,
                       TdeReader   body,
                       const char *path);
