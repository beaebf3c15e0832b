interface RoleInfo {
  /** The help of the flag, which has the role's name. */
  help: string;
  /** The role takes a list of files, and its flag may be repeated. */
  several?: true;
}

const ROLES = {
  data: { help: 'The matrix or table to analyse.' },
  clinical: { help: 'A sample sheet or clinical table, matched by id.' },
  platform: { help: 'A table that maps probes to gene symbols.' },
} satisfies Record<string, RoleInfo>;

export type InputRole = keyof typeof ROLES;

/** The files that a data set is made of. Flags, requests, recipes and projects follow from this. */
export const INPUT_ROLES = Object.entries<RoleInfo>(ROLES).map(([role, info]) => {
  return { role: role as InputRole, ...info };
});

/** Something for each file: where it lies, how it is read, or its open contents. */
export type Inputs<Input> = { data: Input } & {
  [Role in Exclude<InputRole, 'data'>]?: (typeof ROLES)[Role] extends { several: true }
    ? Input[]
    : Input;
};

export function inputsIn<Input>(inputs: Partial<Inputs<Input>>, role: InputRole): Input[] {
  const held: Input | Input[] | undefined = inputs[role];
  return Array.isArray(held) ? held : held ? [held] : [];
}

export function listInputs<Input>(inputs: Inputs<Input>): Input[] {
  return INPUT_ROLES.flatMap(({ role }) => inputsIn(inputs, role));
}

/** `inputsFor` must give the `data` role a file. */
export function gatherInputs<Input>(inputsFor: (role: InputRole) => Input[]): Inputs<Input> {
  const entries = INPUT_ROLES.flatMap(({ role, several }) => {
    const inputs = inputsFor(role);
    return inputs.length > 0 ? [[role, several ? inputs : inputs[0]]] : [];
  });
  return Object.fromEntries(entries);
}

/** Keeps the inputs alone, without whatever else `inputs` holds. */
export function mapInputs<From, To>(
  inputs: Inputs<From>,
  change: (input: From, role: InputRole) => To,
): Inputs<To> {
  return gatherInputs((role) => inputsIn(inputs, role).map((input) => change(input, role)));
}
