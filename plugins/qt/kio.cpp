// When a file changes, KIO's cache of folders looks at it by itself, forgets our mark and goes by the dot. So news
// of a marked file never reaches the cache. Its folder is listed again instead, at a pace that its size allows.
#include "kio.h"

#include "client.h"
#include "host.h"

#include <QDeadlineTimer>
#include <QDir>
#include <QElapsedTimer>
#include <QFileInfo>
#include <QPointer>
#include <QSet>
#include <QStandardPaths>
#include <QTimer>
#include <QUrl>

#include <dirent.h>

namespace TdeHidden
{
namespace
{
enum Field : uint { NameField = 0x01000006, HiddenField = 0x02000008, TypeField = 0x0200000d, LinkField = 0x0100000e };

// Listings for the sake of written files take at most one part in so many of the time. Each keeps two cores busy.
constexpr int PauseFactor = 40;
constexpr int LeastPauseMs = 1000;
// For so long the cache may put off its own look at a file.
constexpr int CacheDelayMs = 250;

// A KIO::UDSEntry is one pointer, which a QList holds in place.
using Entry = void *;

struct Kio {
    const QUrl &(*url)(const QObject *job);
    QString (*text)(const Entry *, uint field);
    long long (*number)(const Entry *, uint field, long long otherwise);
    void (*replace)(Entry *, uint field, long long value);
    QObject *(*dirWatch)();
    bool (*isWatched)(const QObject *dirWatch, const QString &path);
} kio;

bool resolveKio(const QMetaObject *type)
{
    return resolve(kio.url, type, "_ZNK3KIO9SimpleJob3urlEv") && resolve(kio.text, type, "_ZNK3KIO8UDSEntry11stringValueEj")
        && resolve(kio.number, type, "_ZNK3KIO8UDSEntry11numberValueEjx") && resolve(kio.replace, type, "_ZN3KIO8UDSEntry7replaceEjx")
        && resolve(kio.dirWatch, type, "_ZN9KDirWatch4selfEv") && resolve(kio.isWatched, type, "_ZNK9KDirWatch8containsERK7QString");
}

// KIO 5 keeps a byte that is not UTF-8 as U+10FE00 plus its lower seven bits.
QByteArray bytesOf(const QString &name)
{
    QByteArray bytes;
    int from = 0;
    for (int at = 0; (at = name.indexOf(QChar(0xdbff), at) + 1) > 0 && at < name.size();) {
        if (name[at].unicode() >> 7 == 0xde00 >> 7) {
            bytes += QFile::encodeName(name.mid(from, at - 1 - from)) + char(0x80 | name[at].cell());
            from = at + 1;
        }
    }
    return bytes + QFile::encodeName(name.mid(from));
}

// Empty for a folder that is not on this machine's disks. Plasma's desktop lists desktop:/.
QString pathOf(const QUrl &url)
{
    if (url.scheme() == QLatin1String("desktop")) {
        return QDir::cleanPath(QStandardPaths::writableLocation(QStandardPaths::DesktopLocation) + QLatin1Char('/') + url.path());
    }
    return url.adjusted(QUrl::StripTrailingSlash).toLocalFile();
}

QPointer<QObject> cache;
void onDirty(const QString &path);

// One that the cache keeps up to date, as its view spells it.
class Folder : public QObject
{
public:
    explicit Folder(const QUrl &spelled)
        : QObject(cache)
        , url(spelled)
        , path(pathOf(spelled))
        , realPath(QFileInfo(path).canonicalFilePath())
        , following(this, bytesOf(path), [this] {
            relistIn(0);
        })
    {
        m_timer.setSingleShot(true);
        connect(&m_timer, &QTimer::timeout, this, [this] {
            QMetaObject::invokeMethod(cache, "slotFilesAdded", Q_ARG(QString, url.toString()));
        });
    }

    void relistInTime()
    {
        relistIn(int(m_pause.remainingTime()));
    }

