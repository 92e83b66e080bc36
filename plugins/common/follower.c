#include "follower.h"

#include "bus.h"
#include "daemon.h"

#include <errno.h>
#include <sys/socket.h>

#define REPLACEMENT_CHARACTER "\xef\xbf\xbd"

/* A bus that takes no more is given up: the next read says so. */
static void
send_call (TdeFollower *self,
           TdeCall      call,
           const char  *argument)
{
  call.arguments[0].data = argument;
  call.arguments[0].size = strlen (argument);
  if (tde_connection_is_ours (self) && tde_connection_send (self, &call, (TdeWait){ tde_now () + 100, -1 }) != 0)
    shutdown (tde_connection_get_fd (self), SHUT_RDWR);
}

TdeFollower *
tde_follower_new (void)
{
  const TdeCall add_match = { .destination = TDE_BUS, .member = "AddMatch", .signature = "s", .wants_no_reply = true };
  TdeFollower *self = tde_connection_open ();

  if (self == NULL)
    return NULL;
  send_call (self, add_match, "type='signal',sender='" TDE_DAEMON "',interface='" TDE_DAEMON "'");
  send_call (self, add_match, "type='signal',sender='" TDE_BUS "',member='NameOwnerChanged',arg0='" TDE_DAEMON "'");
  return self;
}

void
tde_follower_free (TdeFollower *self)
{
  tde_connection_free (self);
}

int
tde_follower_get_fd (TdeFollower *self)
{
  return tde_connection_get_fd (self);
}

void
tde_follower_follow (TdeFollower *self,
                     const char  *folder,
                     bool         follows)
{
  send_call (self,
             (TdeCall){ .destination = TDE_DAEMON, .member = follows ? "followFolder" : "unfollowFolder", .signature = "ay", .wants_no_reply = !follows },
             folder);
}

/* -1 if it is none. */
static int
news_in (TdeMessage  *message,
         const char **folder)
{
  *folder = tde_message_read_string (&message->body);
  if (message->reply_serial != 0)
    return strcmp (message->sender, TDE_BUS) != 0 ? TDE_NEWS_ANSWERED : -1;
  /* D-Bus could not carry a part of the name, so it may be any folder. */
  if (strcmp (message->member, "directoryChanged") == 0)
    return strstr (*folder, REPLACEMENT_CHARACTER) == NULL ? TDE_NEWS_FOLDER : TDE_NEWS_ALL;
  if (strcmp (message->member, "patternsChanged") == 0)
    return TDE_NEWS_ALL;
  tde_message_read_string (&message->body);
  return strcmp (message->member, "NameOwnerChanged") == 0 && tde_message_read_string (&message->body)[0] != '\0' ? TDE_NEWS_DAEMON : -1;
}

bool
tde_follower_read (TdeFollower *self,
                   void       (*on_news) (TdeNews, const char *, void *),
                   void        *data)
{
  int error = tde_connection_is_ours (self) ? 0 : EBADF;
  TdeMessage message;

  while (error == 0 && (error = tde_connection_receive (self, &message, TDE_NO_WAIT)) == 0)
    {
      const char *folder;
      int news = news_in (&message, &folder);

      if (news < 0)
        continue;
      tde_daemon_end_pause ();
      on_news (news, folder, data);
    }
  return error == ETIMEDOUT;
}
