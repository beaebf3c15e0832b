let lastTurn = Promise.resolve();

/** Resolves in a task of its own, after those who asked earlier, so that the window answers in between. */
export function takeTurn(): Promise<void> {
  lastTurn = lastTurn.then(() => new Promise((resolve) => setTimeout(resolve)));
  return lastTurn;
}
