// A proxy model would replace the model and the selection model, which the program may hold. So the rows of hidden
// files stay in the model, and are only hidden in the dialog's two views.
#include "dialog.h"

#include "client.h"
#include "host.h"

#include <QDeadlineTimer>
#include <QDir>
#include <QGuiApplication>
#include <QHash>
#include <QItemSelectionModel>
#include <QKeyEvent>
#include <QPointer>
#include <QStyleHints>
#include <QTimer>

#include <dirent.h>
#include <memory>

namespace TdeHidden
{
namespace
{
// Of QFileSystemModel.
enum Role { PathRole = Qt::UserRole + 1, NameRole };
// Of QAbstractItemView.
constexpr int SingleSelection = 1;

struct Widgets {
    QDir::Filters (*filter)(const QObject *dialog);
    QAbstractItemModel *(*model)(const QObject *view);
    QItemSelectionModel *(*selectionModel)(const QObject *view);
    QModelIndex (*rootIndex)(const QObject *view);
    QObject *(*viewport)(const QObject *view);
    bool (*isHiddenInList)(const QObject *list, int row);
    void (*hideInList)(QObject *list, int row, bool hide);
    void (*hideInTree)(QObject *tree, int row, const QModelIndex &parent, bool hide);
} widgets;

bool resolveWidgets(const QMetaObject *type)
{
    return resolve(widgets.filter, type, "_ZNK11QFileDialog6filterEv") && resolve(widgets.model, type, "_ZNK17QAbstractItemView5modelEv")
        && resolve(widgets.selectionModel, type, "_ZNK17QAbstractItemView14selectionModelEv")
        && resolve(widgets.rootIndex, type, "_ZNK17QAbstractItemView9rootIndexEv")
        && resolve(widgets.viewport, type, "_ZNK19QAbstractScrollArea8viewportEv") && resolve(widgets.isHiddenInList, type, "_ZNK9QListView11isRowHiddenEi")
        && resolve(widgets.hideInList, type, "_ZN9QListView12setRowHiddenEib")
        && resolve(widgets.hideInTree, type, "_ZN9QTreeView12setRowHiddenEiRK11QModelIndexb");
}

// The dialog returns a selected file even if its row is hidden. So a file that the program selects, or whose name the
// user types, stays in view, and no key or click in a view can select a hidden row.
class HiddenRows : public QObject
{
public:
    HiddenRows(QObject *dialog, QObject *list, QObject *tree)
        : QObject(dialog)
        , m_list(list)
        , m_tree(tree)
    {
        for (QObject *view : {list, tree}) {
            view->installEventFilter(this);
            widgets.viewport(view)->installEventFilter(this);
        }
    }

private:
    // The views signal no change of their model or folder, so look before each is drawn or used.
    bool eventFilter(QObject *object, QEvent *event) override
    {
        const QEvent::Type type = event->type();
        const bool isInput =
            type == QEvent::KeyPress || type == QEvent::MouseButtonPress || type == QEvent::MouseButtonRelease || type == QEvent::MouseMove;
        if ((!isInput && type != QEvent::Paint && type != QEvent::FocusIn) || !m_list || !m_tree) {
            return false;
        }
        refresh();
        if (!isInput || m_hidden.isEmpty()) {
            return false;
        }
        m_isInInput = true;
        QTimer::singleShot(0, this, [this] {
            m_isInInput = false;
        });
        return type == QEvent::KeyPress && takesKey(object, *static_cast<QKeyEvent *>(event));
    }

    void refresh()
    {
        if (m_model != widgets.model(m_list) || m_selection != widgets.selectionModel(m_list)) {
            adoptModels();
        }
        if (const QModelIndex root = widgets.rootIndex(m_list); m_root != root) {
            enter(root);
        }
        const bool showsAll = widgets.filter(parent()).testFlag(QDir::Hidden);
        // The list forgets its hidden rows when it is given the same folder again.
        const bool hasForgotten = !m_hidden.isEmpty() && !widgets.isHiddenInList(m_list, m_hidden.first().row());
        m_isStale |= std::exchange(m_showsAll, showsAll) != showsAll || hasForgotten;
        if (std::exchange(m_isStale, false) && m_model && m_selection) {
            hideRows();
        }
    }

