#include "message.h"

#define FIXED_SIZE 16
#define METHOD_CALL 1
#define NO_REPLY_EXPECTED 1

enum { PATH = 1, INTERFACE, MEMBER, ERROR_NAME, REPLY_SERIAL, DESTINATION, SENDER, SIGNATURE };

static void
pad (TdeBytes *out,
     size_t    alignment)
{
  tde_bytes_add (out, (char[8]){ 0 }, -out->size % alignment);
}

static void
write_field (TdeBytes   *out,
             char        code,
             char        type,
             const char *value)
{
  pad (out, 8);
  tde_bytes_add (out, (char[]){ code, 1, type, '\0' }, 4);
  if (type == 'g')
    tde_bytes_add (out, (char[]){ (char) strlen (value) }, 1);
  else
    tde_bytes_add_u32 (out, strlen (value));
  tde_bytes_add (out, value, strlen (value) + 1);
}

void
tde_message_write (TdeBytes      *out,
                   const TdeCall *call,
                   uint32_t       serial)
{
  bool is_for_bus = strcmp (call->destination, TDE_BUS) == 0;
  const char *type = call->signature;
  size_t fields_end, body_start;

  tde_bytes_add (out, (char[FIXED_SIZE]){ 'B', METHOD_CALL, call->wants_no_reply ? NO_REPLY_EXPECTED : 0, 1 }, FIXED_SIZE);
  write_field (out, PATH, 'o', is_for_bus ? "/org/freedesktop/DBus" : "/org/trinitydesktop/HiddenFiles1");
  write_field (out, DESTINATION, 's', call->destination);
  write_field (out, INTERFACE, 's', strcmp (call->member, "Ping") == 0 ? TDE_BUS ".Peer" : call->destination);
  write_field (out, MEMBER, 's', call->member);
  write_field (out, SIGNATURE, 'g', call->signature);
  fields_end = out->size;
  pad (out, 8);
  body_start = out->size;
  for (int i = 0; *type != '\0'; i++, type += *type == 'a' ? 2 : 1)
    {
      pad (out, 4);
      tde_bytes_add_u32 (out, call->arguments[i].size);
      tde_bytes_add (out, call->arguments[i].data, call->arguments[i].size);
      tde_bytes_add (out, "", *type == 's' ? 1 : 0);
    }
  if (out->has_failed)
    return;
  tde_put_u32 (out->data + 4, out->size - body_start);
  tde_put_u32 (out->data + 8, serial);
  tde_put_u32 (out->data + 12, fields_end - FIXED_SIZE);
}

/* At the first field, and ending after the last. */
static TdeReader
read_fixed_part (const char *data,
                 uint32_t   *body_size)
{
  TdeReader reader = { .data = data, .size = FIXED_SIZE, .at = 4, .is_little_endian = data[0] == 'l' };

  *body_size = tde_read_u32 (&reader);
  tde_read_u32 (&reader);
  reader.size += tde_read_u32 (&reader) & 0x7fffffff;
  return reader;
}

uint64_t
tde_message_measure (const char *data,
                     size_t      size)
{
  uint32_t body_size;
  uint64_t header_size;

  if (size < FIXED_SIZE)
    return FIXED_SIZE;
  header_size = read_fixed_part (data, &body_size).size;
  return header_size + -header_size % 8 + body_size;
}

static const char *
read_text (TdeReader *reader,
           size_t     size)
{
  const char *text = tde_read (reader, size);
  const char *end = tde_read (reader, 1);

  return end != NULL && *end == '\0' ? text : "";
}

const char *
tde_message_read_string (TdeReader *body)
{
  tde_read (body, -body->at % 4);
  return read_text (body, tde_read_u32 (body));
}

static const char *
read_signature (TdeReader *reader)
{
  const char *size = tde_read (reader, 1);

  return read_text (reader, size != NULL ? (uint8_t) *size : 0);
}

/* It stops at a field of another type than the known ones have. Neither the bus nor the daemon sends one. */
void
tde_message_read (TdeMessage *self,
                  const char *data,
                  size_t      size)
{
  uint32_t body_size;
  TdeReader fields = read_fixed_part (data, &body_size);
  const char *texts[SIGNATURE + 1] = { [MEMBER] = "", [ERROR_NAME] = "", [SENDER] = "", [SIGNATURE] = "" };
  uint32_t reply_serial = 0;

  for (const char *code; tde_read (&fields, -fields.at % 8), (code = tde_read (&fields, 1)) != NULL;)
    {
      const char *type = read_signature (&fields);
      const char *text = "";
      uint32_t number = 0;

      if (strcmp (type, "u") == 0)
        number = tde_read_u32 (&fields);
      else if (strcmp (type, "g") == 0)
        text = read_signature (&fields);
      else if (strcmp (type, "s") == 0 || strcmp (type, "o") == 0)
        text = tde_message_read_string (&fields);
      else
        break;
      if (*code == REPLY_SERIAL)
        reply_serial = number;
      else if ((uint8_t) *code < TDE_COUNT (texts))
        texts[(uint8_t) *code] = text;
    }
  *self = (TdeMessage){ reply_serial, texts[ERROR_NAME], texts[SENDER], texts[MEMBER], texts[SIGNATURE],
                        { .data = data + size - body_size, .size = body_size, .is_little_endian = fields.is_little_endian } };
}
