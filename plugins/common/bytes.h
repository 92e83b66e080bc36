/* Bytes to write and bytes to read. A failure sticks, so that a caller checks once, at the end. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#define TDE_AUTO(clear) __attribute__ ((cleanup (clear)))
#define TDE_COUNT(array) (sizeof (array) / sizeof *(array))

typedef struct
{
  char *data;
  size_t size;
  size_t room;
  bool has_failed;
} TdeBytes;

static inline void
tde_bytes_clear (TdeBytes *self)
{
  free (self->data);
  *self = (TdeBytes){ 0 };
}

/* Makes room for `more` bytes after the end. */
static inline bool
tde_bytes_reserve (TdeBytes *self,
                   size_t    more)
{
  if (!self->has_failed && (self->data == NULL || self->room - self->size < more))
    {
      size_t room = self->size + (more > self->size ? more : self->size) + 256;
      char *data = realloc (self->data, room);

      if (data != NULL)
        *self = (TdeBytes){ data, self->size, room, false };
      self->has_failed = data == NULL;
    }
  return !self->has_failed;
}

static inline void
tde_bytes_add (TdeBytes   *self,
               const void *data,
               size_t      size)
{
  if (size == 0 || !tde_bytes_reserve (self, size))
    return;
  memcpy (self->data + self->size, data, size);
  self->size += size;
}

static inline void
tde_put_u32 (char     *at,
             uint32_t  value)
{
  for (int i = 0; i < 4; i++)
    at[i] = (char) (value >> (24 - 8 * i));
}

/* Big-endian, which suits D-Bus and TDE alike. */
static inline void
tde_bytes_add_u32 (TdeBytes *self,
                   uint32_t  value)
{
  char bytes[4];

  tde_put_u32 (bytes, value);
  tde_bytes_add (self, bytes, sizeof bytes);
}

typedef struct
{
  const char *data;
  size_t size;
  size_t at;
  bool is_little_endian;
  bool has_failed;
} TdeReader;

/* NULL if there are not so many. */
static inline const char *
tde_read (TdeReader *self,
          size_t     size)
{
  self->has_failed |= size > self->size - self->at;
  if (self->has_failed)
    return NULL;
  self->at += size;
  return self->data + self->at - size;
}

static inline uint32_t
tde_read_u32 (TdeReader *self)
{
  const char *bytes = tde_read (self, 4);
  uint32_t value = 0;

  for (int i = 0; bytes != NULL && i < 4; i++)
    value = value << 8 | (uint8_t) bytes[self->is_little_endian ? 3 - i : i];
  return value;
}