    // Whether to keep the news of this file from the cache.
    bool withholds(const QString &file, const QString &name)
    {
        if (m_marked.contains(name)) {
            relistInTime();
        } else if (m_jobs > 0) {
            m_deferred.insert(file);
        } else {
            m_cacheLook.setRemainingTime(CacheDelayMs);
            return false;
        }
        return true;
    }

    void onJobStarted()
    {
        ++m_jobs;
        m_mayLoseMark |= !m_cacheLook.hasExpired();
    }

    // `marked` is null unless the job has listed what a view holds: all of this folder, and no other.
    void onJobEnded(qint64 ms, const QSet<QString> *marked)
    {
        if (marked) {
            m_pause.setRemainingTime(qMax<qint64>(LeastPauseMs, PauseFactor * ms));
            if (std::exchange(m_mayLoseMark, false) && !m_marked.contains(*marked)) {
                relistIn(CacheDelayMs);
            }
            m_marked = *marked;
        }
        if (--m_jobs == 0) {
            for (const QString &file : std::exchange(m_deferred, {})) {
                onDirty(file);
            }
        }
    }

    const QUrl url;
    const QString path;
    const QString realPath;
    Following following;

private:
    void relistIn(int ms)
    {
        if (!m_timer.isActive() || m_timer.remainingTime() > ms) {
            m_timer.start(ms);
        }
    }

    // The names whose verdict is not the dot's.
    QSet<QString> m_marked;
    // Those that changed during a listing, which may be about to mark them.
    QSet<QString> m_deferred;
    int m_jobs = 0;
    bool m_mayLoseMark = false;
    QDeadlineTimer m_cacheLook;
    QDeadlineTimer m_pause;
    QTimer m_timer;
};

QList<QPointer<Folder>> folders;

bool isWithheld(const QString &path)
{
    const int slash = path.lastIndexOf(QLatin1Char('/'));
    const QString parent = path.left(qMax(1, slash));
    bool withheld = false;
    for (const auto &folder : std::as_const(folders)) {
        withheld |= folder && folder->url.isLocalFile() && (folder->path == parent || folder->realPath == parent) && folder->withholds(path, path.mid(slash + 1));
    }
    return withheld;
}

void onDirty(const QString &path)
{
    if (!isWithheld(path)) {
        QMetaObject::invokeMethod(cache, "slotFileDirty", Q_ARG(QString, path));
        return;
    }
    // A marked folder that is open itself.
    for (const auto &folder : std::as_const(folders)) {
        if (folder && folder->realPath == path) {
            folder->relistInTime();
        }
    }
}

void onFilesChanged(const QStringList &urls)
{
    QStringList others;
    for (const QString &url : urls) {
        if (!isWithheld(QUrl(url).adjusted(QUrl::StripTrailingSlash).toLocalFile())) {
            others.append(url);
        }
    }
    QMetaObject::invokeMethod(cache, "slotFilesChanged", Q_ARG(QStringList, others));
}

template<typename Argument>
void takeOver(QObject *sender, const char *signal, const char *slot, void (*handler)(const Argument &))
{
    const int index = signalIndex(sender, signal);
    if (index >= 0 && cache->metaObject()->indexOfSlot(slot) >= 0 && QMetaObject::disconnect(sender, index, cache, -1)) {
        new Slot(sender, signal, cache, [handler](void **arguments) {
            handler(*static_cast<const Argument *>(arguments[1]));
        });
    }
}

// Null for one that the cache does not keep, as when it is being copied.
Folder *folderAt(const QUrl &url)
{
    if (!cache || cache->metaObject()->indexOfSlot("slotFilesAdded(QString)") < 0) {
        return nullptr;
    }
    if (static bool isTakenOver = false; !std::exchange(isTakenOver, true)) {
        takeOver(kio.dirWatch(), "dirty", "slotFileDirty(QString)", onDirty);
        for (QObject *notifier : QObjectList(cache->children())) {
            takeOver(notifier, "FilesChanged", "slotFilesChanged(QStringList)", onFilesChanged);
        }
    }
    // The cache does not watch desktop:/ itself, and the desktop stays open.
    const auto isKept = [](const QUrl &spelled, const QString &realPath) {
        return !spelled.isLocalFile() || kio.isWatched(kio.dirWatch(), realPath);
    };
    Folder *found = nullptr;
    for (const auto &folder : std::as_const(folders)) {
        if (folder && !isKept(folder->url, folder->realPath)) {
            delete folder;
        } else if (folder && folder->url == url) {
            found = folder;
        }
    }
    folders.removeAll(nullptr);
    if (!found && isKept(url, QFileInfo(pathOf(url)).canonicalFilePath())) {
        folders.append(found = new Folder(url));
    }
    return found;
}

// Its slots are the first on the job's signals, so the entries are marked before anybody sees them.
class Listing : public QObject
{
public:
    Listing(QObject *job, const QUrl &url)
        : QObject(job)
        , m_path(pathOf(url))
        , m_folder(folderAt(url))
    {
        m_clock.start();
        new Slot(job, "entries", this, [this](void **arguments) {
            mark(*static_cast<const QList<Entry> *>(arguments[2]));
        });
        new Slot(job, "result", this, [this](void **) {
            m_hasEnded = true;
        });
        if (m_folder) {
            m_folder->onJobStarted();
        }
    }

