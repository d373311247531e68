import { pathOf, type VcdScope, type VcdVariable } from "../../formats/vcd-header";
import type { Result, WaveformSummary } from "../comparison";
import type { Discovery } from "../ports/discovery";
import { KINDS, ROLES, WIRE_NAMES } from "../ports/names";
import { relativePath, type Binding } from "./binding";

/** The innermost scope that holds them all. */
function scopeAround(variables: readonly VcdVariable[]): VcdScope | undefined {
  const holds = (outer: VcdScope, inner?: VcdScope): boolean =>
    inner !== undefined && (inner === outer || holds(outer, inner.parent));
  for (let scope = variables.at(0)?.scope; scope?.parent; scope = scope.parent) {
    const outer = scope;
    if (variables.every((variable) => holds(outer, variable.scope))) return outer;
  }
  return undefined;
}

/** What was compared with what, and what else could be paired. */
export function summaryOf(
  { scope: named, reset, signals, isExact }: Binding,
  clock: VcdVariable,
  discovery: Discovery | undefined,
  { uncompared = [], difference }: Result,
  listsWires = false,
): WaveformSummary {
  const compared = new Map([...signals].filter(([name]) => isExact || name === difference?.signal));
  for (const port of discovery?.ports ?? []) {
    const names = WIRE_NAMES[port.kind];
    for (const role of ROLES) if (port[role]) compared.set(names[role], port[role]);
    if (names.lanes && port.lanes && port.lanes !== port.enable) compared.set(names.lanes, port.lanes);
    if (port.pc?.wire && !port.pc.isInferred) compared.set(names.pc, port.pc.wire);
  }
  const choices = KINDS.flatMap((kind) => {
    const isMissing = uncompared.includes(kind);
    const port = discovery?.ports.find((one) => one.kind === kind);
    return (isMissing || listsWires ? (discovery?.choices[kind] ?? []) : []).map((choice, index) => {
      const wire = port?.[ROLES[index]];
      return { ...choice, paired: wire && pathOf(wire), isMissing };
    });
  });
  const scope = isExact ? named : (scopeAround([...compared.values()]) ?? named);
  // A clock or a reset is one wire in many scopes.
  const nameOf = (bit: VcdVariable): string =>
    relativePath(scope, [...scope.variables.values()].find(({ codes }) => codes[0] === bit.codes[0]) ?? bit);
  return {
    scope: pathOf(scope),
    clock: nameOf(clock),
    reset: reset && nameOf(reset),
    signals: [...compared].map(([name, variable]) => ({ name, observed: relativePath(scope, variable) })),
    choices: choices.length > 0 ? choices : undefined,
  };
}
