// The default risk score, which tunes a mostly ridge penalty and the lasso, against cv.glmnet's
// lasso alone in as many folds. Flags: --genes=N, --samples=N, --no-peer=1.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fitMethod } from '@core/analysis/run';
import riskScore from '@core/methods/subtyping/risk-score';
import { simulateSurvival } from '@core/methods/subtyping/risk-score/simulate';
import { TUNING_FOLDS } from '@core/models/cross-validation';
import { Random } from '@core/numeric/random';
import { cpuSeconds, flag, hasRPackage, report, runR } from '../support/targets';

const [genes, samples] = [flag('genes', 20_000), flag('samples', 1000)];
const { data, options } = simulateSurvival(new Random(1), genes, samples);
const { result, seconds } = await cpuSeconds(() => fitMethod(riskScore, data, options));
report(`Cox, ${genes} × ${samples}: ours, seconds`, seconds);
report('genes in the score', result.fit.features.length);
report('peak memory, GB', process.resourceUsage().maxRSS / 1e6, { atMost: 1.5 });

if (!flag('no-peer', 0) && hasRPackage('glmnet')) {
  const scratch = mkdtempSync(join(tmpdir(), 'risk-score-'));
  writeFileSync(join(scratch, 'genes'), data.matrix.values.values);
  const column = (name) => data.clinical.columns.find((own) => own.name === name).numbers;
  const [age, months, status] = ['age', 'months', 'status'].map((name) => column(name).join(',\n'));
  const [peer] = runR(`
    x <- cbind(matrix(readBin("${join(scratch, 'genes')}", "double", ${genes * samples}), ${samples}), c(${age}))
    y <- survival::Surv(c(${months}), c(${status}))
    set.seed(1)
    time <- system.time(glmnet::cv.glmnet(x, y, family = "cox", nfolds = ${TUNING_FOLDS},
      penalty.factor = c(rep(1, ${genes}), 0)))
    cat("\\n", time[["user.self"]] + time[["sys.self"]])`);
  rmSync(scratch, { recursive: true });
  report('cv.glmnet, seconds', peer);
  report('times as fast', peer / seconds, { atLeast: 1 });
}
