#include "frames.h"

#include <stdio.h>

#define NULL_STRING 0xffffffff

/* -1 unless it is hexadecimal digits after spaces, with "_" behind them. */
static long
read_number (const char *at,
             size_t      width)
{
  char field[8] = "";
  size_t spaces;

  memcpy (field, at, width);
  spaces = strspn (field, " ");
  if (at[width] != '_' || spaces == width || spaces + strspn (field + spaces, "0123456789abcdef") != width)
    return -1;
  return strtol (field, NULL, 16);
}

bool
tde_frame_read_header (const char *header,
                       size_t     *body_size,
                       int        *command)
{
  long size = read_number (header, 6);

  *body_size = size;
  *command = read_number (header + 7, 2);
  return size >= 0 && *command >= 0;
}

size_t
tde_frame_begin (TdeBytes *out)
{
  size_t start = out->size;

  tde_bytes_add (out, (char[TDE_HEADER_SIZE]){ 0 }, TDE_HEADER_SIZE);
  return start;
}

void
tde_frame_end (TdeBytes *out,
               size_t    start,
               int       command)
{
  char header[32];

  snprintf (header, sizeof header, "%6zx_%2x_", out->size - start - TDE_HEADER_SIZE, command);
  if (!out->has_failed)
    memcpy (out->data + start, header, TDE_HEADER_SIZE);
}

TdeReader
tde_frame_read_string (TdeReader *body)
{
  uint32_t size = tde_read_u32 (body);
  const char *data = tde_read (body, size = size == NULL_STRING ? 0 : size);

  return (TdeReader){ .data = data != NULL ? data : "", .size = data != NULL ? size : 0 };
}

/* A URL starts with its protocol, user, password, host and path. */
TdeReader
tde_frame_read_path (TdeReader *url)
{
  TdeReader protocol = tde_frame_read_string (url);
  TdeReader path;

  for (int i = 0; i < 3; i++)
    tde_frame_read_string (url);
  path = tde_frame_read_string (url);
  if (protocol.size != 8 || memcmp (protocol.data, "\0f\0i\0l\0e", 8) != 0 || path.size < 2 || memcmp (path.data, "\0/", 2) != 0)
    path.size = 0;
  return path;
}
