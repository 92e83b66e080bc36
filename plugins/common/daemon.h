/* common/ is the one client of the plugins that are written in C and C++. It needs only the C library.
 * This asks tde-hiddend, from any thread, and leaves it alone for a while after a failure.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum
{
  TDE_VERDICT_NO_RULE,
  TDE_VERDICT_HIDDEN,
  TDE_VERDICT_SHOWN, /* by an exception */
  TDE_VERDICT_UNKNOWN,
} TdeVerdict;

typedef struct
{
  const char *folder; /* absolute */
  const char *names;  /* each ends in a NUL */
  size_t n_names;
  int cancel_fd;      /* ends the wait when it can be read; or -1 */
  struct _TdeConnection *asked;
} TdeQuestion;

/* Writes an answer of one byte for each name. False if the host's own answers apply. */
bool       tde_daemon_classify  (TdeQuestion *question,
                                 uint8_t     *answers);
/* Lets the daemon work while the caller does. Then classify the question, or drop it. */
void       tde_daemon_ask_ahead (TdeQuestion *question);
void       tde_daemon_drop      (TdeQuestion *question);
/* For whoever knows that the daemon is there. */
void       tde_daemon_end_pause (void);

/* What an answer says for a file of this DT_ type. For a link, or DT_UNKNOWN, it looks at the disk
 * if that matters. */
TdeVerdict tde_choose_verdict   (uint8_t      answer,
                                 const char  *folder,
                                 const char  *name,
                                 int          type);

/* Whether this environment variable switches a plugin off. */
bool       tde_is_switched_off  (const char  *variable);

/* If it is set, it hears why the daemon is left alone, and for how long. */
extern void (*tde_daemon_on_pause) (int         ms,
                                    const char *reason);
