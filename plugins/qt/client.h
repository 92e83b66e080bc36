// The common client in Qt's terms. For the main thread.
#pragma once

#include <QByteArray>
#include <QObject>
#include <QVector>

#include <functional>

namespace TdeHidden
{
struct Name {
    QByteArray bytes;
    int type; // as in struct dirent
};

// For each name, whether a rule hides it. Empty if the host's own answers apply.
QVector<bool> areHidden(const QByteArray &folder, const QVector<Name> &names);

// Calls back when the answers about a folder may have changed, for as long as it lives.
class Following : public QObject
{
public:
    Following(QObject *parent, const QByteArray &folder, std::function<void()> onChange);
    ~Following() override;

    // Asks about this folder. If it gets no answer, it calls back once the daemon can be asked.
    QVector<bool> areHidden(const QVector<Name> &names);

    const QByteArray folder;

private:
    friend struct Follower;
    const std::function<void()> m_onChange;
    bool m_lacksAnswers = false;
    bool m_hasRetried = false;
};
}
