import { InputError } from '@core/data/errors';
import { families } from '@core/analysis/families';
import type { Method } from '@core/analysis/method';

// Each FAMILY/METHOD/index.ts exports one declaration by default, and is enrolled by being there.
const declarations = import.meta.glob<Method>('./*/*/index.ts', { eager: true, import: 'default' });

const familyOrder = (method: Method): number =>
  families.findIndex((family) => family.id === method.family);

export const methods: readonly Method[] = Object.values(declarations).sort(
  (first, second) => familyOrder(first) - familyOrder(second) || first.rank - second.rank,
);

export function methodById(id: string): Method {
  const method = methods.find((candidate) => candidate.id === id);
  if (method) return method;
  const ids = methods.map((candidate) => candidate.id).join(', ');
  throw new InputError('unknown-method', `There is no method "${id}". Choose one of: ${ids}.`);
}
