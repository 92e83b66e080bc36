/* Thunar filters a view's files only when its switch for hidden files moves. So the view's switch goes on, which
 * gives every file a row; the marks of the changed files are corrected; and the switch goes back, all before the
 * next frame is drawn. A view's switch is not the saved setting.
 */
#include "change.h"
#include "widgets.h"

#include <dlfcn.h>

#define RESOLVE(name) ((api.name = dlsym (RTLD_DEFAULT, #name)) != NULL)
#define MARKS G_FILE_ATTRIBUTE_STANDARD_IS_HIDDEN "," G_FILE_ATTRIBUTE_STANDARD_IS_BACKUP
#define RETRY_MS 100
/* GTK_TREE_MODEL_LIST_ONLY */
#define LIST_ONLY 2

static struct
{
  GFile *(*thunarx_file_info_get_location) (GObject *file);
  GFileInfo *(*thunarx_file_info_get_file_info) (GObject *file);
  GObject *(*gtk_bin_get_child) (GObject *bin);
  GObject *(*gtk_widget_get_toplevel) (GObject *widget);
  int (*gtk_tree_model_get_flags) (GObject *model);
  int (*gtk_tree_model_get_n_columns) (GObject *model);
  GType (*gtk_tree_model_get_column_type) (GObject *model, int column);
  void (*gtk_tree_model_get) (GObject *model, gpointer iter, ...);
  void (*gtk_tree_model_foreach) (GObject *model, gboolean (*visit) (GObject *, gpointer, gpointer, gpointer), gpointer data);
} api;

/* 18 or 20. The private parts that are used below were tried on Thunar 4.18.4, 4.20.2 and 4.20.10. */
static guint minor_version;
static guint micro_version;

typedef struct
{
  GObject *widget;
  GObject *model;
  gboolean shows_hidden;
  GList *selection; /* to be restored, if rows that stay in view are made anew */
} View;

typedef struct
{
  TdeChange *change;
  int file_column;
  GHashTable *corrected; /* Thunar's objects for the changed files */
  GObject *parent;       /* and the one for their folder; no reference */
} Correction;

static gboolean
has_property (gpointer    object,
              const char *name)
{
  return object != NULL && g_object_class_find_property (G_OBJECT_GET_CLASS (object), name) != NULL;
}

static gboolean
get_switch (GObject    *object,
            const char *name)
{
  gboolean is_on = FALSE;

  if (has_property (object, name))
    g_object_get (object, name, &is_on, NULL);
  return is_on;
}

static GObject *
get_object (GObject    *object,
            const char *name)
{
  GObject *value = NULL;

  if (has_property (object, name))
    g_object_get (object, name, &value, NULL);
  return value;
}

/* From Thunar 4.20, the list view can unfold subfolders. */
static gboolean
may_show (GObject    *widget,
          GObject    *model,
          Correction *correction)
{
  g_autoptr (GObject) directory = get_object (widget, "current-directory");
  g_autoptr (GFile) location = directory != NULL ? api.thunarx_file_info_get_location (directory) : NULL;
  GFile *folder = correction->change->folder;
  gboolean unfolds = model != NULL && (api.gtk_tree_model_get_flags (model) & LIST_ONLY) == 0;

  if (location == NULL)
    return FALSE;
  if (!g_file_equal (folder, location))
    return unfolds && g_file_has_prefix (folder, location);
  correction->parent = directory;
  return TRUE;
}

