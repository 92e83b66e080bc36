/* The messages between a TDE program and its worker. All numbers are big-endian. */
#pragma once

#include "../common/bytes.h"

/* Before each body: "%6x_%2x_", of its size and its command. */
#define TDE_HEADER_SIZE 10
#define TDE_LARGEST_BODY 0xffffff

enum
{
  TDE_CONNECT = 52,      /* a string: the socket of another program to serve */
  TDE_STAT = 69,         /* a URL */
  TDE_LIST = 71,         /* a URL */
  TDE_STAT_ENTRY = 105,  /* an entry */
  TDE_LIST_ENTRIES = 106 /* a count, and the entries */
};

/* False if these bytes are no header. */
bool      tde_frame_read_header (const char *header,
                                 size_t     *body_size,
                                 int        *command);
/* Adds a header, which tde_frame_end() completes. Gives where it stands. */
size_t    tde_frame_begin       (TdeBytes   *out);
void      tde_frame_end         (TdeBytes   *out,
                                 size_t      start,
                                 int         command);

/* These give UTF-16. The path is empty unless the URL is that of a local file. */
TdeReader tde_frame_read_string (TdeReader  *body);
TdeReader tde_frame_read_path   (TdeReader  *url);
