import type { SetData, SetRule } from './set.js';

const PHOTO = [
  'jpg|jpeg|jxl|heic|heif|hif|avif|png|tif|tiff|webp|psd|exr',
  'dng|cr[23w]|nef|nrw|arw|sr[2fw]|raf|orf|rw[2l]|pef|raw|x3f|3fr|iiq|mrw|erf|kdc|dcr|mos|gpr',
].join('|');
const VIDEO = 'mov|mp4|m4v|avi|mpg|mts|m2ts|3gp|360|insv';
const BOOK = 'epub|pdf|mobi|azw|azw3|djvu|djv|fb2|cb[zrt7]|chm|txt|rtf|doc|docx|odt|xps';
const FROM_CAMERAS = { files: 'others', anyCase: true } as const;

/** A rule for each ending, so that a.wav.asd does not belong to a.mp3. */
const afterEach = (endings: string, rest: string): SetRule[] =>
  endings.split('|').map((ending) => ({
    pattern: `*.${ending}${rest}`,
    beside: `*.${ending}`,
    files: 'others',
    anyCase: true,
  }));

export const sidecars: SetData = {
  title: 'Sidecar files',
  description:
    'What photo editors, cameras, browsers, audio programs, e-readers and game engines keep beside a file',
  typicalNames: 'IMG_1.CR2.xmp, page_files, take.wav.asd, book.sdr',
  holdsWork: true,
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
    // Godot, Unity and RapidRAW.
    { pattern: '*.@(import|uid|meta|rrdata)', beside: '*', files: 'others' },
    // Google Takeout. It cuts "supplemental-metadata" short to keep a name within its limit.
    { pattern: '*.supp?(l?(e*([a-z-]))).json', beside: '*', files: 'others' },
    ...afterEach('jpg|jpeg|png|heic|gif|webp|mp4|mov', '?(.?(s|su|sup)).json'),
    // Ableton Live's analysis of take.wav is take.wav.asd. A plain x.asd may be a Lisp project.
    ...afterEach('wav|aif|aiff|flac|mp3|ogg|m4a', '.asd'),
    // KOReader's notes and reading position for book.epub.
    { pattern: '*.sdr', beside: `*.@(${BOOK})`, files: 'folders', anyCase: true },
  ],
};
