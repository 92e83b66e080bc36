// Qt loads this into every graphical program that QT_QPA_GENERIC_PLUGINS reaches. It links to no KDE library and
// not to QtWidgets, and only watches the program's events until a folder is listed.
#include "dialog.h"
#include "host.h"
#include "kio.h"

extern "C" {
#include "../common/daemon.h"
}

#include <QCoreApplication>
#include <QEvent>
#include <QFileInfo>
#include <QGenericPlugin>

#include <dlfcn.h>

namespace
{
class Watcher : public QObject
{
    bool eventFilter(QObject *object, QEvent *event) override
    {
        if (event->type() == QEvent::ChildAdded && !object->isWidgetType()) {
            TdeHidden::noticeKio(object);
        } else if (event->type() == QEvent::Show && object->isWidgetType()) {
            TdeHidden::noticeDialog(object);
        }
        return false;
    }
};

// Not so in an AppImage, whose libraries may differ from the system's in ways that we cannot see.
bool isOurQt()
{
    Dl_info info;
    return dladdr(qVersion(), &info)
        && QFileInfo(QFile::decodeName(info.dli_fname)).canonicalPath() == QFileInfo(QStringLiteral(QT_LIBRARIES)).canonicalFilePath();
}
}

class TdeHiddenPlugin : public QGenericPlugin
{
    Q_OBJECT
    Q_PLUGIN_METADATA(IID "org.qt-project.Qt.QGenericPluginFactoryInterface" FILE "plugin.json")

public:
    // Qt complains if it gets no object.
    QObject *create(const QString &, const QString &) override
    {
        auto *watcher = new Watcher;
        if (tde_is_switched_off("TDE_HIDDEN_QT_DISABLE")) {
            TdeHidden::logNotAttached("TDE_HIDDEN_QT_DISABLE is set");
        } else if (!isOurQt()) {
            TdeHidden::logNotAttached("the program brings its own Qt");
        } else if (qApp->property("tdeHiddenLoaded").toBool()) {
            TdeHidden::logNotAttached("another copy of the plugin is loaded");
        } else {
            qApp->setProperty("tdeHiddenLoaded", true);
            qApp->installEventFilter(watcher);
        }
        return watcher;
    }
};

#if QT_VERSION_MAJOR == 5
// Qt 6 warns of each plugin for Qt 5 in its path. It looks for the metadata only at the start of this section.
asm(".pushsection .qtmetadata, \"a\"\n.zero 32\n.popsection");
#endif

#include "plugin.moc"
