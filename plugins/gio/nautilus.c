/* Nautilus, and its descendants Nemo and Caja. Reloading a window would lose its scroll position, end a rename,
 * and in Nemo delete the folder's thumbnails. So only the rows of the changed files are touched, in two steps.
 *
 * 1. The program has to read the mark again. It never asks again about a file that it knows as hidden, but it does
 *    ask about a new file, and files the answer under the name in the answer. So it is told of a new file, an alias,
 *    whose query is answered for the real file.
 * 2. A view says "file-changed" for each changed file that it wants to show, but neither adds the row of such a file,
 *    nor, except in Nautilus, removes the row of another. We do that, with the view's own signals.
 */
#include "hosts.h"
#include "local-file.h"
#include "widgets.h"

#include <dlfcn.h>

#define ALIAS_NAME ".tde-hidden-alias"

static const struct
{
  const char *view_type;
  const char *prefix; /* of the functions for extensions */
} family[] = { { "NautilusFilesView", "nautilus" }, { "NemoView", "nemo" }, { "FMDirectoryView", "caja" } };

static GObject *(*file_lookup) (GFile *location);
static GObject *(*file_create) (GFile *location);
/* Nautilus adds rows by the list, and removes the row of a hidden file by itself. */
static gboolean is_nautilus;

/* Both are keys for object data. The first marks a file whose verdict has changed. */
#define HAS_CHANGED "tde-hidden-has-changed"
#define ROWS "tde-hidden-rows"

typedef struct
{
  GHashTable *present;  /* each file that has a row, with its directory; no references */
  GHashTable *arriving; /* the same, with references */
  GHashTable *leaving;  /* files that go, unless the view speaks for them */
} Rows;

static GSList *views;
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

static GHashTable *
new_arriving (void)
{
  return g_hash_table_new_full (NULL, NULL, g_object_unref, g_object_unref);
}