static gboolean
correct_row (GObject  *model,
             gpointer  path G_GNUC_UNUSED,
             gpointer  iter,
             gpointer  data)
{
  Correction *correction = data;
  g_autoptr (GObject) file = NULL;
  g_autoptr (GFile) location = NULL;
  g_autoptr (GFileInfo) held = NULL;
  g_autoptr (GFileInfo) fresh = NULL;
  g_auto (GStrv) marks = NULL;

  api.gtk_tree_model_get (model, iter, correction->file_column, &file, -1);
  if (file == NULL || g_hash_table_contains (correction->corrected, file) || (held = api.thunarx_file_info_get_file_info (file)) == NULL)
    return FALSE;
  location = api.thunarx_file_info_get_location (file);
  if (g_file_equal (location, correction->change->folder))
    correction->parent = file;
  if (!g_hash_table_contains (correction->change->names, g_file_info_get_name (held)) ||
      !g_file_has_parent (location, correction->change->folder) ||
      (fresh = g_file_query_info (location, MARKS, G_FILE_QUERY_INFO_NONE, NULL, NULL)) == NULL)
    return FALSE;
  marks = g_strsplit (MARKS, ",", -1);
  for (char **mark = marks; *mark != NULL; mark++)
    g_file_info_set_attribute_boolean (held, *mark, g_file_info_get_attribute_boolean (fresh, *mark));
  g_hash_table_add (correction->corrected, g_steal_pointer (&file));
  return FALSE;
}

static void
correct_rows (GObject    *model,
              Correction *correction)
{
  for (int column = 0; column < api.gtk_tree_model_get_n_columns (model); column++)
    if (api.gtk_tree_model_get_column_type (model, column) == g_type_from_name ("ThunarFile"))
      {
        correction->file_column = column;
        api.gtk_tree_model_foreach (model, correct_row, correction);
        return;
      }
}

/* The list view of Thunar 4.20 keeps a set of the hidden files, which only its folder's signals renew. The argument of
 * each is a set of files. From 4.20.10, the list view ignores "files-changed" for its own folder, so the rows
 * are made anew there. Thunar's clipboard does not hear "files-removed" or "files-added". */
static void
announce_to_models (const Correction *correction,
                    GArray           *views)
{
  GObject *folder = correction->parent != NULL ? g_object_get_data (correction->parent, "thunar-folder") : NULL;
  gboolean has_list = FALSE;

  if (minor_version != 20 || folder == NULL || g_signal_lookup ("files-changed", G_OBJECT_TYPE (folder)) == 0)
    return;
  for (guint i = 0; i < views->len; i++)
    has_list |= g_str_equal (G_OBJECT_TYPE_NAME (g_array_index (views, View, i).model), "ThunarTreeViewModel");
  if (micro_version < 10 || !has_list)
    {
      g_signal_emit_by_name (folder, "files-changed", correction->corrected);
      return;
    }
  for (guint i = 0; i < views->len; i++)
    {
      View *view = &g_array_index (views, View, i);

      if (view->shows_hidden && has_property (view->widget, "selected-files"))
        g_object_get (view->widget, "selected-files", &view->selection, NULL);
    }
  g_signal_emit_by_name (folder, "files-removed", correction->corrected);
  g_signal_emit_by_name (folder, "files-added", correction->corrected);
}

static void
set_switch (const View *view,
            gboolean    is_on)
{
  g_object_set (view->widget, "show-hidden", is_on, NULL);
}

/* A view selects the neighbour of a row that goes. */
static void
set_deaf_to_deletions (GArray   *views,
                       gboolean  is_deaf)
{
  for (guint i = 0; i < views->len; i++)
    {
      const View *view = &g_array_index (views, View, i);
      guint row_deleted = g_signal_lookup ("row-deleted", G_OBJECT_TYPE (view->model));

      (is_deaf ? g_signal_handlers_block_matched : g_signal_handlers_unblock_matched) (
          view->model, G_SIGNAL_MATCH_ID | G_SIGNAL_MATCH_DATA, row_deleted, 0, NULL, NULL, view->widget);
    }
}

static void
filter_side_pane (GObject *view)
{
  g_autoptr (GPtrArray) trees = tde_widgets_find (api.gtk_widget_get_toplevel (view), "ThunarTreeView");

  for (guint i = 0; i < trees->len; i++)
    if (has_property (trees->pdata[i], "show-hidden") && !get_switch (trees->pdata[i], "show-hidden"))
      {
        g_object_set (trees->pdata[i], "show-hidden", TRUE, NULL);
        g_object_set (trees->pdata[i], "show-hidden", FALSE, NULL);
      }
}

static void
view_clear (gpointer view)
{
  g_object_unref (((View *) view)->model);
  g_list_free_full (((View *) view)->selection, g_object_unref);
}

