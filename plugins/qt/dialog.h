// Qt's own file dialog, where no desktop supplies one.
#pragma once

class QObject;

namespace TdeHidden
{
// Call it for each object that is about to be shown.
void noticeDialog(QObject *object);
}
