import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { toRows } from '@core/numeric/matrix';
import { runR } from './targets';

const FROM_BICLUST =
  'lapply(seq_len(found@Number), function(at) which(matrix(found@NumberxCol, ncol = ncol(x))[at, ]))';

/** `fit` works on the matrix `x`, knowing `k`; `samples` lists each bicluster's columns. */
export const PEERS = [
  {
    name: 'biclust Plaid',
    library: 'biclust',
    fit: 'biclust(x, method = BCPlaid(), verbose = FALSE)',
    samples: FROM_BICLUST,
  },
  {
    name: 'biclust Cheng–Church',
    library: 'biclust',
    // Its threshold is in the units of the data, and its default of 100 biclusters is no estimate.
    fit: 'biclust(x, method = BCCC(), delta = var(as.vector(x)) / 2, number = k)',
    samples: FROM_BICLUST,
  },
  {
    name: 'isa2',
    library: 'isa2',
    fit: 'isa2::isa(x)',
    samples: 'lapply(seq_len(NCOL(found$columns)), function(at) which(found$columns[, at] != 0))',
  },
];

/** Per data set: each bicluster's sample positions, the processor time, and any error. */
export function runPeer(peer, sets) {
  const folder = mkdtempSync(join(tmpdir(), 'stratiscope-peer-'));
  const [input, output] = ['input.json', 'output.json'].map((name) => join(folder, name));
  try {
    writeFileSync(input, JSON.stringify(sets.map(({ values, k }) => ({ x: toRows(values), k }))));
    runR(`
      suppressMessages(library(${peer.library}))
      set.seed(1)
      sets <- jsonlite::read_json(${JSON.stringify(input)}, simplifyMatrix = TRUE, simplifyVector = TRUE, simplifyDataFrame = FALSE)
      results <- lapply(sets, function(set) {
        x <- set$x + 0
        k <- set$k
        time <- system.time(found <- try(${peer.fit}, silent = TRUE))
        failed <- inherits(found, "try-error")
        samples <- if (failed) list() else ${peer.samples}
        list(found = lapply(samples, function(own) I(own - 1)), seconds = sum(time[1:2]), failed = failed)
      })
      jsonlite::write_json(results, ${JSON.stringify(output)}, auto_unbox = TRUE)
    `);
    return JSON.parse(readFileSync(output, 'utf8'));
  } finally {
    rmSync(folder, { recursive: true });
  }
}
