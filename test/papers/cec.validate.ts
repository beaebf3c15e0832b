import { fitMethod } from '@core/analysis/run';
import method from '@core/methods/grouping/cec';
import { MOUSE, simulateDiscs } from '@core/methods/grouping/cec/simulate';
import { Random } from '@core/numeric/random';
import { indices, mean } from '@core/numeric/vector';
import { reportCohorts, reportPlantedGroups } from '../support/planted-groups';
import { flag, report } from '../support/targets';

const sets = flag('sets', 20);

await reportPlantedGroups(method, sets);
await reportCohorts(method);
await reportPlantedGroups(method, Math.ceil(sets / 4), { penalty: false });

for (const [name, discs] of Object.entries({ disc: MOUSE.slice(0, 1), mouse: MOUSE })) {
  for (const penalty of [true, false]) {
    const right = [];
    for (const seed of indices(Math.ceil(sets / 4))) {
      const { data, options } = simulateDiscs(new Random(seed + 1, name), discs, 3000);
      const { fit } = await fitMethod(method, data, { ...options, penalty });
      right.push(+(fit.k === discs.length));
    }
    const how = `${name}, ${penalty ? 'with' : 'without'} the charge`;
    report(`${how}: share with ${discs.length}`, mean(right), penalty ? { atLeast: 1 } : {});
  }
}
