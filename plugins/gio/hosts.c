#include "hosts.h"

#include "programs.h"

static void
change_clear (gpointer data)
{
  TdeChange *change = data;

  g_object_unref (change->folder);
  g_hash_table_unref (change->names);
  g_ptr_array_unref (change->monitors);
}

TdeChange *
tde_change_new (const char *folder)
{
  TdeChange *change = g_rc_box_new (TdeChange);

  change->folder = g_file_new_for_path (folder);
  change->names = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  change->monitors = g_ptr_array_new_with_free_func (g_object_unref);
  return change;
}

void
tde_change_unref (TdeChange *change)
{
  g_rc_box_release_full (change, change_clear);
}

void
tde_change_emit (TdeChange         *change,
                 GFile             *file,
                 GFileMonitorEvent  event)
{
  for (guint i = 0; i < change->monitors->len; i++)
    g_file_monitor_emit_event (change->monitors->pdata[i], file, NULL, event);
}

void
tde_change_emit_each (TdeChange         *change,
                      GFileMonitorEvent  event)
{
  GHashTableIter names;
  gpointer name;

  for (g_hash_table_iter_init (&names, change->names); g_hash_table_iter_next (&names, &name, NULL);)
    {
      g_autoptr (GFile) file = g_file_get_child (change->folder, name);

      tde_change_emit (change, file, event);
    }
}

/* xfdesktop decides whether a file gets an icon only when the file is new. It keeps the icon's saved place. */
static void
announce_as_new (TdeChange *change)
{
  tde_change_emit_each (change, G_FILE_MONITOR_EVENT_CREATED);
}

/* Enough for PCManFM-Qt, and harmless in a program that the user has added to gio.conf. */
static void
announce_as_changed (TdeChange *change)
{
  tde_change_emit_each (change, G_FILE_MONITOR_EVENT_ATTRIBUTE_CHANGED);
}

static const TdeHost xfdesktop = { "xfdesktop", NULL, announce_as_new };
static const TdeHost any_other = { "*", NULL, announce_as_changed };

static const TdeHost *host;
static gboolean is_attached;

void
tde_host_attach (void)
{
  const TdeHost *const hosts[] = { &tde_nautilus, &tde_thunar, &tde_pcmanfm, &xfdesktop, &any_other };

  for (gsize i = 0; host == NULL; i++)
    if (tde_program_is_among (hosts[i]->programs))
      host = hosts[i];
  is_attached = is_attached || host->attach == NULL || host->attach ();
}

void
tde_host_refresh (TdeChange *change)
{
  tde_host_attach ();
  if (is_attached)
    host->refresh (change);
}
