import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { expect, it } from 'vitest';

const files = readdirSync('src', { recursive: true })
  .map((name) => `src/${name.replaceAll('\\', '/')}`)
  .filter((name) => /\.(ts|vue)$/.test(name));
const known = new Set(files);

/** Imports of types count too: a circle of them also means that neither file can be read first. */
function importsOf(file) {
  const named = readFileSync(file, 'utf8').matchAll(/(?:from |import\(|^import )'([.@][^']*)'/gm);
  return [...named].flatMap(([, path]) => {
    const stem = path.startsWith('@')
      ? `src/${path.slice(1)}`
      : posix.join(posix.dirname(file), path);
    return [stem, `${stem}.ts`, `${stem}/index.ts`].filter((name) => known.has(name));
  });
}

function circlesIn(names, next) {
  const [circles, done] = [[], new Set()];
  function visit(name, path) {
    if (path.includes(name)) circles.push([...path.slice(path.indexOf(name)), name].join(' → '));
    else if (!done.has(name)) {
      for (const other of new Set(next(name))) visit(other, [...path, name]);
      done.add(name);
    }
  }
  for (const name of names) visit(name, []);
  return circles;
}

it('can tell a circle from a diamond', () => {
  const graph = { a: ['b', 'c'], b: ['d'], c: ['d'], d: [], e: ['f'], f: ['a', 'e'] };
  expect(circlesIn(Object.keys(graph), (name) => graph[name])).toEqual(['e → f → e']);
  expect(importsOf('src/core/analysis/method.ts')).toContain('src/core/analysis/results.ts');
});

it('no source file imports itself by way of others', () => {
  expect(circlesIn(files, importsOf)).toEqual([]);
});
