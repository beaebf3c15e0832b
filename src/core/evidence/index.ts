export { compareRuns } from './meaning/compare';
export { enrich, enrichResult, type Enrichment } from './meaning/enrichment';
export { parseBundledGeneSets, type BundledGeneSets } from './meaning/gene-sets';
export { interpretResult } from './meaning/interpret';
export { withScoreTracks } from './meaning/set-scores';
export { survivalByGroup } from './meaning/survival-by-group';
export { validatePrediction } from './meaning/validate-prediction';
export { checkResult } from './verdict/check-result';
export { untested } from './verdict/combine';
