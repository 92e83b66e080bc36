/* As much of D-Bus's wire format as the plugins need. */
#pragma once

#include "bytes.h"

#define TDE_BUS "org.freedesktop.DBus"
#define TDE_DAEMON "org.trinitydesktop.HiddenFiles1"

/* A call to TDE_BUS or TDE_DAEMON. Its arguments are of the types `s` and `ay`. */
typedef struct
{
  const char *destination;
  const char *member;
  const char *signature;
  struct
  {
    const char *data;
    size_t size;
  } arguments[2];
  bool wants_no_reply;
} TdeCall;

/* It points into the bytes that it was read from. A field that it lacks is empty, or 0. */
typedef struct
{
  uint32_t reply_serial;
  const char *error_name;
  const char *sender;
  const char *member;
  const char *signature;
  TdeReader body;
} TdeMessage;

void        tde_message_write       (TdeBytes      *out,
                                     const TdeCall *call,
                                     uint32_t       serial);
/* The size of the message that starts here. It is more than `size` until all of it is there. */
uint64_t    tde_message_measure     (const char    *data,
                                     size_t         size);
void        tde_message_read        (TdeMessage    *self,
                                     const char    *data,
                                     size_t         size);
/* The next argument, if it is a string. Otherwise the empty one. */
const char *tde_message_read_string (TdeReader     *body);
