/* A change of the answers in one folder, and the events that tell a program of it. No event reports a deletion: a
 * program would drop the file from its clipboard, or end a rename.
 */
#pragma once

#include <gio/gio.h>

/* The files of one folder whose verdict is no longer what the program was told. g_rc_box_acquire() takes a reference. */
typedef struct TdeChange
{
  GFile *folder;
  GHashTable *names;
  GPtrArray *monitors; /* the program's own, of that folder */
  /* A refresh sets this if no view shows the folder. The names then come again with the folder's next listing. */
  gboolean is_unseen;
  /* Called as the last reference goes, which has to be in the main thread. */
  void (*on_done) (struct TdeChange *change);
  gpointer done_data;
} TdeChange;

/* Brings the program's windows up to date. It runs in the main thread. */
typedef void (*TdeRefresh) (TdeChange *change);

TdeChange *tde_change_new             (const char        *folder,
                                       void             (*on_done) (TdeChange *change),
                                       gpointer           done_data);
void       tde_change_unref           (TdeChange         *change);
/* Sends the event about the file to each of the change's monitors. */
void       tde_change_emit            (TdeChange         *change,
                                       GFile             *file,
                                       GFileMonitorEvent  event);
void       tde_change_emit_each       (TdeChange         *change,
                                       GFileMonitorEvent  event);
/* The plainest refresh, which is harmless in any program. */
void       tde_change_emit_as_changed (TdeChange         *change);

/* A file that does not exist. A query on this very object, and on no copy of it, is answered for the real file. */
GFile     *tde_alias_new              (GFile             *real);
/* The real file of an alias, and any other file as it is. No reference is taken. */
GFile     *tde_alias_resolve          (GFile             *file);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (TdeChange, tde_change_unref)

/* Some file managers need a way of their own to refresh. Each way is in the file of the program's name. */

/* Looks at the program, and gives the way to refresh its windows. It gives NULL while the program has no view yet. If
 * the program is not as expected, it gives NULL and sets `obstacle`. */
typedef TdeRefresh (*TdeAttach) (const char **obstacle);

TdeRefresh tde_nautilus_attach (const char **obstacle);
TdeRefresh tde_thunar_attach   (const char **obstacle);
TdeRefresh tde_libfm_attach    (const char **obstacle);