    ~Listing() override
    {
        if (m_folder) {
            m_folder->onJobEnded(m_clock.elapsed(), m_hasEnded && m_hasDotfiles && !m_isPartial ? &m_marked : nullptr);
        }
    }

private:
    void mark(const QList<Entry> &entries)
    {
        QStringList texts;
        QVector<Name> names;
        for (const Entry &entry : entries) {
            texts.append(kio.text(&entry, NameField));
            // From a folder further down, in a listing for a copy or a search.
            if (texts.last().contains(QLatin1Char('/'))) {
                m_isPartial = true;
                return;
            }
            m_hasDotfiles |= texts.last() == QLatin1String(".");
            const int type = kio.text(&entry, LinkField).isEmpty() ? IFTODT(kio.number(&entry, TypeField, 0)) : int(DT_LNK);
            names.append({bytesOf(texts.last()), type});
        }
        const QVector<bool> hidden = m_folder ? m_folder->following.areHidden(names) : areHidden(bytesOf(m_path), names);
        m_isPartial |= hidden.size() != names.size();
        for (int i = 0; i < hidden.size(); ++i) {
            if (hidden[i] != names[i].bytes.startsWith('.') && names[i].bytes != "." && names[i].bytes != "..") {
                kio.replace(const_cast<Entry *>(&entries.at(i)), HiddenField, hidden[i]);
                m_marked.insert(texts[i]);
            }
        }
    }

    const QString m_path;
    const QPointer<Folder> m_folder;
    QElapsedTimer m_clock;
    QSet<QString> m_marked;
    bool m_hasEnded = false;
    // A job that leaves dotfiles out, as for Dolphin's item count, has no entry "." either.
    bool m_hasDotfiles = false;
    // Some entries got no verdict.
    bool m_isPartial = false;
};
}

void noticeKio(QObject *object)
{
    const QMetaObject *type = object->metaObject();
    if (qstrcmp(type->className(), "KCoreDirListerCache") == 0) {
        cache = object;
    }
    if (qstrcmp(type->className(), "KIO::ListJob") != 0 || object->property("tdeHiddenSeen").toBool()) {
        return;
    }
    object->setProperty("tdeHiddenSeen", true);
    static const bool isKnown = resolveKio(type);
    if (!isKnown) {
        logNotAttached("KIO lacks a function that the plugin needs, so its listings do not obey");
    } else if (!pathOf(kio.url(object)).isEmpty()) {
        new Listing(object, kio.url(object).adjusted(QUrl::StripTrailingSlash));
    }
}
}
