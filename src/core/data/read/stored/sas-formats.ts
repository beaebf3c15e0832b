// SAS stores only numbers and text; a variable's display format says what a number is.
import { listed } from '../../text';
import { quote, type Cell, type Context } from '../context';
import { SECONDS_A_DAY } from '../dates';
import { datesFrom, DAYS_FROM_1960, isLetteredGap, type Variable } from './frame';

export interface SasVariable {
  name: string;
  label: string;
  format: string;
  isNumber: boolean;
  /** Its place in a row, in bytes. */
  offset: number;
  width: number;
  values: Cell[];
}

const DATE =
  /^(DATE|DAY|DOWNAME|(DDMMYY|MMDDYY|YYMMDD|MMYY|YYMM|YYQR?)[BCDNPS]?|([BE]|IS)8601DA|JUL(DAY|IAN)|MON(NAME|TH|YY)|QTRR?|WEEK(DAT[EX]|DAY|[UVW])|WORDDAT[EX]|YEAR|YYMON|NLDATE\w*|(EUR|DEU|FRA)DF(DD|DE|DN|DWN|MN|MY|WDX|WKX)|MINGUO|NENGO)$/;
const DATE_AND_TIME =
  /^(DATETIME|DATEAMPM|DT(DATE|MONYY|WKDATX|YEAR|YYQC)|MDYAMPM|([BE]|IS)8601(D[NTXZ]|LX)|NLDATM\w*|EURDFDT)$/;
const TIME = /^(TIME|TIMEAMPM|TOD|HHMM|HOUR|MMSS|([BE]|IS)8601(T[MXZ]|LZ)|NLTIM\w*)$/;
const PLAIN =
  /^\$?(|BESTD?|BESTX|[DEFZ]|CHAR|COMMAX?|DOLLARX?|EUROX?|NUMX|NLNUM|PERCENTN?|PVALUE|UPCASE)$/;

/** DATE9. and 8.2 give DATE and nothing. */
const formatName = ({ format }: SasVariable) => format.toUpperCase().replace(/[\d.]+$/, '');

function meaningOf(format: string): Partial<Variable> | null {
  if (DATE.test(format)) return { asDate: datesFrom(DAYS_FROM_1960) };
  if (DATE_AND_TIME.test(format)) return { asDate: datesFrom(DAYS_FROM_1960, SECONDS_A_DAY) };
  if (TIME.test(format)) return { unit: 'seconds' };
  return PLAIN.test(format) ? {} : null;
}

export function sasVariables(context: Context, variables: SasVariable[]): Variable[] {
  const unknown = variables
    .filter((variable) => !meaningOf(formatName(variable)))
    .map(({ name, format }) => `${quote(name)} (format ${quote(format)})`);
  if (unknown.length > 0) {
    context.warn(
      `read the stored codes of ${listed(unknown)}. SAS keeps the labels of such formats in ` +
        'a separate catalogue; to have them, export the table from SAS as CSV.',
    );
  }
  return variables.map((variable) => {
    const { name, label, values, isNumber } = variable;
    const meaning = isNumber && { isGapCode: isLetteredGap, ...meaningOf(formatName(variable)) };
    return { name, label, values, ...meaning };
  });
}
