import { readdirSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, join } from 'node:path';

/** Sans-serif fonts of wide coverage on Linux, Windows and macOS, best first. */
const PREFERRED = [
  /^NotoSans-Regular/,
  /^DejaVuSans\./,
  /^(segoeui|seguisym)\./i,
  /^(NotoSansCJK|SourceHanSans).*Regular/,
  /^(msyh|msjh|YuGothR|meiryo|malgun|simsun)\./i,
  /^(Arial Unicode|Hiragino Sans GB|PingFang|AppleSDGothicNeo)/,
  /Sans.*Regular/,
  /Regular/,
];

function systemFolders(): string[] {
  const home = homedir();
  if (process.platform === 'win32') {
    const local = process.env.LOCALAPPDATA ?? join(home, 'AppData', 'Local');
    return [
      join(process.env.WINDIR ?? 'C:\\Windows', 'Fonts'),
      join(local, 'Microsoft', 'Windows', 'Fonts'),
    ];
  }
  if (process.platform === 'darwin') {
    return ['/System/Library/Fonts', '/Library/Fonts', join(home, 'Library', 'Fonts')];
  }
  return [
    '/usr/share/fonts',
    '/usr/local/share/fonts',
    join(home, '.local/share/fonts'),
    join(home, '.fonts'),
  ];
}

function filesIn(folder: string): string[] {
  try {
    return readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((name) =>
      join(folder, name),
    );
  } catch {
    // Most machines have only some of the usual folders.
    return [];
  }
}

/** The installed font files, in the order in which to try them. */
export function systemFontFiles(): string[] {
  const rank = (path: string): number => {
    const position = PREFERRED.findIndex((pattern) => pattern.test(basename(path)));
    return position < 0 ? PREFERRED.length : position;
  };
  return systemFolders()
    .flatMap(filesIn)
    .filter((path) => /\.(ttf|otf|ttc)$/i.test(path))
    .sort()
    .sort((first, second) => rank(first) - rank(second));
}
