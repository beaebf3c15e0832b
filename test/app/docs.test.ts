import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { methods } from '@core/methods/registry';
import { expect, it } from 'vitest';
import { referencePages } from '../../scripts/reference';

it.each(Object.entries(referencePages()))(
  'docs/reference/%s is what `npm run docs` writes',
  (name, text) => {
    expect(readFileSync(join('docs/reference', name), 'utf8') === text).toBe(true);
  },
);

it('names every method in the page on choosing one', () => {
  const page = readFileSync('docs/choosing-a-method.md', 'utf8');
  expect(methods.map(({ id }) => id).filter((id) => !page.includes(`\`${id}\``))).toEqual([]);
});

it('has no broken link', () => {
  const pages = readdirSync('docs', { recursive: true }).filter((name) => name.endsWith('.md'));
  const targets = ['README.md', ...pages.map((name) => join('docs', name))].flatMap((page) =>
    [...readFileSync(page, 'utf8').matchAll(/\]\((?!https?:|#)([^)#]+)/g)].map(([, path]) =>
      join(dirname(page), path),
    ),
  );
  expect(targets.filter((path) => !existsSync(path))).toEqual([]);
});
