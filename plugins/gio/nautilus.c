/* Nautilus, and its descendants Nemo and Caja. Reloading a window would lose its scroll position, end a rename,
 * and in Nemo delete the folder's thumbnails. So only the rows of the changed files are touched, in two steps.
 *
 * 1. The program has to read the mark again. It never asks again about a file that it knows as hidden, but it does
 *    ask about a new file, and files the answer under the name in the answer. So it is told of a new file, an alias,
 *    whose query is answered for the real file.
 * 2. A view says "file-changed" for each changed file that it wants to show, but neither adds the row of such a file,
 *    nor, except in Nautilus, removes the row of another. We do that, with the view's own signals. From Nautilus 45
 *    on, a view filters its rows by itself, and this step is left out.
 */
#include "change.h"
#include "widgets.h"

#include <dlfcn.h>

static const struct
{
  const char *view_type;
  const char *file_type;
  const char *directory_type;
  const char *prefix; /* of the functions for extensions */
} family[] = {
  { "NautilusFilesView", "NautilusFile", "NautilusDirectory", "nautilus" },
  { "NemoView", "NemoFile", "NemoDirectory", "nemo" },
  { "FMDirectoryView", "CajaFile", "CajaDirectory", "caja" },
};

/* NULL where the rows need no hooks. */
static GObject *(*file_lookup) (GFile *location);
static GObject *(*file_create) (GFile *location);
/* Nautilus adds rows by the list, and removes the row of a hidden file by itself. */
static gboolean is_nautilus;

/* Both are keys for object data. The first marks a file whose verdict has changed. */
#define HAS_CHANGED "tde-hidden-has-changed"
#define ROWS "tde-hidden-rows"

typedef struct
{
  GHashTable *present;  /* each file that has a row, with its directory */
  GHashTable *arriving; /* the same for the files that are about to get a row */
  GHashTable *leaving;  /* files that go, unless the view speaks for them */
} Rows;

/* A change whose aliases the program is still asking about. */
typedef struct
{
  TdeChange *change;
  GPtrArray *files; /* the program's objects for the changed files */
  GObject *focus_guard;
} Reading;

/* Nautilus changes its rows up to two seconds after it has read the files. */
#define GUARDED_SECONDS 3

static GSList *views;
static GSList *readings;
/* Set once Nemo or Caja has been seen to pass a GList to "files-changed". Until then we do not send that signal. */
static gboolean takes_lists;
/* A view ends a batch of changes only if the batch has a file that is not hidden. This file, the root, is one. */
static GObject *end_marker;

static void
rows_free (gpointer data)
{
  Rows *rows = data;

  g_hash_table_unref (rows->present);
  g_hash_table_unref (rows->arriving);
  g_hash_table_unref (rows->leaving);
  g_free (rows);
}

static void
unref_unless_null (gpointer object)
{
  g_clear_object (&object);
}

static GHashTable *
new_file_table (void)
{
  return g_hash_table_new_full (NULL, NULL, g_object_unref, unref_unless_null);
}

static void
on_add_file (GObject *view G_GNUC_UNUSED,
             GObject *file,
             GObject *directory,
             Rows    *rows)
{
  g_hash_table_insert (rows->present, g_object_ref (file), directory != NULL ? g_object_ref (directory) : NULL);
  g_hash_table_remove (rows->arriving, file);
}

static void
on_add_files (GObject *view,
              GList   *files,
              Rows    *rows)
{
  for (GList *l = files; l != NULL; l = l->next)
    on_add_file (view, l->data, NULL, rows);
}

static void
on_remove_file (GObject *view,
                GObject *file,
                GObject *directory G_GNUC_UNUSED,
                Rows    *rows)
{
  if (file == end_marker && !g_hash_table_contains (rows->present, file))
    g_signal_stop_emission_by_name (view, "remove-file");
  g_hash_table_remove (rows->present, file);
  g_hash_table_remove (rows->arriving, file);
  g_hash_table_remove (rows->leaving, file);
}

static void
on_clear (GObject *view G_GNUC_UNUSED,
          Rows    *rows)
{
  g_hash_table_remove_all (rows->present);
  g_hash_table_remove_all (rows->arriving);
  g_hash_table_remove_all (rows->leaving);
}

static void
on_file_changed (GObject *view,
                 GObject *file,
                 GObject *directory,
                 Rows    *rows)
{
  g_hash_table_remove (rows->leaving, file);
  if (g_hash_table_contains (rows->present, file) || g_object_get_data (file, HAS_CHANGED) == NULL)
    return;
  g_hash_table_insert (rows->arriving, g_object_ref (file), g_object_ref (directory));
  g_signal_stop_emission_by_name (view, "file-changed");
}

