#include "change.h"

static G_DEFINE_QUARK (tde-hidden-real-file, real_file)

static void
change_clear (gpointer data)
{
  TdeChange *change = data;

  change->on_done (change);
  g_object_unref (change->folder);
  g_hash_table_unref (change->names);
  g_ptr_array_unref (change->monitors);
}

TdeChange *
tde_change_new (const char *folder,
                void      (*on_done) (TdeChange *change),
                gpointer    done_data)
{
  TdeChange *change = g_rc_box_new0 (TdeChange);

  change->folder = g_file_new_for_path (folder);
  change->names = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  change->monitors = g_ptr_array_new_with_free_func (g_object_unref);
  change->on_done = on_done;
  change->done_data = done_data;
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

void
tde_change_emit_as_changed (TdeChange *change)
{
  tde_change_emit_each (change, G_FILE_MONITOR_EVENT_ATTRIBUTE_CHANGED);
}

GFile *
tde_alias_new (GFile *real)
{
  g_autoptr (GFile) folder = g_file_get_parent (real);
  GFile *alias = g_file_get_child (folder, ".tde-hidden-alias");

  g_object_set_qdata_full (G_OBJECT (alias), real_file_quark (), g_object_ref (real), g_object_unref);
  return alias;
}

GFile *
tde_alias_resolve (GFile *file)
{
  GFile *real = g_object_get_qdata (G_OBJECT (file), real_file_quark ());

  return real != NULL ? real : file;
}
