/* No event of GIO says that a file is now hidden, so each file manager needs its own way to look again.
 * No way reports a deletion: a program would drop the file from its clipboard, or end a rename.
 * All of this is for the main thread.
 */
#pragma once

#include <gio/gio.h>

/* The files of one folder whose verdict is no longer what the program was told. */
typedef struct
{
  GFile *folder;
  GHashTable *names;
  GPtrArray *monitors; /* the program's own, of that folder */
} TdeChange;

typedef struct
{
  const char *programs;
  /* Called now and then until it gives TRUE, which says that the program is as expected. May be NULL. */
  gboolean (*attach) (void);
  /* It takes a reference with g_rc_box_acquire() if it needs the change for longer. */
  void (*refresh) (TdeChange *change);
} TdeHost;

extern const TdeHost tde_nautilus, tde_thunar, tde_pcmanfm;

TdeChange *tde_change_new        (const char        *folder);
void       tde_change_unref      (TdeChange         *change);
/* Sends the event about the file to each of the change's monitors. */
void       tde_change_emit       (TdeChange         *change,
                                  GFile             *file,
                                  GFileMonitorEvent  event);
void       tde_change_emit_each  (TdeChange         *change,
                                  GFileMonitorEvent  event);

/* Call it when the program is about to show a folder. */
void       tde_host_attach       (void);
void       tde_host_refresh      (TdeChange         *change);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (TdeChange, tde_change_unref)