/* A view holds its batches back during a rename, so that this cannot end one. */
static void
on_batch_end (GObject *view,
              Rows    *rows)
{
  g_autoptr (GHashTable) arriving = NULL;
  g_autoptr (GHashTable) leaving = NULL;
  g_autoptr (GList) added = NULL;
  g_autoptr (GList) removed = NULL;

  if (g_hash_table_size (rows->arriving) + g_hash_table_size (rows->leaving) == 0)
    return;
  arriving = rows->arriving;
  rows->arriving = new_file_table ();
  leaving = rows->leaving;
  rows->leaving = new_file_table ();
  added = g_hash_table_get_keys (arriving);
  removed = g_hash_table_get_keys (leaving);

  if (!is_nautilus)
    tde_selections_freeze ();
  g_signal_emit_by_name (view, "begin-file-changes");
  for (GList *l = removed; l != NULL; l = l->next)
    g_signal_emit_by_name (view, "remove-file", l->data, g_hash_table_lookup (leaving, l->data));
  if (is_nautilus)
    g_signal_emit_by_name (view, "add-files", added);
  for (GList *l = added; l != NULL && !is_nautilus; l = l->next)
    g_signal_emit_by_name (view, "add-file", l->data, g_hash_table_lookup (arriving, l->data));
  g_signal_emit_by_name (view, "end-file-changes");
  if (!is_nautilus)
    tde_selections_thaw ();
}

/* Whether the signal has just these parameters. G_TYPE_NONE stands for a parameter that is not there. */
static gboolean
has_signal (GType       owner,
            const char *name,
            GType       first,
            GType       second)
{
  GSignalQuery query = { 0 };

  if (owner != G_TYPE_INVALID && g_type_class_peek (owner) != NULL)
    g_signal_query (g_signal_lookup (name, owner), &query);
  return query.signal_id != 0 && query.n_params <= 2 && first == (query.n_params > 0 ? query.param_types[0] : G_TYPE_NONE) &&
         second == (query.n_params > 1 ? query.param_types[1] : G_TYPE_NONE);
}

static void
on_view_gone (gpointer  data G_GNUC_UNUSED,
              GObject  *view)
{
  views = g_slist_remove (views, view);
}

/* Each view's first rows come in a batch. */
static gboolean
on_any_batch (GSignalInvocationHint *hint G_GNUC_UNUSED,
              guint                  n_values G_GNUC_UNUSED,
              const GValue          *values,
              gpointer               data G_GNUC_UNUSED)
{
  GObject *view = g_value_get_object (values);
  Rows *rows;

  if (g_slist_find (views, view) != NULL)
    return TRUE;
  rows = g_new (Rows, 1);
  *rows = (Rows){ new_file_table (), new_file_table (), new_file_table () };
  g_object_set_data_full (view, ROWS, rows, rows_free);
  views = g_slist_prepend (views, view);
  g_object_weak_ref (view, on_view_gone, NULL);
  if (is_nautilus)
    g_signal_connect (view, "add-files", G_CALLBACK (on_add_files), rows);
  else
    g_signal_connect (view, "add-file", G_CALLBACK (on_add_file), rows);
  g_signal_connect (view, "remove-file", G_CALLBACK (on_remove_file), rows);
  g_signal_connect (view, "file-changed", G_CALLBACK (on_file_changed), rows);
  g_signal_connect (view, "clear", G_CALLBACK (on_clear), rows);
  g_signal_connect_after (view, "end-file-changes", G_CALLBACK (on_batch_end), rows);
  return TRUE;
}

/* Proves that a directory's "files-changed" takes a GList: only a list starts with a pointer to a file. */
static gboolean
on_any_files_changed (GSignalInvocationHint *hint G_GNUC_UNUSED,
                      guint                  n_values G_GNUC_UNUSED,
                      const GValue          *values,
                      gpointer               data G_GNUC_UNUSED)
{
  gpointer *files = g_value_get_pointer (&values[1]);

  for (GSList *l = views; l != NULL && files != NULL; l = l->next)
    takes_lists |= g_hash_table_contains (((Rows *) g_object_get_data (l->data, ROWS))->present, *files);
  for (GSList *l = readings; l != NULL && files != NULL; l = l->next)
    takes_lists |= g_ptr_array_find (((Reading *) l->data)->files, *files, NULL);
  return !takes_lists;
}

/* Puts the files before each view that has their rows, now that their marks are new. */
static void
question_rows (GPtrArray *files)
{
  g_autoptr (GFile) root = g_file_new_for_path ("/");

  if (end_marker == NULL)
    end_marker = file_create (root);
  for (GSList *l = views; l != NULL; l = l->next)
    {
      Rows *rows = g_object_get_data (l->data, ROWS);
      g_autoptr (GList) questioned = g_list_prepend (NULL, end_marker);
      GObject *directory = NULL;

      for (guint i = 0; i < files->len; i++)
        if (g_hash_table_contains (rows->present, files->pdata[i]))
          {
            directory = g_hash_table_lookup (rows->present, files->pdata[i]);
            g_hash_table_insert (rows->leaving, g_object_ref (files->pdata[i]), g_object_ref (directory));
            questioned = g_list_prepend (questioned, files->pdata[i]);
          }
      if (directory != NULL)
        g_signal_emit_by_name (directory, "files-changed", questioned);
    }
}

