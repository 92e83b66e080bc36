// Reaches into libraries that the host has loaded, and that this plugin must not load itself.
#pragma once

#include <QLoggingCategory>
#include <QMetaMethod>
#include <QObject>

#include <dlfcn.h>
#include <functional>

namespace TdeHidden
{
// Silent unless QT_LOGGING_RULES has tde-hidden.debug=true.
inline void logNotAttached(const char *reason)
{
    static const QLoggingCategory category("tde-hidden", QtWarningMsg);
    qCDebug(category, "not attached: %s", reason);
}

// Looks in the library that defines this class, and in those that it needs. They may be invisible to others.
// The name stays in that library, whereas the linker may have copied the QMetaObject into the program.
template<typename Function>
bool resolve(Function *&function, const QMetaObject *type, const char *symbol)
{
    Dl_info info;
    void *library = type && dladdr(type->className(), &info) ? dlopen(info.dli_fname, RTLD_LAZY | RTLD_NOLOAD) : nullptr;
    function = library ? reinterpret_cast<Function *>(dlsym(library, symbol)) : nullptr;
    return function;
}

// The object's class or base class of that name.
inline const QMetaObject *classOf(const QObject *object, const char *name)
{
    const QMetaObject *type = object->metaObject();
    while (type && qstrcmp(type->className(), name) != 0) {
        type = type->superClass();
    }
    return type;
}

inline int signalIndex(const QObject *sender, const char *name)
{
    int index = sender->metaObject()->methodCount() - 1;
    while (index >= 0 && (sender->metaObject()->method(index).name() != name || sender->metaObject()->method(index).methodType() != QMetaMethod::Signal)) {
        --index;
    }
    return index;
}

// A slot for a signal whose types we have no header for. It gets pointers to the arguments, from index 1.
class Slot : public QObject
{
public:
    Slot(QObject *sender, const char *signal, QObject *parent, std::function<void(void **)> body)
        : QObject(parent)
        , m_body(std::move(body))
    {
        if (const int index = signalIndex(sender, signal); index >= 0) {
            QMetaObject::connect(sender, index, this, staticMetaObject.methodCount(), Qt::DirectConnection);
        }
    }

    int qt_metacall(QMetaObject::Call call, int id, void **arguments) override
    {
        id = QObject::qt_metacall(call, id, arguments);
        if (id == 0 && call == QMetaObject::InvokeMetaMethod) {
            m_body(arguments);
        }
        return id - 1;
    }

private:
    const std::function<void(void **)> m_body;
};
}
