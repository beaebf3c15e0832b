import { adjustedRandIndex, biclusterSimilarity, consensusScore } from '../../analysis/agreement';
import { flowBetween } from '../../analysis/blocks/flow';
import type { Flow } from '../../analysis/figures';
import type { Bicluster, Groups } from '../../analysis/results';
import type { Run } from '../../analysis/run';
import { paragraph, type Block, type Cell, type Section } from '../../analysis/sections';
import { InputError } from '../../data/errors';
import { argMax } from '../../numeric/vector';
import { decimalColumn } from '../cells';
import { positionsOf } from '../features';
import { idsOf } from '../subjects';

export interface NamedRun {
  name: string;
  run: Run;
  /** The analyst's colours for its groups, as #rrggbb. */
  colours?: string[];
}

/** A result as a partition. A sample goes with its strongest bicluster, or with none. */
interface Partition extends NamedRun, Pick<Groups, 'ids' | 'labels'> {
  labelName(label: number): string;
}

function partitionOf({ name, run, colours }: NamedRun): Partition {
  const { groups, biclusters } = run.fit;
  if (groups) {
    return {
      name,
      run,
      colours,
      ids: groups.ids,
      labels: groups.labels,
      labelName: (label) => (label > 0 ? run.groupName(label) : 'Unassigned'),
    };
  }
  if (!biclusters) {
    throw new InputError(
      'nothing-to-compare',
      `"${name}" has neither groups nor biclusters. Choose another result.`,
    );
  }
  const members = biclusters.map(({ samples }) => new Set(samples.map(({ id }) => id)));
  const ids = idsOf(run);
  const labels = ids.map((id) => members.findIndex((own) => own.has(id)) + 1);
  return {
    name,
    run,
    ids,
    labels,
    labelName: (label) => (label > 0 ? `Bicluster ${label}` : 'In no bicluster'),
  };
}

/** The two labels of each id that both results hold. */
function sharedLabels(first: Partition, second: Partition): [number, number][] {
  return positionsOf(first.ids, second.ids).flatMap((at, own): [number, number][] =>
    at < 0 ? [] : [[first.labels[own], second.labels[at]]],
  );
}

function agreementRow([first, second]: [Partition, Partition]): Cell[] {
  const isAssigned = ({ run }: Partition, label: number) => label > 0 || !run.fit.groups;
  const shared = sharedLabels(first, second).filter(
    ([a, b]) => isAssigned(first, a) && isAssigned(second, b),
  );
  const [own, other] = [first.run.fit.biclusters, second.run.fit.biclusters];
  return [
    first.name,
    second.name,
    shared.length,
    shared.length > 1
      ? adjustedRandIndex(
          shared.map(([a]) => a),
          shared.map(([, b]) => b),
        )
      : null,
    own && other ? consensusScore(own, other) : null,
  ];
}

function flowOf(partitions: Partition[]): Flow {
  return flowBetween(
    partitions.map(({ colours = [], ...partition }) => ({
      ...partition,
      colourOf: (group) => (colours[group - 1] ? { hex: colours[group - 1] } : { group }),
    })),
  );
}

function matchRows([first, second]: [Partition, Partition]): Cell[][] {
  const others = second.run.fit.biclusters ?? [];
  if (others.length === 0) return [];
  return (first.run.fit.biclusters ?? []).map((bicluster: Bicluster, at) => {
    const overlaps = others.map((other) => biclusterSimilarity(bicluster, other));
    const best = argMax(overlaps);
    return [first.name, at + 1, second.name, overlaps[best] > 0 ? best + 1 : null, overlaps[best]];
  });
}

function matchTable(rows: Cell[][]): Block {
  return {
    type: 'table',
    id: 'bicluster-matches',
    title: 'Each bicluster’s closest match',
    columns: [
      { title: 'Result' },
      { title: 'Bicluster', format: 'integer' },
      { title: 'Other result' },
      { title: 'Closest', format: 'integer' },
      decimalColumn('Overlap'),
    ],
    rows,
    footnotes: ['The overlap is the Jaccard index of their cells, from 0 to 1.'],
  };
}

/** Whether several results tell one story. Samples and subjects are matched by id. */
export function compareRuns(runs: NamedRun[]): Section[] {
  if (runs.length < 2)
    throw new InputError('nothing-to-compare', 'Choose at least two results to compare.');
  const partitions = runs.map(partitionOf);
  const pairs = partitions.flatMap((first, at) =>
    partitions.slice(at + 1).map((second): [Partition, Partition] => [first, second]),
  );
  const strangers = pairs.find(([first, second]) => sharedLabels(first, second).length === 0);
  if (strangers) {
    throw new InputError(
      'no-shared-ids',
      `"${strangers[0].name}" and "${strangers[1].name}" have no sample or subject in common. Compare results for the same data.`,
    );
  }
  const matches = pairs.flatMap(matchRows);
  const blocks: Block[] = [
    {
      type: 'table',
      id: 'run-agreement',
      title: 'Agreement between results',
      columns: [
        { title: 'Result' },
        { title: 'Other result' },
        { title: 'In both', format: 'integer' },
        decimalColumn('Adjusted Rand index'),
        decimalColumn('Bicluster consensus'),
      ],
      rows: pairs.map(agreementRow),
      footnotes: [
        'The adjusted Rand index is 1 for the same groups and about 0 for unrelated ones; it leaves out the unassigned. The bicluster consensus compares features and samples together, from 0 to 1.',
      ],
    },
    {
      type: 'figure',
      id: 'run-flow',
      title: 'Where the members of each group go',
      caption:
        'Each band is as wide as the number of members that two groups share. A sample in several biclusters goes with the strongest, here and in the adjusted Rand index.',
      chart: flowOf(partitions),
    },
    ...(matches.length > 0 ? [matchTable(matches)] : []),
    paragraph(
      'Agreement shows that a result does not hang on one method. Methods can also agree on how to cut a gradient, so read each verdict too.',
      'note',
    ),
  ];
  return [{ id: 'comparison', title: 'Comparison', blocks }];
}
