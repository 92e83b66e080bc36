/* What the module does depends on the program that it finds itself in. */
#pragma once

#include <gio/gio.h>

typedef enum
{
  TDE_PROGRAM_OBEYS,
  /* A file manager, whose open windows follow a change. */
  TDE_PROGRAM_FOLLOWS,
  /* It indexes, backs up or imports what is not hidden, and keeps GIO's own answers. */
  TDE_PROGRAM_EXEMPT,
} TdeProgram;

TdeProgram tde_get_program      (void);
/* Whether one of these wildcards, parted by semicolons, matches the program's name. */
gboolean   tde_program_is_among (const char *list);