static gboolean
refresh_once_loaded (gpointer data)
{
  g_autoptr (GPtrArray) widgets = tde_widgets_find (NULL, "ThunarStandardView");
  g_autoptr (GArray) views = g_array_new (FALSE, FALSE, sizeof (View));
  g_autoptr (GHashTable) corrected = g_hash_table_new_full (NULL, NULL, g_object_unref, NULL);
  Correction correction = { .change = data, .corrected = corrected };

  g_array_set_clear_func (views, view_clear);
  for (guint i = 0; i < widgets->len; i++)
    {
      GObject *widget = widgets->pdata[i];
      g_autoptr (GObject) model = get_object (api.gtk_bin_get_child (widget), "model");

      if (!has_property (widget, "show-hidden") || get_switch (widget, "searching") || !may_show (widget, model, &correction))
        continue;
      if (get_switch (widget, "loading"))
        return G_SOURCE_CONTINUE;
      if (model != NULL)
        g_array_append_vals (views, &(View){ widget, g_object_ref (model), get_switch (widget, "show-hidden"), NULL }, 1);
    }

  tde_selections_freeze ();
  set_deaf_to_deletions (views, TRUE);
  for (guint i = 0; i < views->len; i++)
    {
      set_switch (&g_array_index (views, View, i), TRUE);
      correct_rows (g_array_index (views, View, i).model, &correction);
    }
  announce_to_models (&correction, views);
  for (guint i = 0; i < views->len; i++)
    {
      set_switch (&g_array_index (views, View, i), g_array_index (views, View, i).shows_hidden);
      filter_side_pane (g_array_index (views, View, i).widget);
    }
  set_deaf_to_deletions (views, FALSE);
  tde_selections_thaw ();
  for (guint i = 0; i < views->len; i++)
    if (g_array_index (views, View, i).selection != NULL)
      g_object_set (g_array_index (views, View, i).widget, "selected-files", g_array_index (views, View, i).selection, NULL);

  /* Thunar also monitors folders in its Back history. No view corrects their files, and Thunar keeps some of them cached. */
  correction.change->is_unseen = views->len == 0;
  /* Only the side pane has this folder open, and it does follow a changed file. */
  if (g_hash_table_size (corrected) == 0)
    tde_change_emit_as_changed (correction.change);
  return G_SOURCE_REMOVE;
}

static void
refresh (TdeChange *change)
{
  if (refresh_once_loaded (change) == G_SOURCE_CONTINUE)
    g_timeout_add_full (G_PRIORITY_DEFAULT, RETRY_MS, refresh_once_loaded, g_rc_box_acquire (change), (GDestroyNotify) tde_change_unref);
}

static gboolean
resolve_functions (void)
{
  return tde_widgets_resolve () && RESOLVE (thunarx_file_info_get_location) && RESOLVE (thunarx_file_info_get_file_info) &&
         RESOLVE (gtk_bin_get_child) && RESOLVE (gtk_widget_get_toplevel) && RESOLVE (gtk_tree_model_get_flags) &&
         RESOLVE (gtk_tree_model_get_n_columns) && RESOLVE (gtk_tree_model_get_column_type) && RESOLVE (gtk_tree_model_get) &&
         RESOLVE (gtk_tree_model_foreach);
}

TdeRefresh
tde_thunar_attach (const char **obstacle)
{
  const guint *major = dlsym (RTLD_DEFAULT, "thunarx_major_version");
  const guint *minor = dlsym (RTLD_DEFAULT, "thunarx_minor_version");
  const guint *micro = dlsym (RTLD_DEFAULT, "thunarx_micro_version");

  if (major == NULL || minor == NULL || micro == NULL || *major != 4 || (*minor != 18 && *minor != 20))
    *obstacle = "this is not Thunar 4.18 or 4.20";
  else if (!resolve_functions ())
    *obstacle = "Thunar lacks a function of GTK 3 or of thunarx";
  else
    {
      minor_version = *minor;
      micro_version = *micro;
    }
  return *obstacle == NULL ? refresh : NULL;
}
