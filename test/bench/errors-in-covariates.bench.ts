import method from '@core/methods/study-tools/errors-in-covariates';
import { reportPaperSizeSpeed } from '../support/study-tool-speed';

await reportPaperSizeSpeed(method);
