/* Stands between the real worker, which runs in this process, and the programs that it serves. */
#pragma once

#include <stdbool.h>

/* Replaces the paths of the two sockets with those that the worker is to connect to instead.
 * If it fails, it leaves them. The pool's may be empty. */
bool tde_relay_start (char **pool_socket,
                      char **program_socket);
