import { labelledMatrix, simulateGroups } from '@core/families/matrices/simulate';
import type { Simulation } from '@core/analysis/method';
import { tableOf, textColumn } from '@core/data/table';
import { fromRows, transpose } from '@core/numeric/matrix';
import type { Random } from '@core/numeric/random';
import { indices } from '@core/numeric/vector';

const MOON_NOISE = 0.05;

function withAnswers({ data, truth }: Simulation): Simulation {
  const { ids = [], labels = [] } = truth.groups ?? {};
  const classes = labels.map((label) => `Type ${String.fromCharCode(64 + label)}`);
  const clinical = tableOf('labels.csv', [textColumn('sample', ids), textColumn('type', classes)]);
  return { data: { ...data, clinical }, options: { labels: 'type' }, truth };
}

export function simulateMoons(random: Random, samples = 1000): Simulation {
  const labels = indices(samples).map((sample) => 1 + (sample % 2));
  const points = labels.map((label) => {
    const angle = Math.PI * random.uniform();
    const [x, y] = [Math.cos(angle), Math.sin(angle)];
    return (label === 1 ? [x, y] : [1 - x, 0.5 - y]).map((mean) => random.normal(mean, MOON_NOISE));
  });
  return withAnswers(labelledMatrix(transpose(fromRows(points)), labels));
}

export function simulate(random: Random, size: 'paper' | 'quick'): Simulation {
  if (size === 'quick') return withAnswers(simulateGroups(random, size));
  const moons = simulateMoons(random);
  return { ...moons, options: { ...moons.options, explore: false } };
}
