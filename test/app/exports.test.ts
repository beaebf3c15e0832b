import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { strFromU8, unzipSync } from 'fflate';
import { expect, it } from 'vitest';
import { plantedMatrix } from '../support/planted';
import { scratchFolder } from '../support/scratch';

const scratch = scratchFolder();

// The writers need fonts, Unicode tables and WebAssembly, which only the built bundles can lose.
it('the built command line writes every format, in the analyst’s wording and without ids', () => {
  writeFileSync(
    scratch('matrix.tsv'),
    plantedMatrix(1, (number) => `patient-${number}`),
  );
  const { status, stderr } = spawnSync(
    'node',
    [
      ...['out/main/cli.js', 'run', 'fabia', '--data', scratch('matrix.tsv'), '--k', '1'],
      ...['--no-checks', '--jobs', '1', '--out', scratch('out'), '--mask-ids'],
      ...['--format', 'pdf,docx,xlsx,figures', '--figure-width', '85'],
      ...['--figure-labels', 'sample-scores.x=Rank\\, best first,absent.title=None'],
    ],
    { encoding: 'utf8' },
  );
  expect(status, stderr).toBe(0);
  expect(stderr).toContain('no figure "absent"');
  expect(readFileSync(scratch('out', 'report.pdf'), 'latin1')).toMatch(/^%PDF/);

  const [word, workbook, figures] = ['report.docx', 'tables.xlsx', 'figures.zip'].map((name) =>
    Object.values(unzipSync(readFileSync(scratch('out', name))))
      .map((bytes) => strFromU8(bytes))
      .join(),
  );
  expect(figures).toContain('width="85.00mm"');
  expect(figures).toContain('>Rank, best first<');
  for (const text of [word, workbook, figures]) {
    expect(text).toContain('Bicluster');
    expect(text).not.toContain('patient-');
  }
});
