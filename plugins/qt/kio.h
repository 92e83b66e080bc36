// KDE's programs: marks the entries of KIO's listings, and has open folders listed again.
#pragma once

class QObject;

namespace TdeHidden
{
// Call it for each object that gains a child. That is the first that can be seen of a job, and of KIO's cache.
void noticeKio(QObject *object);
}
