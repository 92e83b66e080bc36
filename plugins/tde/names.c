#include "names.h"

#include <iconv.h>
#include <langinfo.h>
#include <stdio.h>
#include <strings.h>

/* TDE keeps a byte that is not UTF-8 as this character, plus the byte. */
#define UNDECODED 0x10fe00
#define NO_CONVERTER ((iconv_t) -1)

static bool is_utf8;
/* With neither, it is Latin-1. */
static iconv_t converter = NO_CONVERTER;

void
tde_names_init (void)
{
  const char *variables[] = { "LC_ALL", "LC_CTYPE", "LANG" };
  const char *locale = "";
  char codeset[64];

  snprintf (codeset, sizeof codeset, "%s", nl_langinfo (CODESET));
  /* In the C locale, TDE goes by the name of the one that was asked for. */
  if (strcmp (codeset, "ANSI_X3.4-1968") == 0 || strcmp (codeset, "ASCII") == 0)
    {
      for (size_t i = 0; i < TDE_COUNT (variables) && (locale[0] == '\0' || strcmp (locale, "C") == 0); i++)
        locale = getenv (variables[i]) != NULL ? getenv (variables[i]) : "";
      if (sscanf (locale, "%*[^.].%63[^@]", codeset) != 1)
        strcpy (codeset, "ISO-8859-1");
    }
  is_utf8 = getenv ("TDE_UTF8_FILENAMES") != NULL || strcasecmp (codeset, "UTF-8") == 0 || strcasecmp (codeset, "UTF8") == 0;
  if (!is_utf8 && strcmp (codeset, "ISO-8859-1") != 0)
    converter = iconv_open (codeset, "UTF-16BE");
}

static uint32_t
read_unit (TdeReader *utf16)
{
  const char *bytes = tde_read (utf16, 2);

  return bytes != NULL ? (uint32_t) (uint8_t) bytes[0] << 8 | (uint8_t) bytes[1] : 0;
}

/* At most 4 bytes. */
static char *
put_character (char     *at,
               uint32_t  code)
{
  int n_more = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;

  if (code < 0x80 || !is_utf8 || (code >= UNDECODED + 0x80 && code <= UNDECODED + 0xff))
    {
      *at++ = !is_utf8 && code > 0xff ? '?' : (char) code;
      return at;
    }
  *at++ = (char) (0xff80 >> n_more | code >> 6 * n_more);
  while (n_more-- > 0)
    *at++ = (char) (0x80 | (code >> 6 * n_more & 0x3f));
  return at;
}

void
tde_names_add (TdeBytes  *out,
               TdeReader  utf16)
{
  size_t room = 2 * utf16.size;
  char *at;

  if (!tde_bytes_reserve (out, room + 1))
    return;
  at = out->data + out->size;
  if (converter != NO_CONVERTER)
    for (char *in = (char *) utf16.data; iconv (converter, &in, &utf16.size, &at, &room) == (size_t) -1 && utf16.size >= 2 && room > 0;)
      {
        *at++ = '?';
        room--;
        in += 2;
        utf16.size -= 2;
      }
  else
    for (uint32_t code; (code = read_unit (&utf16)) != 0;)
      at = put_character (at, code >> 10 == 0xd800 >> 10 ? 0x10000 + ((code & 0x3ff) << 10) + (read_unit (&utf16) & 0x3ff) : code);
  *at = '\0';
  out->size += strlen (out->data + out->size) + 1;
}
