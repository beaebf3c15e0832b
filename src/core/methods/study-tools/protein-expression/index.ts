import { CHAIN_DIAGNOSTICS_PAPER, chainSection } from '@core/analysis/blocks/chain-sections';
import { defineMethod } from '@core/analysis/method';
import { asTableData } from '@core/data/dataset';
import { recogniseColumns } from './columns';
import { finding, methodsParagraph } from './describe';
import { fitProteins } from './fit';
import { gapSection } from './gap-sections';
import { options } from './options';
import { peakSections } from './peak-sections';
import { previewSection, proteinSection } from './protein-sections';
import { rateSections } from './rate-sections';
import { readInput } from './input';
import { PAPER_DESIGN, QUICK_DESIGN, simulateExperiment } from './simulate';

export default defineMethod({
  id: 'protein-expression',
  family: 'study-tools',
  title: 'Protein ratios in a labelled experiment',
  question: 'Which proteins changed in my labelled experiment?',
  whenToUse:
    'You have light and heavy intensities for each peptide, as in MaxQuant’s evidence.txt from a SILAC experiment, and expect most proteins to be unchanged.',
  rank: 10,
  pattern: ['9000009', '0700070', '0030300', '0023200', '0013100'],
  references: [
    'Wijayawardana SR. Statistical Methods for Robust Estimation of Differential Protein Expression. PhD dissertation, Emory University, 2011.',
    'Smyth GK. Linear models and empirical Bayes methods for assessing differential expression in microarray experiments. Statistical Applications in Genetics and Molecular Biology 2004;3:Article 3.',
    'Benjamini Y, Hochberg Y. Controlling the false discovery rate: a practical and powerful approach to multiple testing. Journal of the Royal Statistical Society B 1995;57:289–300.',
    CHAIN_DIAGNOSTICS_PAPER,
  ],
  departures: [
    'The default estimate is not in the thesis. It keeps the random peptide effect, but pools variances over proteins, allows for scatter among unchanged proteins and calls by q-value, because the thesis’s intervals and rates do not hold with few peptides.',
    'All ratios are heavy over light, and are centred on the median protein unless that is turned off.',
    'The z-score is the estimate times √W, not divided by it, and the null region is centred on the median.',
    'In moderating, the spread of the proteins’ variances is a weighted moment estimate, taken one standard error high so that very small p-values hold.',
    'Densities are fitted by bounded maximum likelihood to finely binned scores, not by EM. Local rates use the untruncated null, are capped at 1 and never rise in the tails. With the moderated estimate the null is normal by default, and no local rate is below its q-value.',
    'The reliability filter works on log intensities and skips proteins with fewer than 20 pairs.',
    'Second-stage bootstrap p-values test the observed ratio. Equation 4.20 tests each resample’s own, which would make most unchanged proteins significant. P-values tied at zero are ordered by their standardised distance.',
    'The model-based bootstrap resamples rescaled residuals, and gives way to the weighted bootstrap below ten peptides. The beta part of the p-value mixture must be decreasing, and holds at most half the proteins.',
    'With gaps, correlations between peptides are shrunk by one prior case, cases are resampled for the standard error, and the moderated error is its floor. Single-peptide ratios are differences of mean log intensities, with equations 5.17, 5.27 and 5.34 corrected.',
    'The sampler for replicates starts from moderated estimates. The thesis gives no priors: ours scale with the data, and a prior on the scale of the variances replaces its common factor ξ.',
  ],
  shapes: ['table'],
  options,
  suggestOptions: (data) => (data.shape === 'table' ? recogniseColumns(data.table) : {}),
  read: (data, chosen) => readInput(asTableData(data).table, chosen),
  recommend: () => 'The table has a light and a heavy intensity for each peptide.',
  preview: (input) => [previewSection(input)],
  fit: fitProteins,
  unconverged: 'Compare the calls with those of another analysis.',
  checks: {
    kind: 'none',
    reason:
      'Go by each protein’s 95% interval and its false discovery rate. They judge the samples that were measured: only independent replicates can show that a change would recur.',
  },
  finding,
  sections(result) {
    const { details } = result.fit;
    const { gapModels, sampling } = details;
    return [
      proteinSection(details),
      ...rateSections(details),
      ...peakSections(result),
      ...(gapModels ? [gapSection(gapModels)] : []),
      ...(sampling ? [chainSection(sampling.traces, sampling.diagnostics, sampling.sweeps)] : []),
    ];
  },
  methodsParagraph,
  simulate: (random, size) =>
    simulateExperiment(size === 'paper' ? PAPER_DESIGN : QUICK_DESIGN, random),
});
