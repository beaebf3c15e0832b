// Repeated measurements of subjects, as every trajectory method reads them.
export { covariatesRepeatingBaseline } from './visits/baseline';
export { suggestVisitOptions, visitOptions, type VisitOptions } from './visits/options';
export { readVisits, type VisitRequest } from './visits/read';
export { timesIn } from './visits/labels';
export { visitOptionsOf, withLabelUnit } from './visits/settle';
export { visitTable } from './visits/records';
export {
  baselineCovariates,
  orderByData,
  requireSubjects,
  selectSubjects,
  visitsOf,
  type ExcludedRow,
  type Visits,
} from './visits/subjects';
export {
  distinctTimes,
  panelOf,
  panelOptions,
  pointOnGrid,
  selectMeasures,
  timeGridOf,
  withVaryingMeasures,
  type TimeGrid,
} from './visits/panel';
