// What the files of the suite share: the methods, their quick simulations, and what any result must be.
import { fitMethod } from '@core/analysis/run';
import { methods } from '@core/methods/registry';
import { Random } from '@core/numeric/random';
import { resultTables } from '@core/report/result-files';
import { isResultFile } from '@main/storage/own-files';
import { chai, expect } from 'vitest';
import smallMethod from '../fixtures/small-method';

// A failure should show the whole message or list that was wrong.
chai.config.truncateThreshold = 400;

/** For `describe.each`. */
export const ENROLLED = [...methods, smallMethod].map((method) => [method.id, method]);

export const simulate = (method) => method.simulate(new Random(1, 'conformance'), 'quick');

export const groupName = (group) => `Group ${group}`;

/** A fit of the quick simulation, with all that a method's sections take. */
export async function fitQuickly(method, changes = {}, context = undefined) {
  const { data, options } = simulate(method);
  return {
    ...(await fitMethod(method, data, { ...options, ...changes }, context)),
    data,
    groupName,
  };
}

export function labelsOf(groups, ids) {
  const labelById = new Map(groups.ids.map((id, at) => [id, groups.labels[at]]));
  return ids.map((id) => labelById.get(id));
}

/** The path to the first NaN, or to memory that the kernels will reuse. */
export function findUnsound(value, path = 'fit') {
  if (typeof value === 'number') return Number.isNaN(value) ? path : null;
  if (value === null || typeof value !== 'object') return null;
  if (ArrayBuffer.isView(value)) {
    return value.buffer instanceof SharedArrayBuffer || value.includes(NaN) ? path : null;
  }
  for (const [key, inner] of Object.entries(value)) {
    const found = findUnsound(inner, `${path}.${key}`);
    if (found) return found;
  }
  return null;
}

const UNWORDED = /NaN|undefined|Infinity|\[object/;

export function expectSoundSections(sections) {
  const blocks = sections.flatMap((section) => section.blocks);
  const ids = blocks.flatMap((block) => block.id ?? []);
  expect(new Set(ids).size).toBe(ids.length);
  expect(blocks.map((block) => block.text ?? block.caption ?? '').join(' ')).not.toMatch(UNWORDED);
  for (const table of blocks.filter((block) => block.type === 'table')) {
    expect(table.rows.every((row) => row.length === table.columns.length)).toBe(true);
  }
}

export function expectPresentable(method, data, fitted) {
  for (const fit of [fitted.fit, ...(fitted.fit.alternatives ?? [])]) {
    expect(findUnsound(fit)).toBeNull();
    // A file that is not known for ours would outlive its run in a folder that is used again.
    for (const [name, text] of Object.entries(resultTables(fit))) {
      expect(isResultFile(name, Buffer.from(text)), `${name} in own-files.ts`).toBe(true);
    }
    const result = { ...fitted, fit, data, groupName };
    expectSoundSections(method.sections(result));
    const prose = [method.finding(result), method.methodsParagraph(result), ...fit.warnings];
    expect(prose.join(' ')).not.toMatch(UNWORDED);
  }
}
