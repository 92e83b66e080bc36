/* Hears when the daemon's answers change. The host's own loop watches the connection's descriptor,
 * so there is no thread and no wake-up while nothing happens.
 */
#pragma once

#include <stdbool.h>

typedef struct _TdeConnection TdeFollower;

typedef enum
{
  TDE_NEWS_FOLDER,   /* for the folder that is given */
  TDE_NEWS_ALL,      /* for any folder */
  TDE_NEWS_DAEMON,   /* a new daemon, which has to be told again what is followed */
  TDE_NEWS_ANSWERED, /* it has replied to tde_follower_follow(), so it can be asked */
} TdeNews;

/* NULL if there is no bus. */
TdeFollower *tde_follower_new    (void);
void         tde_follower_free   (TdeFollower *self);
int          tde_follower_get_fd (TdeFollower *self);
void         tde_follower_follow (TdeFollower *self,
                                  const char  *folder,
                                  bool         follows);
/* Call it when the descriptor can be read. False once the bus is lost. */
bool         tde_follower_read   (TdeFollower *self,
                                  void       (*on_news) (TdeNews, const char *folder, void *data),
                                  void        *data);
