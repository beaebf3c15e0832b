// DeCENTREx: sites that exchange centres, counts and sums, simulated in one process.
import type { Matrix } from '@core/numeric/matrix';
import type { Random } from '@core/numeric/random';
import { argMin, indices, sum } from '@core/numeric/vector';
import {
  assign,
  discrepancy,
  findCentres,
  fuse,
  MOST_CENTRES,
  placeOf,
  sumsAt,
  type Centre,
  type Found,
  type Settings,
  type Sums,
} from './centres';
import type { Options } from './options';
import type { Wald } from './wald';

export type SiteSettings = Settings & Pick<Options, 'rounds' | 'peers' | 'siteTest'>;

/** What a site shares about one centre. `members` counts its own points there. */
interface Summary extends Centre, Sums {
  members: number;
}

export interface Exchange {
  /** Rounds × sites: the number of centres held. */
  held: number[][];
  numbersSent: number;
}

function summarise(points: Matrix, centres: Centre[], { wald, siteTest }: SiteSettings): Summary[] {
  if (centres.length === 0) return [];
  const places = centres.map(({ place }) => place);
  const { labels, gaps } = assign(points, places);
  return centres.map(({ place, count }, at) => {
    const members = labels.filter((label, row) => label === at && gaps[row] <= wald.marking).length;
    const restsOn = siteTest === 'paper' ? members : count;
    return { place, count: restsOn, members, ...sumsAt(points, place, wald) };
  });
}

/** Adds each summary to the nearest centre that it matches, or adopts it, and moves the centres. */
function combine(own: Summary[], received: Summary[], wald: Wald, bound: number): Centre[] {
  const pool = [...own];
  for (const other of received) {
    const discrepancies = pool.map((summary) => discrepancy(summary, other, wald));
    const nearest = argMin(discrepancies);
    if (!(discrepancies[nearest] <= bound)) {
      pool.push(other);
      continue;
    }
    const match = pool[nearest];
    pool[nearest] = {
      ...match,
      weighted: match.weighted.map((value, at) => value + other.weighted[at]),
      weight: match.weight + other.weight,
      members: match.members + other.members,
    };
  }
  // Without members, the sums hold only the far tails of other groups, and would drag it to them.
  const moved = pool
    .filter(({ members }) => members > 0)
    .map((summary) => ({ place: placeOf(summary, summary.place), count: summary.members }));
  return fuse(moved, wald, bound);
}

/** The centres are those of all the sites' last summaries, combined. */
export function exchangeCentres(
  sites: Matrix[],
  settings: SiteSettings,
  random: Random,
): (Found & { exchange: Exchange }) | null {
  const { wald } = settings;
  const bound = settings.siteTest === 'paper' ? wald.fusion : wald.marking;
  let summaries: Summary[][] = [];
  let searches = 0;
  for (const points of sites) {
    const rough = findCentres(points, { ...settings, iterations: 1 }, random);
    if (!rough) return null;
    searches += rough.searches;
    summaries.push(summarise(points, fuse(rough.centres, wald, bound), settings));
  }
  const counts = () => summaries.map((own) => own.length);
  const exchange = { held: [counts()], numbersSent: 0 };
  const numbersPerCentre = 2 * (sites[0].columns + 1) + (settings.siteTest === 'paper' ? 0 : 1);
  while (exchange.held.length < settings.rounds) {
    const snapshot = summaries;
    summaries = sites.map((points, site) => {
      const others = random.shuffle(indices(sites.length).filter((other) => other !== site));
      const received = others.slice(0, settings.peers).flatMap((peer) => snapshot[peer]);
      exchange.numbersSent += received.length * numbersPerCentre;
      return summarise(points, combine(snapshot[site], received, wald, bound), settings);
    });
    exchange.held.push(counts());
    if (Math.max(...counts()) > MOST_CENTRES) return null;
  }
  exchange.numbersSent += sum(counts()) * numbersPerCentre;
  const centres = combine([], summaries.flat(), wald, bound);
  if (centres.length === 0 || centres.length > MOST_CENTRES) return null;
  return { centres, searches, converged: true, exchange };
}
