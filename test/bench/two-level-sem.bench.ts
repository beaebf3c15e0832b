import method from '@core/methods/study-tools/two-level-sem';
import { reportPaperSizeSpeed } from '../support/study-tool-speed';

await reportPaperSizeSpeed(method);
