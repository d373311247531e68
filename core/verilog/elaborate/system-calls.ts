/** The system functions and tasks. Any other is refused by name. */
import { t } from "../../base/l10n";
import { errorAt, unsupported } from "../syntax/problems";
import { quote } from "../syntax/source";
import type { ExpressionSyntax, SystemCallSyntax } from "../syntax/tree";
import { splitFormat } from "../values/format";
import { toBytes } from "../values/logic";
import { PURE_FUNCTIONS, type PureFunction } from "../values/operators";
import { knownNumberOf } from "./constants";
import type { Expression, Range, Statement, SystemCall, Target } from "./design";
import { lengthOf } from "./paths";
import type { Scope } from "./scope";
import { isSignal, openDimensions, resolve, wrongUse, type Bind } from "./selections";
import { BUILT_IN_TYPES, constant, integer, resized, settle } from "./sizing";

export interface Binders {
  readonly bind: Bind;
  bindTarget(syntax: ExpressionSyntax, scope: Scope): { target: Target };
}

/** Its groups: `f` if it prints to a file, when it prints, and its base. */
export const PRINTING_TASK = /^\$(f?)(display|write|strobe|monitor)([bho]?)$/;
export const SEVERITY_TASKS: readonly string[] = ["$info", "$warning", "$error", "$fatal"];
/** They only write files, or speak to a person at the simulator. */
const IGNORED_TASK = /^\$(?:dump(?:file|vars|on|off|all|flush|limit)|fflush|fsdbDump\w+|vcdplus\w+)$/;

interface Signature {
  /** The fewest and the most. */
  readonly count: readonly [number, number];
  /** Of a function's result. It is signed if it is negative. */
  readonly width?: number;
  /** The arguments from this one on are assigned to. */
  readonly targetsFrom?: number;
}

// prettier-ignore
const SIGNATURES: ReadonlyMap<string, Signature> = new Map(Object.entries({
  $time: { count: [0, 0], width: 64 }, $stime: { count: [0, 0], width: 32 },
  $random: { count: [0, 1], width: -32, targetsFrom: 0 },
  $fopen: { count: [1, 2], width: -32 }, $feof: { count: [1, 1], width: -32 }, $fgetc: { count: [1, 1], width: -32 },
  $fscanf: { count: [2, 64], width: -32, targetsFrom: 2 }, $fclose: { count: [1, 1] },
  $finish: { count: [0, 1] }, $stop: { count: [0, 1] }, $monitoron: { count: [0, 0] }, $monitoroff: { count: [0, 0] },
  $timeformat: { count: [4, 4] }, $readmemh: { count: [2, 4] }, $readmemb: { count: [2, 4] },
  $writememh: { count: [2, 4] }, $writememb: { count: [2, 4] },
} satisfies Record<string, Signature>));

const RANGE_QUERIES: ReadonlyMap<string, (range: Range) => number> = new Map(
  Object.entries({
    $size: lengthOf,
    $left: ({ left }: Range) => left,
    $right: ({ right }: Range) => right,
    $low: ({ left, right }: Range) => Math.min(left, right),
    $high: ({ left, right }: Range) => Math.max(left, right),
  }),
);

function requireArguments(syntax: SystemCallSyntax, fewest: number, most = fewest): ExpressionSyntax[] {
  const args = syntax.args.filter((arg) => arg !== undefined);
  if (args.length === syntax.args.length && args.length >= fewest && args.length <= most) return args;
  const count = args.length < fewest ? fewest : most;
  throw errorAt(
    syntax,
    "verilog-arguments",
    t("{0} takes {1} arguments, but is given {2}.", syntax.name, count, args.length),
  );
}

function bindBySignature(syntax: SystemCallSyntax, scope: Scope, { bind, bindTarget }: Binders): SystemCall {
  const { name } = syntax;
  const signature = SIGNATURES.get(name);
  if (!signature) throw unsupported(syntax, name);
  const given = requireArguments(syntax, ...signature.count);
  const targets = given.slice(signature.targetsFrom ?? Infinity).map((arg) => bindTarget(arg, scope).target);
  const values = name === "$fscanf" ? given.slice(0, 2) : name.startsWith("$writemem") ? given.slice(0, 1) : given;
  if (!name.startsWith("$readmem")) {
    const args = values.map((arg) => settle(bind(arg, scope)));
    if (name === "$fscanf" && (args[1].kind !== "constant" || !/^(?:\s|%[hxbod])*$/i.test(toBytes(args[1].value))))
      throw unsupported(given[1], t("the format {0}", quote(given[1])));
    return { name, args, targets, place: scope };
  }
  const array = resolve(given[1], scope, bind);
  if (array.kind !== "selection" || !isSignal(array.root) || array.root.netType || openDimensions(array).length === 0)
    throw wrongUse(given[1], t("{0} fills an array of reg, and {1} is not one.", name, quote(given[1])));
  if (array.root.dimensions.length > 1) throw unsupported(syntax, t("{0} with an array of arrays", name));
  const args = given.toSpliced(1, 1).map((arg) => settle(bind(arg, scope)));
  return { name, args, targets, memory: array.root, place: scope };
}

