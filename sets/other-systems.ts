import type { SetData } from './set.js';

export const otherSystems: SetData = {
  title: 'Leftovers of other systems',
  description: 'What Windows, macOS and network drives leave on disks and in archives',
  typicalNames: 'Thumbs.db, desktop.ini, __MACOSX, $RECYCLE.BIN',
  rules: [
    // Windows: thumbnails, folder settings, the mark on a download, and the system's own files at the top of a disk.
    {
      pattern: '@(Thumbs.db?(:encryptable)|ehthumbs?(_vista).db|desktop.ini)',
      files: 'others',
      anyCase: true,
    },
    { pattern: '*[:\uf03a]Zone.Identifier', files: 'others', anyCase: true },
    { pattern: 'AlbumArt@(Small|_\\{*}_@(Large|Small)).jpg', files: 'others', anyCase: true },
    { pattern: '@(@(hiberfil|pagefile|swapfile).sys|DumpStack.log?(.tmp))', files: 'others', anyCase: true },
    {
      pattern: '@($RECYCLE.BIN|System Volume Information|$WinREAgent|Config.Msi)',
      files: 'folders',
      anyCase: true,
    },
    { pattern: 'RECYCLER', beside: 'System Volume Information', files: 'folders', anyCase: true },
    // macOS: Finder's settings, a folder's own icon, and what a foreign disk or a zip archive cannot hold in the file itself.
    {
      pattern: '@(.DS_Store|._*|.localized|.apdisk|.VolumeIcon.icns|.com.apple.timemachine.*)',
      files: 'others',
    },
    { pattern: 'Icon[\r\uf00d]', files: 'others' },
    {
      pattern: '@(__MACOSX|.Spotlight-V100|.Trashes|.fseventsd|.TemporaryItems|.DocumentRevisions-V100)',
      files: 'folders',
    },
    // Netatalk, which shares folders with Macs.
    {
      pattern: '@(.Apple@(Double|DB|Desktop)|Network Trash Folder|TheVolumeSettingsFolder)',
      files: 'folders',
    },
    { pattern: 'Temporary Items', beside: 'Network Trash Folder', files: 'folders' },
    // Synology and QNAP: thumbnails, bins and snapshots.
    {
      pattern: '@(@eaDir|#recycle|#snapshot|.SynologyWorkingDirectory|@Recycle|@Recently-Snapshot|.@__thumb)',
      files: 'folders',
    },
    { pattern: '*@Syno@(EAStream|Resource)', files: 'others' },
  ],
};
