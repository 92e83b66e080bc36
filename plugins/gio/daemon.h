/* Asks tde-hiddend, and leaves it alone for a while after a failure. For any thread. */
#pragma once

#include "bus.h"

#include <string.h>

typedef enum
{
  TDE_VERDICT_NO_RULE,
  TDE_VERDICT_HIDDEN,
  TDE_VERDICT_SHOWN, /* by an exception */
  TDE_VERDICT_UNKNOWN,
} TdeVerdict;

#define TDE_VERDICT_AS_FILE(answer) ((TdeVerdict) ((answer) & 3))
#define TDE_VERDICT_AS_FOLDER(answer) ((TdeVerdict) ((answer) >> 2 & 3))
#define TDE_VERDICT_AS_LINK_TO_FOLDER(answer) ((TdeVerdict) ((answer) >> 4 & 3))

/* `names` holds `n_names` strings, one after the other. Writes one byte for each to `answers`.
 * It takes `asked`, which is NULL or what tde_daemon_ask_ahead() gave for the same names. */
gboolean       tde_daemon_classify  (const char    *folder,
                                     const char    *names,
                                     gsize          n_names,
                                     TdeConnection *asked,
                                     guint8        *answers);
/* Lets the daemon work while the caller does. NULL if it cannot be asked. */
TdeConnection *tde_daemon_ask_ahead (const char    *folder,
                                     const char    *names,
                                     gsize          n_names);
