/* GIO hands over one file at a time, so we read the folder ourselves, in batches. The daemon judges
 * the next batch while GIO works through this one. If we are not told that more files will follow,
 * the first is asked about alone.
 */
#include "listing.h"

#include "single.h"

#include <dirent.h>
#include <sys/stat.h>

#define BATCH_SIZE 4096

/* GIO reads 1,000 entries at a time and sorts them by inode, so it can be this far from the
 * place of the last name that it showed us. */
#define DISORDER 2000

typedef struct
{
  gsize position;
  guint8 type; /* as in struct dirent */
  guint8 answer;
} Entry;

typedef struct
{
  GByteArray *names; /* each ends in a NUL */
  GArray *entries;
  GHashTable *by_name; /* once it is answered */
  TdeQuestion question;
} Batch;

struct _TdeListing
{
  char *folder;
  DIR *dir;
  gboolean has_begun;
  gboolean has_failed;
  gsize n_read;
  gsize n_answered;
  gsize position; /* about where GIO is */
  Batch *next;
  Batch *newer;
  Batch *older;
  GHashTable *dot_hidden;
};

static void
batch_free (Batch *batch)
{
  g_byte_array_unref (batch->names);
  g_array_unref (batch->entries);
  g_hash_table_unref (batch->by_name);
  tde_daemon_drop (&batch->question);
  g_free (batch);
}

static const Entry *
batch_lookup (const Batch *batch,
              const char  *name)
{
  return batch != NULL ? g_hash_table_lookup (batch->by_name, name) : NULL;
}

TdeListing *
tde_listing_new (const char *folder,
                 gboolean    is_whole)
{
  TdeListing *self = g_new0 (TdeListing, 1);

  self->folder = g_strdup (folder);
  self->has_begun = is_whole;
  return self;
}

const char *
tde_listing_get_folder (TdeListing *self)
{
  return self->folder;
}

void
tde_listing_free (TdeListing *self)
{
  g_clear_pointer (&self->dir, closedir);
  g_clear_pointer (&self->next, batch_free);
  g_clear_pointer (&self->newer, batch_free);
  g_clear_pointer (&self->older, batch_free);
  g_clear_pointer (&self->dot_hidden, g_hash_table_unref);
  g_free (self->folder);
  g_free (self);
}

static Batch *
read_batch (TdeListing *self)
{
  Batch *batch = g_new0 (Batch, 1);

  batch->names = g_byte_array_new ();
  batch->entries = g_array_new (FALSE, FALSE, sizeof (Entry));
  batch->by_name = g_hash_table_new (g_str_hash, g_str_equal);

  while (batch->entries->len < BATCH_SIZE)
    {
      const struct dirent *found = self->dir != NULL ? readdir (self->dir) : NULL;
      Entry entry = { 0 };

      if (found == NULL)
        {
          g_clear_pointer (&self->dir, closedir);
          break;
        }
      if (g_str_equal (found->d_name, ".") || g_str_equal (found->d_name, ".."))
        continue;
      entry.position = self->n_read++;
      entry.type = found->d_type;
      g_array_append_val (batch->entries, entry);
      g_byte_array_append (batch->names, (const guint8 *) found->d_name, strlen (found->d_name) + 1);
    }
  batch->question = (TdeQuestion){ self->folder, (char *) batch->names->data, batch->entries->len, -1, NULL };
  return batch;
}

static void
advance (TdeListing *self)
{
  guint8 answers[BATCH_SIZE];
  Batch *batch;
  char *name;

  g_clear_pointer (&self->older, batch_free);
  self->older = self->newer;
  self->newer = batch = g_steal_pointer (&self->next);
  self->n_answered = self->n_read;

  name = (char *) batch->names->data;
  self->has_failed = !tde_classify (&batch->question, answers);
  if (self->has_failed)
    return;
  if (self->dir != NULL)
    {
      Batch *next = self->next = read_batch (self);

      if (next->entries->len > 0)
        tde_daemon_ask_ahead (&next->question);
    }
  for (guint i = 0; i < batch->entries->len; i++, name += strlen (name) + 1)
    {
      Entry *entry = &g_array_index (batch->entries, Entry, i);

      entry->answer = answers[i];
      g_hash_table_insert (batch->by_name, name, entry);
    }
}

static const Entry *
find_in_batches (TdeListing *self,
                 const char *name)
{
  const Entry *entry = batch_lookup (self->newer, name);

  if (self->newer == NULL)
    {
      self->dir = opendir (self->folder);
      self->next = read_batch (self);
    }
  if (entry == NULL)
    entry = batch_lookup (self->older, name);
  /* A name that is missing far from the end of the batch was made since we read it. Reading on for
   * its sake would drop the answers that GIO has yet to ask for. */
  if (entry == NULL && self->next != NULL && self->position + DISORDER >= self->n_answered)
    {
      advance (self);
      entry = batch_lookup (self->newer, name);
    }
  self->position = entry != NULL ? entry->position : self->position + 1;
  return entry;
}

TdeVerdict
tde_listing_get_verdict (TdeListing *self,
                         const char *name)
{
  Entry alone = { .type = DT_UNKNOWN };
  const Entry *entry = NULL;

  if (self->has_begun && !self->has_failed)
    entry = find_in_batches (self, name);
  self->has_begun = TRUE;
  if (entry == NULL && !self->has_failed)
    {
      self->has_failed = !tde_single_ask (self->folder, name, &alone.answer);
      entry = &alone;
    }
  return self->has_failed ? TDE_VERDICT_UNKNOWN : tde_choose_verdict (entry->answer, self->folder, name, entry->type);
}

/* As GIO reads it. */
static GHashTable *
read_dot_hidden (const char *folder)
{
  GHashTable *names = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  g_autofree char *path = g_build_filename (folder, ".hidden", NULL);
  g_autofree char *text = NULL;
  struct stat status;
  char *rest = NULL;

  /* Opening a FIFO would never return, and a file of /proc that claims to be empty may never end. */
  if (stat (path, &status) != 0 || !S_ISREG (status.st_mode) || status.st_size == 0 || !g_file_get_contents (path, &text, NULL, NULL))
    return names;
  for (char *line = strtok_r (text, "\n", &rest); line != NULL; line = strtok_r (NULL, "\n", &rest))
    g_hash_table_add (names, g_strdup (line));
  return names;
}

gboolean
tde_listing_is_in_dot_hidden (TdeListing *self,
                              const char *name)
{
  if (self->dot_hidden == NULL)
    self->dot_hidden = read_dot_hidden (self->folder);
  return g_hash_table_contains (self->dot_hidden, name);
}
