/** For each true value that has an interval in the fit, 1 if the interval holds it and else 0. */
export function coverageOf({ estimates }, truth) {
  return estimates
    .filter(({ name, interval }) => name in truth && interval)
    .map(({ name, interval: [low, high] }) => +(low <= truth[name] && truth[name] <= high));
}
