// A Qt program for the benchmark and the tests to steer, as trinity.cc is. With WITH_KIO it is KDE's.
// "open" shows a folder through KIO, and "dialog" in Qt's own dialog. It prints the names in view as they change.
#include <QApplication>
#include <QElapsedTimer>
#include <QFileDialog>
#include <QFileSystemModel>
#include <QKeyEvent>
#include <QLineEdit>
#include <QListView>
#include <QSocketNotifier>
#include <QSortFilterProxyModel>
#include <QTimer>
#include <QTreeView>
#ifdef WITH_KIO
#include <KDirLister>
#include <KDirNotify>
#include <KIO/CopyJob>
#include <KIO/DeleteJob>
#include <KIO/DirectorySizeJob>
#include <KIO/ListJob>
#endif

#include <cstdio>
#include <unistd.h>

static QString readUpTo(char end) {
  QByteArray text;
  for (char next; read(0, &next, 1) == 1 ? next != end : (_exit(0), false);) text += next;
  return QString::fromUtf8(text);
}

static void printView(QStringList names) {
  static QStringList shown;
  names.sort();
  if (std::exchange(shown, names) != names) printf("view %s\n", names.join(' ').toUtf8().toPercentEncoding(" ").constData());
}

static long useDialog(const QString &job, const QString &path) {
  static QFileDialog *dialog;
  static long selections;
  const QString word = QFileInfo(path).fileName();
  if (job.startsWith("dialog")) {
    dialog = new QFileDialog(nullptr, job, path);
    dialog->setOption(QFileDialog::DontUseNativeDialog);
    if (job == "dialog with a proxy") dialog->setProxyModel(new QSortFilterProxyModel(dialog));
    if (job == "dialog to save") dialog->setAcceptMode(QFileDialog::AcceptSave);
    dialog->setFileMode(job == "dialog to save" ? QFileDialog::AnyFile : QFileDialog::ExistingFiles);
    QObject::connect(dialog->findChild<QListView *>("listView")->selectionModel(), &QItemSelectionModel::selectionChanged, [] { selections++; });
    dialog->show();
    auto *timer = new QTimer(dialog);
    QObject::connect(timer, &QTimer::timeout, [] {
      const auto *view = dialog->findChild<QListView *>("listView");
      QStringList names;
      for (int row = 0; row < view->model()->rowCount(view->rootIndex()); row++)
        if (!view->isRowHidden(row)) names << view->model()->index(row, 0, view->rootIndex()).data().toString();
      printView(names);
    });
    timer->start(20);
  }
  QAbstractItemView *view = dialog->findChild<QListView *>("listView");
  if (dialog->viewMode() == QFileDialog::Detail) view = dialog->findChild<QTreeView *>("treeView");
  if (job == "mode") dialog->setViewMode(word == "list" ? QFileDialog::List : QFileDialog::Detail);
  if (job == "select") view->setFocus(), dialog->selectFile(word);
  if (job == "selections") return selections;
  if (job == "key") {
#if QT_VERSION_MAJOR == 5
    const int key = QKeySequence(word)[0];
#else
    const int key = QKeySequence(word)[0].toCombined();
#endif
    QKeyEvent event(QEvent::KeyPress, key & ~Qt::KeyboardModifierMask, Qt::KeyboardModifiers(key & Qt::KeyboardModifierMask), word.size() == 1 ? word : "");
    QApplication::sendEvent(view, &event);
  }
  if (job == "type") dialog->findChild<QLineEdit *>("fileNameEdit")->setText(word);
  if (job == "current") printf("current %s\n", qPrintable(dialog->findChild<QFileSystemModel *>()->fileName(view->currentIndex())));
  if (job == "chosen") printf("chosen %s\n", qPrintable(dialog->selectedFiles().join(' ').remove(dialog->directory().path() + '/')));
  if (job == "enter") dialog->setDirectory(path);
  if (job == "switch") dialog->setFilter(dialog->filter() ^ QDir::Hidden);
  return 1;
}

static long run(const QString &job, const QString &from, [[maybe_unused]] const QString &to) {
#ifdef WITH_KIO
  static KDirLister &window = *new KDirLister;
  const QUrl url = from.endsWith("desktop:") ? QUrl("desktop:/") : QUrl::fromLocalFile(from);
  if (job == "open") {
    const auto print = [] {
      QStringList names;
      for (const KFileItem &item : window.items()) names << item.name();
      printView(names);
    };
    QObject::connect(&window, qOverload<>(&KDirLister::completed), print);
    QObject::connect(&window, &KDirLister::itemsAdded, [=] { QTimer::singleShot(0, print); });
    QObject::connect(&window, &KDirLister::itemsDeleted, [=] { QTimer::singleShot(0, print); });
    return window.openUrl(url);
  }
  if (job == "list") {
    QEventLoop loop;
    QObject::connect(&window, qOverload<>(&KDirLister::completed), &loop, &QEventLoop::quit);
    window.openUrl(url, KDirLister::Reload);
    loop.exec();
    return window.items().count();
  }
  if (job == "size") return window.findByUrl(url).size();
  if (job == "changed") return OrgKdeKDirNotifyInterface::emitFilesChanged({url}), 1;
  if (job == "show all") return window.setShowHiddenFiles(true), window.emitChanges(), 1;
  if (job == "copy") return KIO::copyAs(url, QUrl::fromLocalFile(to), KIO::HideProgressInfo)->exec();
  if (job == "measure") return KIO::directorySize(url)->exec();
  if (job == "count") return KIO::listDir(url, KIO::HideProgressInfo, {})->exec();
  if (job == "delete") return KIO::del(url, KIO::HideProgressInfo)->exec();
#endif
  return useDialog(job, from);
}

int main(int argc, char **argv) {
  QApplication application(argc, argv);
  if (argc > 1) return 0;
  application.setQuitLockEnabled(false);  // or the end of a job would end the program
  setvbuf(stdout, nullptr, _IOLBF, 0);
  QSocketNotifier input(0, QSocketNotifier::Read);
  QObject::connect(&input, &QSocketNotifier::activated, [&] {
    const QString job = readUpTo('\t'), from = readUpTo('\t'), to = readUpTo('\n');
    QElapsedTimer clock;
    input.setEnabled(false);
    clock.start();
    const long count = job == "quit" ? (application.quit(), 1) : run(job, from, to);
    printf("%lld %ld\n", clock.nsecsElapsed(), count);
    input.setEnabled(true);
  });
  fputs("ready\n", stderr);
  return application.exec();
}
