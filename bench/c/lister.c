/* A GLib program that lists folders. Each line of its input is "ATTRIBUTES FOLDER".
 * It answers with the nanoseconds that the listing took, and the number of hidden files. */
#include <gio/gio.h>
#include <stdio.h>

int
main (void)
{
  char attributes[256], path[4096];

  g_vfs_get_default ();
  fputs ("ready\n", stderr);
  while (scanf ("%255s %4095[^\n]", attributes, path) == 2)
    {
      g_autoptr (GFile) folder = g_file_new_for_path (path);
      gint64 start = g_get_monotonic_time ();
      GFileEnumerator *entries = g_file_enumerate_children (folder, attributes, 0, NULL, NULL);
      GFileInfo *info;
      long hidden = 0;

      while (g_file_enumerator_iterate (entries, &info, NULL, NULL, NULL) && info != NULL)
        hidden += g_file_info_get_attribute_boolean (info, G_FILE_ATTRIBUTE_STANDARD_IS_HIDDEN);
      g_object_unref (entries);
      printf ("%" G_GINT64_FORMAT " %ld\n", (g_get_monotonic_time () - start) * 1000, hidden);
      fflush (stdout);
    }
  return 0;
}