static gboolean
end_guard (gpointer guard)
{
  g_object_unref (guard);
  return G_SOURCE_REMOVE;
}

static gboolean
end_reading (gpointer data)
{
  Reading *reading = data;

  readings = g_slist_remove (readings, reading);
  if (takes_lists)
    question_rows (reading->files);
  g_timeout_add_seconds (GUARDED_SECONDS, end_guard, reading->focus_guard);
  g_ptr_array_unref (reading->files);
  tde_change_unref (reading->change);
  g_free (reading);
  return G_SOURCE_REMOVE;
}

/* The program has let go of the last alias, in any thread. It takes the answers in when it is idle. */
static void
on_all_read (gpointer reading)
{
  g_idle_add_full (G_PRIORITY_LOW, end_reading, reading, NULL);
}

static void
refresh (TdeChange *change)
{
  /* Each alias holds this, so it lives until the program has asked about them all. */
  g_autoptr (GObject) held = g_object_new (G_TYPE_OBJECT, NULL);
  Reading *reading = g_new (Reading, 1);
  GHashTableIter names;
  gpointer name;

  *reading = (Reading){ g_rc_box_acquire (change), g_ptr_array_new_with_free_func (g_object_unref), g_object_new (G_TYPE_OBJECT, NULL) };
  tde_focus_guard (reading->focus_guard);
  readings = g_slist_prepend (readings, reading);
  g_object_set_data_full (held, "reading", reading, on_all_read);
  for (g_hash_table_iter_init (&names, change->names); g_hash_table_iter_next (&names, &name, NULL);)
    {
      g_autoptr (GFile) location = g_file_get_child (change->folder, name);
      g_autoptr (GFile) alias = tde_alias_new (location);

      if (file_lookup != NULL)
        {
          GObject *file = file_lookup (location);

          if (file == NULL)
            continue;
          g_object_set_data (file, HAS_CHANGED, GINT_TO_POINTER (TRUE));
          g_ptr_array_add (reading->files, file);
        }
      g_object_set_data_full (G_OBJECT (alias), "tde-hidden-reading", g_object_ref (held), g_object_unref);
      tde_change_emit (change, alias, G_FILE_MONITOR_EVENT_CREATED);
    }
}

static gpointer
resolve (const char *prefix,
         const char *name)
{
  g_autofree char *symbol = g_strconcat (prefix, name, NULL);

  return dlsym (RTLD_DEFAULT, symbol);
}

/* Nautilus 43 and 44 are the only versions that have GTK 4 and these signals. In both, "add-files" takes a GList. */
static gboolean
has_expected_signals (GType view,
                      GType file,
                      GType directory)
{
  gboolean has_gtk_4 = dlsym (RTLD_DEFAULT, "gtk_column_view_get_type") != NULL;
  gboolean can_add = is_nautilus ? has_gtk_4 && has_signal (view, "add-files", G_TYPE_POINTER, G_TYPE_NONE)
                                 : has_signal (view, "add-file", file, directory);

  return can_add && has_signal (view, "remove-file", file, directory) && has_signal (view, "file-changed", file, directory) &&
         has_signal (view, "clear", G_TYPE_NONE, G_TYPE_NONE) && has_signal (view, "begin-file-changes", G_TYPE_NONE, G_TYPE_NONE) &&
         has_signal (view, "end-file-changes", G_TYPE_NONE, G_TYPE_NONE) &&
         has_signal (directory, "files-changed", G_TYPE_POINTER, G_TYPE_NONE);
}

TdeRefresh
tde_nautilus_attach (const char **obstacle)
{
  for (gsize i = 0; i < G_N_ELEMENTS (family); i++)
    {
      GType view = g_type_from_name (family[i].view_type);
      GType file = g_type_from_name (family[i].file_type);
      GType directory = g_type_from_name (family[i].directory_type);

      if (view == G_TYPE_INVALID || g_type_class_peek (view) == NULL)
        continue;
      is_nautilus = i == 0;
      /* Nautilus 45 was the first to remove rows by the list. */
      if (is_nautilus && !has_signal (view, "remove-file", file, directory))
        return refresh;
      if (!has_expected_signals (view, file, directory))
        *obstacle = "its views have other signals than those of Nautilus 43, Nemo 5 and Caja 1.26";
      else if ((file_lookup = resolve (family[i].prefix, "_file_info_lookup")) == NULL ||
               (file_create = resolve (family[i].prefix, "_file_info_create")) == NULL || (!is_nautilus && !tde_widgets_resolve ()))
        *obstacle = "it lacks a function of GTK or of its library for extensions";
      if (*obstacle != NULL)
        return NULL;
      g_signal_add_emission_hook (g_signal_lookup ("begin-file-changes", view), 0, on_any_batch, NULL, NULL);
      if (!is_nautilus)
        g_signal_add_emission_hook (g_signal_lookup ("files-changed", directory), 0, on_any_files_changed, NULL, NULL);
      return refresh;
    }
  return NULL;
}
