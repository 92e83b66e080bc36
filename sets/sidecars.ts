import type { SetData } from './set.js';

const PHOTO = [
  'jpg|jpeg|jxl|heic|heif|hif|avif|png|tif|tiff|webp|psd|exr',
  'dng|cr[23w]|nef|nrw|arw|sr[2fw]|raf|orf|rw[2l]|pef|raw|x3f|3fr|iiq|mrw|erf|kdc|dcr|mos|gpr',
].join('|');
const VIDEO = 'mov|mp4|m4v|avi|mpg|mts|m2ts|3gp|360|insv';
const FROM_CAMERAS = { files: 'others', anyCase: true } as const;

export const sidecars: SetData = {
  title: 'Sidecar files',
  description: 'What photo editors, cameras, browsers and game engines keep beside a file',
  rules: [
    // darktable, digiKam, Lightroom, RawTherapee, ART, DxO and ON1. Each is IMG_1.CR2.xmp or IMG_1.xmp.
    { pattern: '*.@(xmp|?(out.)pp3|arp|dop|on1)', beside: `*?(.@(${PHOTO}|${VIDEO}))`, ...FROM_CAMERAS },
    // darktable's further versions of one photo.
    { pattern: `*_[0-9][0-9].@(${PHOTO}).xmp`, beside: `*.@(${PHOTO})`, ...FROM_CAMERAS },
    // An iPhone's edits, and the thumbnails, small copies and notes of other cameras.
    { pattern: '*.@(aae|thm|lrv|lrf|modd|moff)', beside: `*.@(${PHOTO}|${VIDEO})`, ...FROM_CAMERAS },
    // The pictures of a saved web page, in a folder that the browser names in the user's language.
    {
      pattern:
        '*@(_files|.files|-Dateien|_fichiers|_archivos|_arquivos|_ficheiros|_bestanden|_pliki|_soubory|-filer|_file)',
      beside: '*.?(x)htm?(l)',
      files: 'folders',
      anyCase: true,
    },
    // Godot and Unity.
    { pattern: '*.@(import|uid|meta)', beside: '*', files: 'others' },
  ],
};
