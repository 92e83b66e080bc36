// A Trinity program for the benchmark and the tests to steer. Each line of its input is a job and two paths,
// with tabs between them. For each it prints the nanoseconds that the job took, and a count.
//
// "open" shows a folder as a window would. From then on it prints the names in view in the first, as "view" and each in
// percent-encoding, whenever they change.
#include <kdirlister.h>
#include <tdeapplication.h>
#include <tdecmdlineargs.h>
#include <tdefileitem.h>
#include <tdeio/job.h>
#include <tdeio/netaccess.h>
#include <tqeventloop.h>
#include <tqfile.h>
#include <tqtimer.h>

#include <chrono>
#include <cstdio>
#include <poll.h>
#include <set>
#include <string>
#include <unistd.h>

static KURL urlOf(const std::string &path) { return KURL::fromPathOrURL(TQFile::decodeName(path.c_str())); }

static std::string readUpTo(char end) {
  std::string text;
  for (char next; read(0, &next, 1) == 1 ? next != end : (exit(0), false);) text += next;
  return text;
}

static std::string viewOf(KDirLister &lister) {
  std::set<std::string> names;
  for (KFileItem *item : lister.items()) {
    std::string name;
    const TQCString bytes = TQFile::encodeName(item->name());
    for (unsigned i = 0; i < bytes.length(); i++) {
      char escaped[4];
      snprintf(escaped, sizeof escaped, bytes[i] > ' ' && bytes[i] < 127 ? "%c" : "%%%02X", static_cast<unsigned char>(bytes[i]));
      name += escaped;
    }
    names.insert(name);
  }
  std::string view = "view";
  for (const std::string &name : names) view += " " + name;
  return view;
}

static void listWhole(KDirLister &lister, const KURL &folder) {
  lister.openURL(folder, false, true);
  while (!lister.isFinished()) kapp->eventLoop()->processEvents(TQEventLoop::AllEvents | TQEventLoop::WaitForMore);
}

static long run(const std::string &job, const KURL &from, const KURL &to, KDirLister &window) {
  if (job == "open") return window.openURL(from, true);
  if (job == "list") {
    KDirLister lister(true);
    lister.setAutoUpdate(false);
    listWhole(lister, from);
    return lister.items().count();
  }
  if (job == "stat") {
    TDEIO::UDSEntry entry;
    return TDEIO::NetAccess::stat(from, entry, nullptr) ? KFileItem(entry, from).isHidden() : -1;
  }
  TDEIO::Job *work = job == "walk"   ? static_cast<TDEIO::Job *>(TDEIO::listRecursive(from, false))
                     : job == "read" ? static_cast<TDEIO::Job *>(TDEIO::get(from, false, false))
                     : job == "copy" ? static_cast<TDEIO::Job *>(TDEIO::copyAs(from, to, false))
                     : job == "move" ? static_cast<TDEIO::Job *>(TDEIO::moveAs(from, to, false))
                                     : static_cast<TDEIO::Job *>(TDEIO::del(from, false, false));
  return TDEIO::NetAccess::synchronousRun(work, nullptr);
}

int main(int argc, char **argv) {
  TDECmdLineArgs::init(argc, argv, "lister", "lister", "", "1");
  TDEApplication application(false, true);
  KDirLister window(true);
  window.setAutoErrorHandlingEnabled(false, nullptr);
  TQTimer wakeUp;
  wakeUp.start(10);
  fputs("ready\n", stderr);
  for (std::string shown = "view";; fflush(stdout)) {
    pollfd input = {0, POLLIN, 0};
    if (poll(&input, 1, 0) <= 0) {
      application.eventLoop()->processEvents(TQEventLoop::AllEvents | TQEventLoop::WaitForMore);
      if (window.isFinished() && viewOf(window) != shown) puts((shown = viewOf(window)).c_str());
      continue;
    }
    const std::string job = readUpTo('\t'), from = readUpTo('\t'), to = readUpTo('\n');
    const auto start = std::chrono::steady_clock::now();
    const long count = run(job, urlOf(from), urlOf(to), window);
    printf("%lld %ld\n", static_cast<long long>(std::chrono::nanoseconds(std::chrono::steady_clock::now() - start).count()), count);
  }
}