function bindShapeQuery(syntax: SystemCallSyntax, scope: Scope, bind: Bind): Expression {
  const query = RANGE_QUERIES.get(syntax.name);
  const [subject, which] = requireArguments(syntax, 1, query ? 2 : 1);
  const type = subject.kind === "name" && !scope.knows(subject.name) ? BUILT_IN_TYPES.get(subject.name) : undefined;
  const found = type ? ({ kind: "type", type } as const) : resolve(subject, scope, bind);
  if (found.kind !== "selection" && found.kind !== "type") throw unsupported(syntax, quote(syntax));
  const ranges = found.kind === "selection" ? [...openDimensions(found)] : [];
  if (!query)
    return integer(
      syntax,
      ranges.reduce((bits, range) => bits * lengthOf(range), found.type.width),
    );
  for (let { vector } = found.type; vector; vector = vector.element.vector) ranges.push(vector.range);
  const range = ranges[which ? knownNumberOf(bind(which, scope), scope) - 1 : 0] as Range | undefined;
  if (!range) throw unsupported(syntax, quote(syntax));
  return integer(syntax, query(range));
}

export function bindSystemFunction(syntax: SystemCallSyntax, scope: Scope, binders: Binders): Expression {
  const { name } = syntax;
  if (name === "$bits" || RANGE_QUERIES.has(name)) return bindShapeQuery(syntax, scope, binders.bind);
  // The simulator is given no arguments.
  if (name === "$test$plusargs" || name === "$value$plusargs") return integer(syntax, 0);
  if (name === "$signed" || name === "$unsigned" || Object.hasOwn(PURE_FUNCTIONS, name)) {
    const operand = settle(binders.bind(requireArguments(syntax, 1)[0], scope));
    if (name.endsWith("signed")) return resized(operand, operand.width, name === "$signed");
    const isCount = name === "$clog2" || name === "$countones";
    if (operand.kind === "constant")
      return constant(syntax, PURE_FUNCTIONS[name as PureFunction](operand.value), isCount);
    return {
      kind: "pure",
      at: syntax,
      width: isCount ? 32 : 1,
      isSigned: isCount,
      name: name as PureFunction,
      operand,
    };
  }
  const call = bindBySignature(syntax, scope, binders);
  const { width } = SIGNATURES.get(name) ?? {};
  if (!width) throw wrongUse(syntax, t("{0} gives no value. Call it as a statement.", name));
  return { kind: "system", at: syntax, width: Math.abs(width), isSigned: width < 0, ...call };
}

/** Undefined for a task that does nothing here. */
export function bindSystemTask(syntax: SystemCallSyntax, scope: Scope, binders: Binders): Statement | undefined {
  const { name } = syntax;
  if (IGNORED_TASK.test(name)) return undefined;
  if (!PRINTING_TASK.test(name) && !SEVERITY_TASKS.includes(name))
    return { kind: "system", at: syntax, ...bindBySignature(syntax, scope, binders) };
  const args = syntax.args.map((arg): Expression | undefined => {
    // It is a real number, so it can only be printed.
    if (arg?.kind === "system" && arg.name === "$realtime")
      return {
        kind: "system",
        at: arg,
        width: 64,
        isSigned: false,
        name: arg.name,
        args: [],
        targets: [],
        place: scope,
      };
    const value = arg && settle(binders.bind(arg, scope));
    const pieces = value?.kind === "constant" && value.form === "string" ? splitFormat(toBytes(value.value)) : [];
    const unknown = pieces.find((piece) => typeof piece !== "string" && !"bcdhmostxf".includes(piece.letter));
    if (arg && typeof unknown === "object") throw unsupported(arg, t("the format {0}", `%${unknown.letter}`));
    return value;
  });
  return { kind: "system", at: syntax, name, args, targets: [], place: scope };
}
