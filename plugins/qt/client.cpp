#include "client.h"

extern "C" {
#include "../common/daemon.h"
#include "../common/follower.h"
}

#include <QCoreApplication>
#include <QPointer>
#include <QSocketNotifier>
#include <QTimer>

#include <algorithm>

namespace TdeHidden
{
QVector<bool> areHidden(const QByteArray &folder, const QVector<Name> &names)
{
    QByteArray packed;
    for (const Name &name : names) {
        packed.append(name.bytes.constData()).append('\0');
    }
    QVector<uint8_t> answers(names.size());
    TdeQuestion question = {folder.constData(), packed.constData(), size_t(names.size()), -1, nullptr};
    QVector<bool> hidden;
    if (tde_daemon_classify(&question, answers.data())) {
        for (int i = 0; i < names.size(); ++i) {
            hidden.append(tde_choose_verdict(answers[i], folder.constData(), names[i].bytes.constData(), names[i].type) == TDE_VERDICT_HIDDEN);
        }
    }
    return hidden;
}

// The one connection, which is opened for the first folder.
struct Follower {
    static inline TdeFollower *connection = nullptr;

    // It is never destroyed, as KIO's cache goes after the program's other globals.
    static QVector<Following *> &all()
    {
        static auto *const followings = new QVector<Following *>;
        return *followings;
    }

    static void follow(const QByteArray &folder)
    {
        if (!connection && (connection = tde_follower_new())) {
            auto *notifier = new QSocketNotifier(tde_follower_get_fd(connection), QSocketNotifier::Read, qApp);
            QObject::connect(notifier, &QSocketNotifier::activated, notifier, [notifier] {
                if (!tde_follower_read(connection, onNews, nullptr)) {
                    notifier->setEnabled(false);
                    notifier->deleteLater();
                    tde_follower_free(std::exchange(connection, nullptr));
                }
            });
        }
        if (connection) {
            tde_follower_follow(connection, folder.constData(), true);
        }
    }

    static void onNews(TdeNews news, const char *folder, void *)
    {
        for (Following *following : all()) {
            if (news == TDE_NEWS_DAEMON) {
                follow(following->folder);
            }
            if (news == TDE_NEWS_ANSWERED ? following->m_lacksAnswers : news != TDE_NEWS_FOLDER || following->folder == folder) {
                following->m_lacksAnswers = false;
                QTimer::singleShot(0, following, following->m_onChange);
            }
        }
    }
};

Following::Following(QObject *parent, const QByteArray &followed, std::function<void()> onChange)
    : QObject(parent)
    , folder(followed)
    , m_onChange(std::move(onChange))
{
    Follower::all().append(this);
    Follower::follow(folder);
}

Following::~Following()
{
    auto &all = Follower::all();
    all.removeOne(this);
    const bool isStillFollowed = std::any_of(all.begin(), all.end(), [this](Following *other) {
        return other->folder == folder;
    });
    if (Follower::connection && !isStillFollowed) {
        tde_follower_follow(Follower::connection, folder.constData(), false);
    }
}

QVector<bool> Following::areHidden(const QVector<Name> &names)
{
    const QVector<bool> hidden = TdeHidden::areHidden(folder, names);
    // Once, or a daemon that answers this and nothing else would have the folder listed without end.
    const bool hasFailed = hidden.size() != names.size();
    if (hasFailed && !m_hasRetried) {
        m_lacksAnswers = true;
        Follower::follow(folder);
    }
    m_hasRetried = hasFailed;
    return hidden;
}
}
