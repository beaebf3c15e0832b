import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';

const textOf = (path) => readFileSync(new URL(path, import.meta.url), 'utf8');

it('the architecture page shows the small method that the suite runs', () => {
  const [, shown] = /```ts\n(.*?)```/s.exec(textOf('../../docs/architecture.md'));
  expect(shown).toBe(textOf('../fixtures/small-method.ts'));
});
