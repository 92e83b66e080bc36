/* What the module does depends on the program that it finds itself in. */
#pragma once

#include <gio/gio.h>

typedef enum
{
  TDE_PROGRAM_OBEYS,
  /* It only shows files, so it can be told that one has gone and come back. */
  TDE_PROGRAM_FOLLOWS,
  /* It indexes, backs up or imports what is not hidden, and keeps GIO's own answers. */
  TDE_PROGRAM_EXEMPT,
} TdeProgram;

TdeProgram tde_get_program (void);
