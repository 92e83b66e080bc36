/* A GLib program that lists folders. Each line of its input is "JOB ATTRIBUTES FOLDER", where the job is to "list"
 * the folder, to "query" each file by itself, or to "walk" through the folders in it.
 * It answers with the nanoseconds that this took, and the number of hidden files. */
#include <gio/gio.h>
#include <stdio.h>

static long
count_hidden (const char *job, const char *attributes, GFile *folder)
{
  gboolean lists = g_str_equal (job, "list");
  g_autoptr (GFileEnumerator) entries = g_file_enumerate_children (folder, lists ? attributes : "standard::name", 0, NULL, NULL);
  GFileInfo *info;
  GFile *file;
  long hidden = 0;

  while (g_file_enumerator_iterate (entries, &info, lists ? NULL : &file, NULL, NULL) && info != NULL)
    {
      g_autoptr (GFileInfo) own = g_str_equal (job, "query") ? g_file_query_info (file, attributes, 0, NULL, NULL) : NULL;

      hidden += g_str_equal (job, "walk") ? count_hidden ("list", attributes, file)
                                          : g_file_info_get_attribute_boolean (lists ? info : own, G_FILE_ATTRIBUTE_STANDARD_IS_HIDDEN);
    }
  return hidden;
}

int
main (void)
{
  char job[16], attributes[256], path[4096];

  g_vfs_get_default ();
  fputs ("ready\n", stderr);
  while (scanf ("%15s %255s %4095[^\n]", job, attributes, path) == 3)
    {
      g_autoptr (GFile) folder = g_file_new_for_path (path);
      gint64 start = g_get_monotonic_time ();
      long hidden = count_hidden (job, attributes, folder);

      printf ("%" G_GINT64_FORMAT " %ld\n", (g_get_monotonic_time () - start) * 1000, hidden);
      fflush (stdout);
    }
  return 0;
}