    void adoptModels()
    {
        m_connections = std::make_unique<QObject>();
        m_model = widgets.model(m_list);
        m_selection = widgets.selectionModel(m_list);
        m_hidden.clear();
        m_isStale = true;
        if (!m_model || !m_selection) {
            return;
        }
        const auto outdate = [this] {
            m_isStale = true;
        };
        connect(m_model, &QAbstractItemModel::rowsInserted, m_connections.get(), outdate);
        connect(m_model, &QAbstractItemModel::dataChanged, m_connections.get(), outdate);
        connect(m_model, &QAbstractItemModel::modelReset, m_connections.get(), outdate);
        // Sorting is slow while the views hold an index for each hidden row.
        connect(m_model, &QAbstractItemModel::layoutAboutToBeChanged, m_connections.get(), [this] {
            showRows();
        });
        connect(m_selection, &QItemSelectionModel::selectionChanged, m_connections.get(), [this](const QItemSelection &selected) {
            onSelected(selected);
        });
    }

    void enter(const QModelIndex &root)
    {
        showRows();
        m_root = root;
        m_verdicts.clear();
        m_following.reset();
        if (const QString path = root.data(PathRole).toString(); path.startsWith(QLatin1Char('/'))) {
            m_following = std::make_unique<Following>(nullptr, QFile::encodeName(path), [this] {
                m_verdicts.clear();
                refreshSoon();
            });
        }
    }

    void refreshSoon()
    {
        m_isStale = true;
        QTimer::singleShot(0, this, [this] {
            if (m_list && m_tree) {
                refresh();
            }
        });
    }

    QModelIndex indexAt(int row) const
    {
        return m_model->index(row, 0, m_root);
    }

    // For each row, whether a rule hides it. Dotfiles are the model's own business.
    QVector<bool> judgeRows()
    {
        QStringList names;
        QStringList unknown;
        QVector<Name> questions;
        for (int row = 0, count = m_model->rowCount(m_root); row < count; ++row) {
            names.append(indexAt(row).data(NameRole).toString());
            if (!names.last().isEmpty() && !names.last().startsWith(QLatin1Char('.')) && !m_verdicts.contains(names.last())) {
                unknown.append(names.last());
                questions.append({QFile::encodeName(names.last()), DT_UNKNOWN});
            }
        }
        const QVector<bool> answers = questions.isEmpty() ? QVector<bool>() : m_following->areHidden(questions);
        for (int i = 0; i < unknown.size(); ++i) {
            m_verdicts.insert(unknown[i], answers.value(i));
        }
        QVector<bool> hidden;
        for (const QString &name : std::as_const(names)) {
            hidden.append(m_verdicts.value(name));
        }
        return hidden;
    }

    void hideRows()
    {
        QVector<bool> hidden = m_following && !m_showsAll ? judgeRows() : QVector<bool>();
        m_sparesRows = false;
        for (const QItemSelectionRange &range : m_selection->selection()) {
            for (int row = range.top(); row <= range.bottom() && row < hidden.size() && m_root == range.parent(); ++row) {
                m_sparesRows |= std::exchange(hidden[row], false);
            }
        }
        QList<QPersistentModelIndex> rows;
        QVector<bool> isDone(hidden.size());
        for (const QPersistentModelIndex &index : std::as_const(m_hidden)) {
            if (!hidden.value(index.row())) {
                setHidden(index, false);
            } else if (widgets.isHiddenInList(m_list, index.row())) {
                rows.append(index);
                isDone[index.row()] = true;
            }
        }
        for (int row = 0; row < hidden.size(); ++row) {
            if (hidden[row] && !isDone[row]) {
                rows.append(indexAt(row));
                setHidden(rows.last(), true);
            }
        }
        m_hidden = rows;
        // The space bar would select the current row.
        if (const QModelIndex current = m_selection->currentIndex(); m_root == current.parent() && hidden.value(current.row())) {
            m_selection->clearCurrentIndex();
        }
    }

    void showRows()
    {
        for (const QPersistentModelIndex &index : std::exchange(m_hidden, {})) {
            setHidden(index, false);
        }
        m_isStale = true;
    }

    void setHidden(const QModelIndex &index, bool hide)
    {
        if (!index.isValid() || !m_list || !m_tree) {
            return;
        }
        widgets.hideInTree(m_tree, index.row(), index.parent(), hide);
        if (index.parent() == widgets.rootIndex(m_list)) {
            widgets.hideInList(m_list, index.row(), hide);
        }
    }

    bool isInView(int row) const
    {
        return !widgets.isHiddenInList(m_list, row);
    }

