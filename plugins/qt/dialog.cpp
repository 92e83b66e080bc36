#include "dialog.h"

#include "client.h"
#include "host.h"

#include <QDir>
#include <QHash>
#include <QSortFilterProxyModel>

#include <dirent.h>
#include <memory>

namespace TdeHidden
{
namespace
{
// Of QFileSystemModel.
enum Role { PathRole = Qt::UserRole + 1, NameRole };

struct Widgets {
    void (*setProxyModel)(QObject *dialog, QAbstractProxyModel *);
    QAbstractProxyModel *(*proxyModel)(const QObject *dialog);
    QDir::Filters (*filter)(const QObject *dialog);
    QDir (*directory)(const QObject *dialog);
} widgets;

bool resolveWidgets(const QMetaObject *type)
{
    return resolve(widgets.setProxyModel, type, "_ZN11QFileDialog13setProxyModelEP19QAbstractProxyModel")
        && resolve(widgets.proxyModel, type, "_ZNK11QFileDialog10proxyModelEv") && resolve(widgets.filter, type, "_ZNK11QFileDialog6filterEv")
        && resolve(widgets.directory, type, "_ZNK11QFileDialog9directoryEv");
}

// It judges only the folder in view, so a hidden one can be entered by its name.
class Filter : public QSortFilterProxyModel
{
public:
    Filter(QObject *dialog, QObject *files)
        : QSortFilterProxyModel(dialog)
        , m_dialog(dialog)
    {
        enter(widgets.directory(dialog).absolutePath());
        new Slot(files, "rootPathChanged", this, [this](void **arguments) {
            enter(*static_cast<const QString *>(arguments[1]));
        });
    }

    // The source puts folders first, and sorts by size and time and not by their text.
    void sort(int column, Qt::SortOrder order) override
    {
        sourceModel()->sort(column, order);
    }

protected:
    bool filterAcceptsRow(int row, const QModelIndex &parent) const override
    {
        if (!m_following || widgets.filter(m_dialog).testFlag(QDir::Hidden) || parent.data(PathRole).toString() != m_path) {
            return true;
        }
        const QString name = nameAt(row, parent);
        if (!m_hidden.contains(name)) {
            askAboutNewRows(parent);
        }
        return !m_hidden.value(name);
    }

private:
    QString nameAt(int row, const QModelIndex &parent) const
    {
        return sourceModel()->index(row, 0, parent).data(NameRole).toString();
    }

    void askAboutNewRows(const QModelIndex &parent) const
    {
        QStringList texts;
        QVector<Name> names;
        for (int row = 0, count = sourceModel()->rowCount(parent); row < count; ++row) {
            if (const QString name = nameAt(row, parent); !m_hidden.contains(name)) {
                texts.append(name);
                names.append({QFile::encodeName(name), DT_UNKNOWN});
            }
        }
        const QVector<bool> hidden = m_following->areHidden(names);
        for (int i = 0; i < texts.size(); ++i) {
            m_hidden.insert(texts[i], hidden.value(i) && texts[i] != QLatin1String(".."));
        }
    }

    void enter(const QString &path)
    {
        const auto forget = [this] {
            m_hidden.clear();
            invalidateFilter();
        };
        m_path = path;
        m_following.reset(path.startsWith(QLatin1Char('/')) ? new Following(nullptr, QFile::encodeName(path), forget) : nullptr);
        forget();
    }

    QObject *const m_dialog;
    QString m_path;
    std::unique_ptr<Following> m_following;
    mutable QHash<QString, bool> m_hidden;
};
}

void noticeDialog(QObject *object)
{
    const QMetaObject *type = classOf(object, "QFileDialog");
    // A dialog that the desktop supplies has no model.
    QObject *files = type ? object->findChild<QObject *>(QStringLiteral("qt_filesystem_model")) : nullptr;
    if (files && resolveWidgets(type) && !widgets.proxyModel(object)) {
        // Qt would go on using a header's place in the old model, and warn of that.
        for (QObject *child : object->findChildren<QObject *>()) {
            if (child->inherits("QHeaderView")) {
                QMetaObject::invokeMethod(child, "setRootIndex", Q_ARG(QModelIndex, QModelIndex()));
            }
        }
        widgets.setProxyModel(object, new Filter(object, files));
    }
}
}
