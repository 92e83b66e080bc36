import type { SetData } from './set.js';

const DOWNLOADED = [
  'zip|rar|7z|tar|gz|tgz|xz|bz2|zst|iso|img|deb|rpm|apk|exe|msi|dmg|pkg|appimage|flatpak|jar|bin',
  'mp[34]|m4[av]|mkv|avi|mov|webm|flac|ogg|opus|wav|jpg|jpeg|png|gif|webp|pdf|epub|doc?(x)|xls?(x)|ppt?(x)|od[tsp]|csv',
].join('|');

export const downloads: SetData = {
  title: 'Unfinished downloads',
  description: 'The parts that browsers and download programs write until a file is complete',
  typicalNames: 'film.mkv.part, setup.zip.crdownload',
  rules: [
    // Chromium, Opera, WinSCP, qBittorrent, µTorrent, aria2 and yt-dlp. Nobody else uses these endings.
    {
      pattern: '?*.@(crdownload|opdownload|filepart|!qB|!ut|aria2|ytdl|part-Frag+([0-9])?(.part))',
      files: 'others',
    },
    // "bracket.part" may be a person's own, so these need the ending of a download before them, or Firefox's empty
    // file of the final name beside them. Safari's .download is a folder.
    { pattern: `?*.@(${DOWNLOADED})?(.+([0-9a-f])).@(part|partial|download)`, anyCase: true },
    { pattern: '*.part', beside: '*', files: 'others' },
  ],
};
