import { describe, expect, it } from 'vitest';
import type { Block, Cell } from '@core/analysis/sections';
import type { ReportDocument } from '@core/report/document';
import { maskDocument } from '@core/report/mask';
import { plot, sampleReport } from '../support/sample-report';

const withBlocks = (subjectIds: string[], blocks: Block[]): ReportDocument => ({
  ...sampleReport(),
  subjectIds,
  sections: [{ id: 's', title: 'S', blocks }],
});

const table = (formats: ('id' | 'text')[], rows: Cell[][]): Block => ({
  type: 'table',
  id: 't',
  title: 'T',
  columns: formats.map((format) => ({ title: format, format })),
  rows,
});

describe('replacing ids by numbers', () => {
  it('leaves none anywhere, and gives a subject one number throughout', () => {
    const masked = maskDocument(sampleReport());
    expect(JSON.stringify(masked)).not.toContain('PT-');
    expect(masked.notes).toBe('Ask about 6.');
    expect(masked.sections[1].blocks.at(-1)).toHaveProperty('rows.5.0', '6');
  });

  it('finds ids that a method did not declare', () => {
    const ids = ['PT-7001', 'PT-7002'];
    const chart = plot({ label: 'Like PT-7001', categories: ids }, { label: '' }, [
      { type: 'points', x: [0, 1], y: [0, 1], labels: ids, name: 'Near PT-7002' },
    ]);
    const masked = maskDocument(
      withBlocks(ids, [
        { type: 'figure', id: 'f', title: 'F', caption: '', chart },
        table(['text', 'text'], [[ids[1], 'Exemplar: PT-7001']]),
      ]),
    );
    expect(JSON.stringify(masked.sections)).not.toContain('PT-');
  });

  it('leaves alone the genes and figures that happen to equal an id', () => {
    const rows = [
      ['10234', '10234', '10234 (51)'],
      ['12', '7157', '12 (3)'],
    ];
    const report = withBlocks(['10234', '12'], [table(['id', 'text', 'text'], rows)]);
    const masked = maskDocument({
      ...report,
      finding: '12 subjects',
      warnings: ['Subject 12 has 12 visits.'],
    });
    expect(masked.sections[0].blocks[0]).toHaveProperty('rows', [
      ['1', '10234', '10234 (51)'],
      ['2', '7157', '12 (3)'],
    ]);
    expect([masked.finding, ...masked.warnings]).toEqual([
      '12 subjects',
      'Subject 2 has 12 visits.',
    ]);
  });
});
