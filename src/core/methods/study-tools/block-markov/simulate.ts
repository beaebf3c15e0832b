import type { Simulation } from '@core/analysis/method';
import { tableData } from '@core/analysis/simulated';
import type { Random } from '@core/numeric/random';
import { indices, sum } from '@core/numeric/vector';

/** The paper's Test 1 (`assortative`) and Test 2 (`random`) on a short path. */
export const PAPER_DESIGN = {
  codes: 1000,
  kinds: 3,
  transitions: 47_717,
  patients: 1,
  test: 'assortative' as 'assortative' | 'random',
  /** The standard deviation of the codes' log frequencies within a kind. */
  skew: 0,
};
export const QUICK_DESIGN = { codes: 12, transitions: 1200, patients: 30 };
type Design = typeof PAPER_DESIGN;

const STAYING = 0.8;

function flatDirichlet(size: number, random: Random): number[] {
  const draws = indices(size).map(() => random.gamma(1));
  return draws.map((draw) => draw / sum(draws));
}

function kindSizes({ codes, kinds, test }: Design, random: Random): number[] {
  for (;;) {
    const shares =
      test === 'random' ? flatDirichlet(kinds, random) : indices(kinds).map(() => 1 / kinds);
    const sizes = shares.map((share) => Math.floor(codes * share));
    if (!sizes.includes(0)) return sizes.with(0, codes - sum(sizes.slice(1)));
  }
}

function transitionRow({ kinds, test }: Design, kind: number, random: Random): number[] {
  if (test === 'random') return flatDirichlet(kinds, random);
  return flatDirichlet(kinds - 1, random)
    .map((share) => (1 - STAYING) * share)
    .toSpliced(kind, 0, STAYING);
}

export function simulateHistories(random: Random, changes: Partial<Design> = {}): Simulation {
  const design = { ...PAPER_DESIGN, ...changes };
  const labels = random.shuffle(
    kindSizes(design, random).flatMap((size, kind) => indices(size).map(() => kind + 1)),
  );
  const ids = labels.map((_, code) => `C${code + 1}`);
  const kinds = indices(design.kinds).map((kind) => {
    const members = ids.filter((_, code) => labels[code] === kind + 1);
    const weights = members.map(() => Math.exp(design.skew * random.normal()));
    return { members, weights, next: transitionRow(design, kind, random) };
  });
  const rows = [];
  for (const patient of indices(design.patients)) {
    let kind = kinds[random.integer(design.kinds)];
    for (let step = 0; step <= design.transitions / design.patients; step++) {
      const { members, weights } = kind;
      const drawn = design.skew > 0 ? random.categorical(weights) : random.integer(members.length);
      rows.push({ patient: `P${patient + 1}`, visit: step + 1, code: members[drawn] });
      kind = kinds[random.categorical(kind.next)];
    }
  }
  return {
    data: tableData('simulated.csv', rows),
    options: { subject: 'patient', time: 'visit', value: ['code'] },
    truth: { groups: { ids, labels } },
  };
}
