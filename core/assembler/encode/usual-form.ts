import type { Form, Mnemonic, Vocabulary } from "./forms";

/** The form to show a user: one that this CPU runs with its own instructions, if there is any. */
export function usualForm({ forms, instruction }: Mnemonic, vocabulary: Vocabulary): Form | undefined {
  const { isa } = vocabulary.machine;
  if (instruction) return isa.isBorrowed(instruction) ? undefined : forms[0];
  const isOwn = (name: string): boolean => {
    const used = vocabulary.standIn(name);
    return !used || !isa.isBorrowed(used);
  };
  return forms.find(
    (form) =>
      !form.slots.some(({ base }) => base) && vocabulary.canRun(form) && form.steps?.every(({ name }) => isOwn(name)),
  );
}
