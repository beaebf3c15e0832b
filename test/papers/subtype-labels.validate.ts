// The suggested subtyping against ridge regression (glmnet), in the same folds of five cohorts.
// Flags: --cohorts=NAME[,NAME], --repeats=N, --from=N (the first repeat), --division=RULE (in
// place of the suggested one), --method=risk-score (in place of the subtypes),
// --cache=FOLDER (keeps glmnet's predictions between runs).
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { groupSizes } from '@core/analysis/results';
import { fitMethod } from '@core/analysis/run';
import { selectSamples } from '@core/data/dataset';
import { readOutcome } from '@core/data/outcome';
import { applyPreparation, prepare, suggestPreparation } from '@core/data/prepare';
import { FOLDS, indicesOutside, splitIntoFolds } from '@core/evidence/folds';
import { asFollowUp, outcomeOptionsOf } from '@core/evidence/outcomes';
import ogclust from '@core/methods/subtyping/ogclust';
import riskScore from '@core/methods/subtyping/risk-score';
import { concordance } from '@core/models/survival/concordance';
import { Random } from '@core/numeric/random';
import { indices, mean } from '@core/numeric/vector';
import { PROGNOSIS_COHORTS, prognosisCohort } from '../support/prognosis-cohorts';
import { flag, hasRPackage, report, runR } from '../support/targets';

const DIVISION = flag('division', '');
const method = flag('method', '') === riskScore.id ? riskScore : ogclust;
const scratch = mkdtempSync(join(tmpdir(), 'subtype-labels-'));
const cache = flag('cache', scratch);

/** cv.glmnet's ridge at its best penalty. Larger predictions are higher or longer. */
function ridge(key, train, test, options) {
  const kept = join(cache, `${key}.json`);
  if (existsSync(kept)) return JSON.parse(readFileSync(kept, 'utf8'));
  const { times, events } = asFollowUp(readOutcome(train.clinical, outcomeOptionsOf(options)));
  const matrixIn = (name, { matrix: { values } }) => {
    writeFileSync(join(scratch, name), Float64Array.from(values.values));
    return `matrix(readBin("${join(scratch, name)}", "double", ${values.values.length}), ${values.columns})`;
  };
  const [response, family, sign] = options.survival
    ? ['survival::Surv(rank(y, ties.method = "min"), event)', 'cox', -1]
    : ['y', 'gaussian', 1];
  // With more genes than patients, ridge on the principal components is the same fit, far sooner.
  const predicted = runR(`
    x <- scale(${matrixIn('train', train)})
    new <- scale(${matrixIn('test', test)}, attr(x, "scaled:center"), attr(x, "scaled:scale"))
    y <- c(${times.join(',\n')}); event <- c(${events.join(',\n')})
    axes <- svd(x, nu = 0, nv = min(dim(x) - 1:0))$v
    set.seed(1)
    fit <- glmnet::cv.glmnet(x %*% axes, ${response}, family = "${family}", alpha = 0, nfolds = 5,
      standardize = FALSE, lambda = 10^seq(3, -1.5, length.out = 28))
    cat("\\n", ${sign} * predict(fit, new %*% axes, s = "lambda.min"))`);
  writeFileSync(kept, JSON.stringify(predicted));
  return predicted;
}

async function crossValidate(name, { data, options }, repeat) {
  const folds = splitIntoFolds(data.matrix.sampleIds, new Random(repeat, name));
  const { suggestions } = suggestPreparation(data);
  const steps = Object.fromEntries(suggestions.map(({ option, value }) => [option, value]));
  const said = { ridge: [], score: [], labels: [] };
  const sizes = [];
  for (const fold of indices(FOLDS)) {
    const held = indices(folds.length).filter((at) => folds[at] === fold);
    const { data: train, fitted } = prepare(
      selectSamples(data, indicesOutside(folds, fold)),
      steps,
    );
    const test = applyPreparation(fitted, selectSamples(data, held)).data;
    const suggested = { ...ogclust.suggestOptions(train), ...(DIVISION && { division: DIVISION }) };
    const run = await fitMethod(method, train, {
      ...(method === ogclust && { ...suggested, bootstraps: 0 }),
      ...options,
    });
    const { labels, extra } = method.predict(run.fit.model, test, run.options).groups;
    const peer = ridge(`${name}-${repeat}-${fold}`, train, test, options);
    held.forEach((patient, at) => {
      said.ridge[patient] = peer[at];
      said.score[patient] = extra.predicted[at];
      // Subtypes are numbered from the lowest outcome to the highest.
      said.labels[patient] = labels[at];
    });
    const { division = 'none', genes } = run.fit.summary;
    sizes.push(`${groupSizes(run.fit.groups).join('/')} (${division}, ${genes} genes)`);
  }
  console.log(`${name}, split ${repeat}: training subtypes of ${sizes.join(', ')}`);
  const followUp = asFollowUp(readOutcome(data.clinical, outcomeOptionsOf(options)));
  return Object.values(said).map((values) => concordance(followUp, values, folds).value);
}

const averaged = (rows) => indices(3).map((column) => mean(rows.map((row) => row[column])));
const cohorts = [];
for (const name of hasRPackage('glmnet')
  ? flag('cohorts', PROGNOSIS_COHORTS.join()).split(',')
  : []) {
  const cohort = prognosisCohort(name);
  if (!cohort) continue;
  const repeats = [];
  for (const repeat of indices(flag('repeats', 2)))
    repeats.push(await crossValidate(name, cohort, flag('from', 1) + repeat));
  cohorts.push(averaged(repeats));
  ['ridge', 'score', 'labels'].forEach((what, at) =>
    report(`${name}: concordance of the ${what}`, averaged(repeats)[at]),
  );
}
rmSync(scratch, { recursive: true });
if (cohorts.length === 0) console.log('skipped: this needs R’s glmnet and the public data');
else {
  const [peer, score, labels] = averaged(cohorts);
  report('mean concordance of the score', score, { atLeast: +peer.toFixed(4) });
  report('mean concordance of the labels', labels);
  report('share of the score’s gain that the labels keep', (labels - 0.5) / (score - 0.5), {
    atLeast: 0.7,
  });
  report('share of ridge’s gain that the labels keep', (labels - 0.5) / (peer - 0.5), {
    atLeast: 0.7,
  });
}
