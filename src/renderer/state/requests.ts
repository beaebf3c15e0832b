import { onScopeDispose, shallowReactive, watch } from 'vue';
import type { Problem } from '@main/host/api';
import { problemOf } from '../bridge';

export interface Request<Value> {
  /** The latest answer. It is kept while the next one is worked out. */
  value: Value | null;
  problem: Problem | null;
  busy: boolean;
  retry(): void;
}

interface RequestSettings {
  /** Milliseconds to wait after a change, so that typing makes one call. */
  delay?: number;
  /** While true, changes are put off and the answer is kept. */
  paused?: () => boolean;
}

/** Keeps the host's answer in step with a reactive argument; null asks nothing. The latest wins. */
export function useRequest<Argument, Value>(
  argument: () => Argument | null,
  call: (argument: Argument) => Promise<Value>,
  { delay = 0, paused = () => false }: RequestSettings = {},
): Request<Value> {
  let latest = 0;
  let askedFor: string | undefined;
  let timer: ReturnType<typeof setTimeout> | undefined;
  const request = shallowReactive<Request<Value>>({
    value: null,
    problem: null,
    busy: false,
    retry: () => start(0),
  });

  async function send(ticket: number, asked: Argument): Promise<void> {
    const outcome = await call(asked).then(
      (value) => ({ value, problem: null }),
      (error: unknown) => ({ value: null, problem: problemOf(error) }),
    );
    if (ticket === latest) Object.assign(request, outcome, { busy: false });
  }

  function start(wait: number): void {
    const ticket = ++latest;
    const asked = argument();
    clearTimeout(timer);
    request.busy = asked !== null;
    if (asked === null) Object.assign(request, { value: null, problem: null });
    else timer = setTimeout(() => void send(ticket, asked), wait);
  }

  watch(
    () => (paused() ? askedFor : JSON.stringify(argument())),
    (key) => {
      if (key === askedFor) return;
      start(askedFor === undefined ? 0 : delay);
      askedFor = key;
    },
    { immediate: true },
  );
  onScopeDispose(() => clearTimeout(timer));
  return request;
}

export interface Action {
  problem: Problem | null;
  busy: boolean;
  run(): Promise<void>;
}

/** Something done at the press of a button, whose failure is shown in place. */
export function useAction(perform: () => Promise<unknown>): Action {
  const action = shallowReactive<Action>({
    problem: null,
    busy: false,
    async run() {
      if (action.busy) return;
      Object.assign(action, { busy: true, problem: null });
      try {
        await perform();
      } catch (error) {
        action.problem = problemOf(error);
      }
      action.busy = false;
    },
  });
  return action;
}
