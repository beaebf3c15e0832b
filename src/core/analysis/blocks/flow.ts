import type { Colour, Flow } from '../figures';

/** One division of samples, among several that may not hold the same ones. */
export interface FlowStage {
  name: string;
  ids: string[];
  labels: number[];
  labelName(label: number): string;
  colourOf(label: number): Colour;
}

/** The members that each stage's groups share with those of the next. */
export function flowBetween(stages: FlowStage[]): Flow {
  const nodes: Flow['nodes'] = [];
  const nodeOfId = stages.map(({ ids, labels, labelName, colourOf }, stage) => {
    const distinct = [...new Set(labels)].sort((a, b) => a - b);
    const first = nodes.length;
    nodes.push(...distinct.map((one) => ({ label: labelName(one), stage, colour: colourOf(one) })));
    return new Map(ids.map((id, at) => [id, first + distinct.indexOf(labels[at])]));
  });
  const links = new Map<string, Flow['links'][number]>();
  nodeOfId.slice(1).forEach((next, stage) => {
    for (const [id, from] of nodeOfId[stage]) {
      const to = next.get(id);
      if (to === undefined) continue;
      links.set(`${from} ${to}`, { from, to, count: (links.get(`${from} ${to}`)?.count ?? 0) + 1 });
    }
  });
  return {
    type: 'flow',
    stages: stages.map(({ name }) => name),
    nodes,
    links: [...links.values()],
  };
}
