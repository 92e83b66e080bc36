/* An entry is a count of atoms, and each atom a kind with a number or a string. One gets a further
 * atom only if TDE would judge it otherwise by itself, so with the default rules nothing changes.
 */
#include "entries.h"

#include "../common/daemon.h"
#include "names.h"

#include <dirent.h>
#include <sys/stat.h>

#define ATOM_SIZE 8
#define IS_NUMBER(kind) (((kind) & 2) != 0)

enum { NAME = 65, HIDDEN = 82, FILE_TYPE = 2050, LINK_TARGET = 4097 };

typedef struct
{
  const char *atoms;
  uint32_t atoms_size;
  uint32_t n_atoms;
  uint8_t type;   /* as in struct dirent */
  bool has_mark;
  bool is_hidden; /* to TDE */
  bool is_marked; /* by us, as the opposite */
} Entry;

static Entry
read_entry (TdeReader *body,
            TdeBytes  *names)
{
  Entry entry = { .n_atoms = tde_read_u32 (body), .type = DT_UNKNOWN };
  TdeReader name = { .data = "" };
  size_t start = body->at;

  for (uint32_t i = 0; i < entry.n_atoms && !body->has_failed; i++)
    {
      uint32_t kind = tde_read_u32 (body);
      uint32_t number = IS_NUMBER (kind) ? tde_read_u32 (body) : 0;
      TdeReader text = IS_NUMBER (kind) ? name : tde_frame_read_string (body);

      if (kind == NAME)
        name = text;
      else if (kind == HIDDEN)
        entry.has_mark = true, entry.is_hidden = number != 0;
      else if (kind == LINK_TARGET)
        entry.type = DT_LNK;
      else if (kind == FILE_TYPE && entry.type != DT_LNK)
        entry.type = IFTODT (number);
    }
  if (!entry.has_mark)
    entry.is_hidden = name.size >= 2 && memcmp (name.data, "\0.", 2) == 0;
  entry.atoms = body->data + start;
  entry.atoms_size = body->at - start;
  tde_names_add (names, name);
  return entry;
}

/* Whether any is marked. */
static bool
judge (Entry      *entries,
       TdeQuestion question)
{
  TDE_AUTO (tde_bytes_clear) TdeBytes answers = { 0 };
  const char *name = question.names;
  bool is_any_marked = false;

  if (!tde_bytes_reserve (&answers, question.n_names) || !tde_daemon_classify (&question, (uint8_t *) answers.data))
    return false;
  for (size_t i = 0; i < question.n_names; i++, name += strlen (name) + 1)
    {
      TdeVerdict verdict = tde_choose_verdict (answers.data[i], question.folder, name, entries[i].type);

      if (name[0] == '\0' || strcmp (name, ".") == 0 || strcmp (name, "..") == 0 ||
          (verdict == TDE_VERDICT_NO_RULE && entries[i].has_mark))
        continue;
      entries[i].is_marked = entries[i].is_hidden != (verdict == TDE_VERDICT_HIDDEN) &&
                             entries[i].atoms_size <= TDE_LARGEST_BODY - 8 - ATOM_SIZE;
      is_any_marked |= entries[i].is_marked;
    }
  return is_any_marked;
}

static size_t
size_of (const Entry *entry)
{
  return 4 + entry->atoms_size + (entry->is_marked ? ATOM_SIZE : 0);
}

/* As many as one frame holds. Gives their count. */
static size_t
write_frame (TdeBytes    *out,
             int          command,
             const Entry *entries,
             size_t       n_entries)
{
  size_t start = tde_frame_begin (out);
  size_t count = 1;

  for (size_t size = 4 + size_of (entries); count < n_entries && (size += size_of (&entries[count])) <= TDE_LARGEST_BODY;)
    count++;
  if (command == TDE_LIST_ENTRIES)
    tde_bytes_add_u32 (out, count);
  for (const Entry *entry = entries; entry < entries + count; entry++)
    {
      tde_bytes_add_u32 (out, entry->n_atoms + entry->is_marked);
      tde_bytes_add (out, entry->atoms, entry->atoms_size);
      if (!entry->is_marked)
        continue;
      tde_bytes_add_u32 (out, HIDDEN);
      tde_bytes_add_u32 (out, !entry->is_hidden);
    }
  tde_frame_end (out, start, command);
  return count;
}

/* Leaves the folder that the file is in. */
static void
cut_last_name (char *path)
{
  size_t size = strlen (path);

  while (size > 1 && path[size - 1] == '/')
    size--;
  while (size > 1 && path[size - 1] != '/')
    size--;
  path[size] = '\0';
}

bool
tde_entries_mark (TdeBytes   *out,
                  int         command,
                  TdeReader   body,
                  const char *path)
{
  TDE_AUTO (tde_bytes_clear) TdeBytes folder = { 0 };
  TDE_AUTO (tde_bytes_clear) TdeBytes names = { 0 };
  TDE_AUTO (tde_bytes_clear) TdeBytes entries = { 0 };
  size_t count = command == TDE_LIST_ENTRIES ? tde_read_u32 (&body) : 1;

  for (size_t i = 0; i < count && !body.has_failed; i++)
    {
      Entry entry = read_entry (&body, &names);

      tde_bytes_add (&entries, &entry, sizeof entry);
    }
  tde_bytes_add (&folder, path, strlen (path) + 1);
  if (path[0] != '/' || body.has_failed || body.at != body.size || folder.has_failed || names.has_failed || entries.has_failed)
    return false;
  if (command == TDE_STAT_ENTRY)
    cut_last_name (folder.data);
  if (!judge ((Entry *) entries.data, (TdeQuestion){ .folder = folder.data, .names = names.data, .n_names = count, .cancel_fd = -1 }))
    return false;
  for (size_t done = 0; done < count;)
    done += write_frame (out, command, (Entry *) entries.data + done, count - done);
  return !out->has_failed;
}