    QItemSelection rowsInView(int first, int last) const
    {
        QItemSelection rows;
        for (int from = first; from <= last; ++from) {
            int to = from;
            while (to <= last && isInView(to)) {
                ++to;
            }
            if (to > from) {
                rows.append({indexAt(from), m_model->index(to - 1, m_model->columnCount(m_root) - 1, m_root)});
            }
            from = to;
        }
        return rows;
    }

    void onSelected(const QItemSelection &selected)
    {
        bool hasHidden = false;
        for (const QItemSelectionRange &range : selected) {
            for (int row = range.top(); row <= range.bottom() && !m_hidden.isEmpty() && m_list; ++row) {
                hasHidden |= !isInView(row);
            }
        }
        if (hasHidden && m_isInInput) {
            QItemSelection kept;
            for (const QItemSelectionRange &range : m_selection->selection()) {
                kept.append(rowsInView(range.top(), range.bottom()));
            }
            m_selection->select(kept, QItemSelectionModel::ClearAndSelect);
        } else if (hasHidden || m_sparesRows) {
            refreshSoon();
        }
    }

    // Qt's own handling of Home, End and typed letters lands on hidden rows.
    bool takesKey(const QObject *view, const QKeyEvent &event)
    {
        const int count = m_model->rowCount(m_root);
        const int current = m_selection->currentIndex().row();
        const bool isText = !event.text().isEmpty() && event.text().at(0).isPrint()
            && !(event.modifiers() & (Qt::ControlModifier | Qt::AltModifier | Qt::MetaModifier))
            && (event.key() != Qt::Key_Space || !m_typing.hasExpired());
        int from = event.key() == Qt::Key_End ? count - 1 : 0;
        QString prefix;
        if (isText) {
            m_typed = (m_typing.hasExpired() ? QString() : m_typed) + event.text();
            m_typing.setRemainingTime(QGuiApplication::styleHints()->keyboardInputInterval());
            // The same letter again steps to the next name that starts with that letter.
            const bool repeats = m_typed.count(m_typed.at(0)) == m_typed.size();
            prefix = repeats ? m_typed.left(1) : m_typed;
            from = qMax(0, current + (repeats ? 1 : 0));
        } else if (event.key() != Qt::Key_Home && event.key() != Qt::Key_End) {
            return false;
        }
        for (int step = 0; step < count; ++step) {
            const int row = event.key() == Qt::Key_End ? from - step : (from + step) % count;
            const QModelIndex index = indexAt(row);
            if (!isInView(row) || !index.flags().testFlag(Qt::ItemIsEnabled) || !index.data().toString().startsWith(prefix, Qt::CaseInsensitive)) {
                continue;
            }
            const bool extends = !isText && event.modifiers().testFlag(Qt::ShiftModifier) && current >= 0
                && view->property("selectionMode").toInt() != SingleSelection;
            m_selection->setCurrentIndex(index, QItemSelectionModel::NoUpdate);
            m_selection->select(extends ? rowsInView(qMin(row, current), qMax(row, current)) : rowsInView(row, row),
                                extends ? QItemSelectionModel::Select : QItemSelectionModel::ClearAndSelect);
            break;
        }
        return true;
    }

    const QPointer<QObject> m_list;
    const QPointer<QObject> m_tree;
    // The views' own, which may be a proxy of the program's.
    QPointer<QAbstractItemModel> m_model;
    QPointer<QItemSelectionModel> m_selection;
    std::unique_ptr<QObject> m_connections;
    QPersistentModelIndex m_root;
    std::unique_ptr<Following> m_following;
    QHash<QString, bool> m_verdicts;
    QList<QPersistentModelIndex> m_hidden;
    bool m_isStale = true;
    bool m_showsAll = false;
    // Some rows are in view only because they are selected.
    bool m_sparesRows = false;
    bool m_isInInput = false;
    QString m_typed;
    QDeadlineTimer m_typing;
};
}

void noticeDialog(QObject *object)
{
    const QMetaObject *type = classOf(object, "QFileDialog");
    // A dialog that the desktop supplies has no views.
    QObject *list = type ? object->findChild<QObject *>(QStringLiteral("listView")) : nullptr;
    QObject *tree = list ? object->findChild<QObject *>(QStringLiteral("treeView")) : nullptr;
    if (!tree || object->property("tdeHiddenSeen").toBool()) {
        return;
    }
    if (!list->inherits("QListView") || !tree->inherits("QTreeView") || !resolveWidgets(type)) {
        logNotAttached("Qt's file dialog is not built as expected, so it does not obey");
    } else {
        object->setProperty("tdeHiddenSeen", true);
        new HiddenRows(object, list, tree);
    }
}
}
