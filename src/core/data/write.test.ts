import fc from 'fast-check';
import Papa from 'papaparse';
import { expect, it } from 'vitest';
import { toDelimited } from './write';

const row = ['=1+1', '-2.5', 'a;b', null, NaN, -Infinity, 0.1 + 0.2];

it('guards formulas and leaves gaps empty for a spreadsheet', () => {
  expect(toDelimited([row], ',')).toBe(`'=1+1,-2.5,"a;b",,,-Inf,0.30000000000000004\n`);
});

it('changes no text in data, and marks its gaps', () => {
  expect(toDelimited([row], ',', 'data')).toBe(
    '=1+1,-2.5,a;b,NA,NA,-Infinity,0.30000000000000004\n',
  );
});

it.each([',', '\t'])(
  'writes any text so that another parser reads it back, with %j',
  (delimiter) => {
    const cell = fc.string({ unit: fc.constantFrom(...'a=研 ,;"\t\n\r') });
    const rows = fc.array(fc.tuple(cell, cell), { minLength: 1 });
    const readsBack = (given) => {
      const text = toDelimited(given, delimiter, 'data').slice(0, -1);
      expect(Papa.parse(text, { delimiter, newline: '\n' }).data).toEqual(given);
    };
    fc.assert(fc.property(rows, readsBack), { seed: 1 });
  },
);
