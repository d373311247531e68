// The language server checks machine files, and explains better than a schema can. If VS Code checked them too, each
// mistake would be marked twice. So it is given only the parts of the schema that suggest and describe.
const CHECKS = ["pattern", "patternErrorMessage", "minimum", "maximum", "multipleOf", "required", "const", "enum"];

export function hintsOf(schema) {
  const hints = Object.fromEntries(
    Object.entries(schema).filter(([key, value]) => !CHECKS.includes(key) && value !== false),
  );
  const examples = schema.enum ?? (schema.type === "boolean" ? [true, false] : schema.examples);
  // An object's type is kept, since it makes a suggestion come with its braces.
  if (schema.type !== "object") delete hints.type;
  if (examples) hints.examples = examples;
  if (hints.additionalProperties) hints.additionalProperties = hintsOf(hints.additionalProperties);
  if (hints.properties)
    hints.properties = Object.fromEntries(Object.entries(hints.properties).map(([key, part]) => [key, hintsOf(part)]));
  return hints;
}
