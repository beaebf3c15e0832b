/** An answer on offer. */
export interface Choice<Value extends string = string> {
  value: Value;
  label: string;
}

/** The option that settles a problem: a question in the wizard, a flag on the command line. */
export interface Remedy {
  option: string;
  choices?: Choice[];
  /** The choices are to be given together, not one of them. */
  together?: boolean;
}

/** A problem with what the analyst gave us. Anything else that is thrown is our fault. */
export class InputError extends Error {
  override name = 'InputError';

  /**
   * @param code stable, in kebab case
   * @param message names the file, row or column and what to do; it mentions no flags or buttons
   */
  constructor(
    readonly code: string,
    message: string,
    readonly remedy?: Remedy,
  ) {
    super(message);
  }
}
