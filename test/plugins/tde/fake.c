/* Stands in for three parts of Trinity, so that a test can play both ends of the stand-in.
 *
 * As a program it is the launcher, and exports the symbol by which libtdeio is found. As a library it is the
 * real worker: it prints the sockets that it was given, and then takes one order from its input.
 */
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#ifdef LAUNCHER
const char _ZN5TDEIO9SlaveBase12dispatchLoopEv;

int
main (int argc, char **argv)
{
  void *library = dlopen (argv[1], RTLD_LAZY);

  return library != NULL ? ((int (*) (int, char **)) dlsym (library, "kdemain")) (argc - 1, argv + 1) : 99;
}
#else
int kdemain (int, char **);

int
kdemain (int argc, char **argv)
{
  struct sockaddr_un address = { .sun_family = AF_UNIX };
  int fd = socket (AF_UNIX, SOCK_STREAM, 0);

  printf ("%s\t%s\n", argv[argc - 2], argv[argc - 1]);
  fflush (stdout);
  if (getchar () != '!')
    return 7;
  /* As after a full disk: an error, and the end. */
  strcpy (address.sun_path, argv[argc - 1]);
  if (connect (fd, (struct sockaddr *) &address, sizeof address) != 0 || read (fd, (char[10]){ 0 }, 10) != 10)
    return 98;
  exit (write (fd, "     4_66_full", 14) == 14 ? 255 : 97);
}
#endif
