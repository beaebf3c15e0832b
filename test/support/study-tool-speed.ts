import { fitMethod } from '@core/analysis/run';
import { Context } from '@core/analysis/tasks';
import { Random } from '@core/numeric/random';
import { cpuSeconds, report } from './targets';

/** Times a default fit at the paper's size on one core, which bounds the time on two. */
export async function reportPaperSizeSpeed(method) {
  const { data, options } = method.simulate(new Random(1), 'paper');
  let [reached, widestJump] = [0, 0];
  const context = new Context(new Random(1), undefined, (fraction) => {
    widestJump = Math.max(widestJump, fraction - reached);
    reached = fraction;
  });
  const { seconds } = await cpuSeconds(() => fitMethod(method, data, options, context));
  report(`${method.id} at its paper’s size, CPU seconds`, seconds, { atMost: 120 });
  report('widest jump of the progress bar', Math.max(widestJump, 1 - reached), { atMost: 0.2 });
}