static void
on_add_file (GObject *view G_GNUC_UNUSED,
             GObject *file,
             GObject *directory,
             Rows    *rows)
{
  g_hash_table_insert (rows->present, file, directory);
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
on_remove_files (GObject *view,
                 GList   *files,
                 GObject *directory,
                 Rows    *rows)
{
  for (GList *l = files; l != NULL; l = l->next)
    on_remove_file (view, l->data, directory, rows);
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
  g_autoptr (GList) added = NULL;
  g_autoptr (GList) removed = NULL;

  if (g_hash_table_size (rows->arriving) + g_hash_table_size (rows->leaving) == 0)
    return;
  arriving = rows->arriving;
  rows->arriving = new_arriving ();
  added = g_hash_table_get_keys (arriving);
  removed = g_hash_table_get_keys (rows->leaving);

  if (!is_nautilus)
    tde_selections_freeze ();
  g_signal_emit_by_name (view, "begin-file-changes");
  for (GList *l = removed; l != NULL; l = l->next)
    g_signal_emit_by_name (view, "remove-file", l->data, g_hash_table_lookup (rows->present, l->data));
  if (is_nautilus)
    g_signal_emit_by_name (view, "add-files", added);
  for (GList *l = added; l != NULL && !is_nautilus; l = l->next)
    g_signal_emit_by_name (view, "add-file", l->data, g_hash_table_lookup (arriving, l->data));
  g_signal_emit_by_name (view, "end-file-changes");
  tde_selections_thaw ();
}

/* A program has one of the signals for adding, and one of those for removing. Each takes a file, or a list of files. */
#define N_SIGNALS_IN_A_PROGRAM 5
static const struct
{
  const char *name;
  guint n_parameters;
  GType first_type;
  GCallback handler;
} signals[] = {
  { "add-file", 2, G_TYPE_OBJECT, G_CALLBACK (on_add_file) },
  { "add-files", 1, G_TYPE_POINTER, G_CALLBACK (on_add_files) },
  { "remove-file", 2, G_TYPE_OBJECT, G_CALLBACK (on_remove_file) },
  { "remove-file", 2, G_TYPE_POINTER, G_CALLBACK (on_remove_files) },
  { "remove-files", 2, G_TYPE_POINTER, G_CALLBACK (on_remove_files) },
  { "file-changed", 2, G_TYPE_OBJECT, G_CALLBACK (on_file_changed) },
  { "clear", 0, G_TYPE_NONE, G_CALLBACK (on_clear) },
  { "end-file-changes", 0, G_TYPE_NONE, G_CALLBACK (on_batch_end) },
};

static gboolean
has_signal (GType view_type,
            gsize i)
{
  GSignalQuery query;

  g_signal_query (g_signal_lookup (signals[i].name, view_type), &query);
  return query.signal_id != 0 && query.n_params == signals[i].n_parameters &&
         (query.n_params == 0 || g_type_is_a (query.param_types[0], signals[i].first_type));
}

static gboolean
has_expected_signals (GType view_type)
{
  guint n_found = 0;

  for (gsize i = 0; i < G_N_ELEMENTS (signals); i++)
    n_found += has_signal (view_type, i);
  return n_found == N_SIGNALS_IN_A_PROGRAM && g_signal_lookup ("begin-file-changes", view_type) != 0;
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
  *rows = (Rows){ g_hash_table_new (NULL, NULL), new_arriving (), g_hash_table_new_full (NULL, NULL, g_object_unref, NULL) };
  g_object_set_data_full (view, ROWS, rows, rows_free);
  views = g_slist_prepend (views, view);
  g_object_weak_ref (view, on_view_gone, NULL);
  for (gsize i = 0; i < G_N_ELEMENTS (signals); i++)
    if (has_signal (G_OBJECT_TYPE (view), i))
      g_signal_connect_data (view, signals[i].name, signals[i].handler, rows, NULL,
                             signals[i].handler == G_CALLBACK (on_batch_end) ? G_CONNECT_AFTER : 0);
  return TRUE;
}

static gpointer
resolve (const char *prefix,
         const char *name)
{
  g_autofree char *symbol = g_strconcat (prefix, name, NULL);

  return dlsym (RTLD_DEFAULT, symbol);
}

static gboolean
attach (void)
{
  for (gsize i = 0; i < G_N_ELEMENTS (family); i++)
    {
      GType type = g_type_from_name (family[i].view_type);

      if (type == G_TYPE_INVALID || g_type_class_peek (type) == NULL || !has_expected_signals (type))
        continue;
      file_lookup = resolve (family[i].prefix, "_file_info_lookup");
      file_create = resolve (family[i].prefix, "_file_info_create");
      is_nautilus = g_signal_lookup ("add-files", type) != 0;
      if (file_lookup == NULL || file_create == NULL || (!is_nautilus && !tde_widgets_resolve ()))
        continue;
      g_signal_add_emission_hook (g_signal_lookup ("begin-file-changes", type), 0, on_any_batch, NULL, NULL);
      return TRUE;
    }
  return FALSE;
}

/* Puts the files before each view that has their rows, now that their marks are new. */
static gboolean
question_rows (gpointer data)
{
  GPtrArray *files = data;
  g_autoptr (GFile) root = g_file_new_for_path ("/");

  if (end_marker == NULL)
    end_marker = file_create (root);
  for (GSList *l = views; l != NULL; l = l->next)
    {
      Rows *rows = g_object_get_data (l->data, ROWS);
      g_autoptr (GList) questioned = g_list_prepend (NULL, end_marker);
      GObject *directory = NULL;

      for (guint i = 0; i < files->len; i++)
        if (g_hash_table_lookup_extended (rows->present, files->pdata[i], NULL, (gpointer *) &directory))
          {
            g_hash_table_add (rows->leaving, g_object_ref (files->pdata[i]));
            questioned = g_list_prepend (questioned, files->pdata[i]);
          }
      if (directory != NULL)
        g_signal_emit_by_name (directory, "files-changed", questioned);
    }
  return G_SOURCE_REMOVE;
}

/* The program has let go of the last alias, in any thread. It takes the answers in when it is idle. */
static void
on_all_read (gpointer files)
{
  g_idle_add_full (G_PRIORITY_LOW, question_rows, files, (GDestroyNotify) g_ptr_array_unref);
}

static void
refresh (TdeChange *change)
{
  /* Each alias holds this, so it lives until the program has asked about them all. */
  g_autoptr (GObject) reading = g_object_new (G_TYPE_OBJECT, NULL);
  g_autoptr (GPtrArray) files = g_ptr_array_new_with_free_func (g_object_unref);
  GHashTableIter names;
  gpointer name;

  for (g_hash_table_iter_init (&names, change->names); g_hash_table_iter_next (&names, &name, NULL);)
    {
      g_autoptr (GFile) location = g_file_get_child (change->folder, name);
      g_autoptr (GFile) alias = g_file_get_child (change->folder, ALIAS_NAME);
      GObject *file = file_lookup (location);

      if (file == NULL)
        continue;
      g_object_set_data (file, HAS_CHANGED, GINT_TO_POINTER (TRUE));
      g_ptr_array_add (files, file);
      tde_local_file_make_alias (alias, location);
      g_object_set_data_full (G_OBJECT (alias), "tde-hidden-reading", g_object_ref (reading), g_object_unref);
      tde_change_emit (change, alias, G_FILE_MONITOR_EVENT_CREATED);
    }
  if (!is_nautilus)
    g_object_set_data_full (reading, "files", g_steal_pointer (&files), on_all_read);
}

const TdeHost tde_nautilus = { "nautilus;org.gnome.Nautilus;nemo;nemo-desktop;caja", attach, refresh };
