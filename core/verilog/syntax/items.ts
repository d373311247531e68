/** What a module holds. An item that cannot be read is kept as an opaque one, and the reading goes on after it. */
import { t } from "../../base/l10n";
import { syntaxError, type Cursor } from "./cursor";
import { parseDeclaration, parsePortDeclarations, parseType, refuseStrength } from "./declarations";
import { parseDelay, parseExpression, parseParenthesized, parseRange, parseTypical } from "./expressions";
import { diagnosticOf, OVER_LIMIT, unsupported } from "./problems";
import { skipItem, UNSUPPORTED_WORDS } from "./recovery";
import { extentOf, type Token } from "./source";
import {
  neverClosed,
  parseArms,
  parseBlockBody,
  parsePlainAssignment,
  parseSimpleStatement,
  parseStatement,
  skipSpareSemicolons,
} from "./statements";
import type { ConnectionSyntax, GenerateBlockSyntax, InstanceSyntax, ItemSyntax } from "./tree";

const GATES = new Set("and nand or nor xor xnor buf not bufif0 bufif1 notif0 notif1".split(" "));
const UNSUPPORTED_KEYWORDS = new Set(
  "cmos rcmos nmos pmos rnmos rpmos tran rtran tranif0 tranif1 rtranif0 rtranif1 pullup pulldown specify specparam".split(
    " ",
  ),
);
const SYSTEM_VERILOG_PROCESSES = new Set(["always_comb", "always_ff", "always_latch"]);

function parseConnection(cursor: Cursor): ConnectionSyntax {
  const first = cursor.token;
  if (!cursor.accept(".")) {
    const value = cursor.is(",") || cursor.is(")") ? undefined : parseTypical(cursor);
    return { first, last: value ? cursor.previous : first, value };
  }
  const name = cursor.name();
  if (!cursor.accept("("))
    return { first, last: name, name, value: { kind: "name", first: name, last: name, name: name.text } };
  const value = cursor.is(")") ? undefined : parseTypical(cursor);
  return { first, last: cursor.expect(")"), name, value };
}

function parseConnections(cursor: Cursor): Pick<InstanceSyntax, "connections" | "wildcard"> {
  cursor.expect("(");
  const connections: ConnectionSyntax[] = [];
  let wildcard: Token | undefined;
  if (!cursor.is(")"))
    cursor.list(() => (cursor.is(".*") ? (wildcard = cursor.take()) : connections.push(parseConnection(cursor))));
  cursor.closeList(")");
  const unnamed = connections.find(({ name }) => !name);
  if (unnamed && connections.some(({ name }) => name))
    throw syntaxError(
      unnamed.first,
      unnamed.value
        ? t("Connect all ports by name, or all by position.")
        : t("No port follows this comma. Take it out."),
    );
  return { connections, wildcard };
}

function parseInstances(cursor: Cursor): InstanceSyntax[] {
  const instances = cursor.list(() => {
    const first = cursor.token;
    const name = cursor.is("(") ? undefined : cursor.name();
    const range = cursor.is("[") ? parseRange(cursor) : undefined;
    const { connections, wildcard } = parseConnections(cursor);
    return { first, name, range, connections, wildcard, last: cursor.previous };
  });
  cursor.expect(";");
  return instances;
}

function parseModuleInstances(cursor: Cursor): ItemSyntax {
  const module = cursor.take();
  if (["=", "<=", "["].includes(cursor.token.kind))
    throw syntaxError(module, t("An assignment outside always needs the word assign before it."));
  if (cursor.is("@")) throw syntaxError(module, t("{0} is not a keyword. Did you mean always?", module.text));
  let parameters: readonly ConnectionSyntax[] = [];
  if (cursor.is("#") && cursor.peek(1).kind !== "(")
    parameters = [{ first: cursor.token, value: parseDelay(cursor), last: cursor.previous }];
  else if (cursor.accept("#")) parameters = parseConnections(cursor).connections;
  const instances = parseInstances(cursor);
  cursor.uses.push(module);
  return { kind: "instances", first: module, last: cursor.previous, module, parameters, instances };
}

function parseRoutine(cursor: Cursor, first: Token, kind: "function" | "task"): ItemSyntax {
  const isAutomatic = cursor.accept("automatic");
  if (cursor.peek(1).kind !== ";" && cursor.peek(1).kind !== "(") cursor.acceptWord("static");
  const isVoid = kind === "task" || (cursor.peek(1).kind === "<name>" && cursor.acceptWord("void"));
  const type = isVoid ? undefined : parseType(cursor);
  const name = cursor.name();
  const args = cursor.accept("(") && !cursor.accept(")") ? parsePortDeclarations(cursor) : [];
  cursor.expect(";");
  const body = parseBlockBody(cursor, first, `end${kind}`);
  const declarations = [...args, ...body.declarations];
  return { kind, first, last: body.last, name, isAutomatic, type, body: { ...body, declarations } };
}

function parseGenerateBlock(cursor: Cursor): GenerateBlockSyntax {
  const { depth, token: first } = cursor;
  cursor.descend();
  let name = cursor.is("<name>") && cursor.peek(1).kind === ":" ? cursor.take() : undefined;
  if (name) cursor.take();
  const isBare = !cursor.accept("begin");
  if (!isBare && cursor.accept(":")) name = cursor.name();
  const items = isBare ? (cursor.accept(";") ? [] : parseItem(cursor)) : parseItems(cursor, first, "end");
  cursor.depth = depth;
  return { kind: "generate-block", first, last: cursor.previous, name, items, isBare };
}

function parseGenerateFor(cursor: Cursor, first: Token): ItemSyntax {
  cursor.expect("(");
  cursor.accept("genvar");
  const counter = cursor.name();
  cursor.expect("=");
  const start = parseExpression(cursor);
  cursor.expect(";");
  const condition = parseExpression(cursor);
  cursor.expect(";");
  const step = parseSimpleStatement(cursor);
  if (step.kind !== "assignment") throw cursor.expected("=");
  cursor.expect(")");
  const body = parseGenerateBlock(cursor);
  return { kind: "generate-for", first, last: body.last, counter, start, condition, step: step.value, body };
}

function parseAfterKeyword(cursor: Cursor, first: Token): ItemSyntax | ItemSyntax[] {
  const { kind } = first;
  if (GATES.has(kind)) {
    refuseStrength(cursor);
    return {
      kind: "gates",
      first,
      gate: kind,
      delay: parseDelay(cursor),
      instances: parseInstances(cursor),
      last: cursor.previous,
    };
  }
  switch (kind) {
    case "assign": {
      refuseStrength(cursor);
      const delay = parseDelay(cursor);
      return {
        kind,
        first,
        delay,
        assignments: cursor.list(() => parsePlainAssignment(cursor)),
        last: cursor.expect(";"),
      };
    }
    case "defparam":
      return { kind, first, assignments: cursor.list(() => parsePlainAssignment(cursor)), last: cursor.expect(";") };
    case "always":
    case "initial":
      return { kind: "process", first, keyword: kind, body: parseStatement(cursor), last: cursor.previous };
    case "function":
    case "task":
      return parseRoutine(cursor, first, kind);
    case "genvar":
      // A loop gives its counter a value in each of its blocks, so the declaration adds nothing.
      cursor.list(() => cursor.name());
      cursor.expect(";");
      return [];
    case "generate": {
      cursor.descend();
      const items = parseItems(cursor, first, "endgenerate");
      cursor.depth--;
      return items;
    }
    case "for":
      return parseGenerateFor(cursor, first);
    case "if": {
      const [condition, then] = [parseParenthesized(cursor), parseGenerateBlock(cursor)];
      const otherwise = cursor.accept("else") ? parseGenerateBlock(cursor) : undefined;
      return { kind: "generate-if", first, last: cursor.previous, condition, then, otherwise };
    }
    case "case": {
      const subject = parseParenthesized(cursor);
      const arms = parseArms(cursor, first, () => parseGenerateBlock(cursor));
      return { kind: "generate-case", first, last: cursor.previous, subject, arms };
    }
    case "end":
    case "endcase":
      throw syntaxError(first, t("This {0} closes nothing. Take it out, or look for a missing begin above.", kind));
    default:
      if (UNSUPPORTED_KEYWORDS.has(kind)) throw unsupported(extentOf(first), kind);
      if (kind === "module" || kind === "<system>")
        throw unsupported(extentOf(first), t("{0} directly inside a module", first.text));
      if (kind !== "<end>") cursor.moveTo(cursor.position - 1);
      throw cursor.expected(t("a declaration, assign, always or an instance"));
  }
}

function parseItem(cursor: Cursor): ItemSyntax[] {
  const first = cursor.token;
  if (first.kind === "begin") return [parseGenerateBlock(cursor)];
  if (first.kind !== "<name>") {
    const parsed = parseDeclaration(cursor) ?? parseAfterKeyword(cursor, cursor.take());
    return Array.isArray(parsed) ? parsed : [parsed];
  }
  if (SYSTEM_VERILOG_PROCESSES.has(first.text) && cursor.acceptWord(first.text))
    return [{ kind: "process", first, keyword: first.text, body: parseStatement(cursor), last: cursor.previous }];
  const isInstance =
    cursor.peek(2).kind === "(" &&
    cursor.peek(1).kind === "<name>" &&
    cursor.peek(1).text !== "property" &&
    cursor.isInModule;
  if (UNSUPPORTED_WORDS.has(first.text) && !isInstance) throw unsupported(extentOf(first), first.text);
  return [parseDeclaration(cursor) ?? parseModuleInstances(cursor)];
}

export function parseItemOrSkip(cursor: Cursor): ItemSyntax[] {
  const { position, depth, token: first } = cursor;
  try {
    return parseItem(cursor);
  } catch (error) {
    const problem = diagnosticOf(error);
    // Each block around it would read the same tokens again.
    if (problem.code === OVER_LIMIT && depth > 0) throw error;
    cursor.depth = depth;
    skipItem(cursor, position);
    return [{ kind: "opaque", first, last: cursor.previous, problem }];
  }
}

/** Up to `closer`, which is read too. */
export function parseItems(cursor: Cursor, opener: Token, closer: string): ItemSyntax[] {
  const items: ItemSyntax[] = [];
  for (skipSpareSemicolons(cursor); !cursor.accept(closer) && !cursor.acceptWord(closer); skipSpareSemicolons(cursor)) {
    if (cursor.is("<end>") || cursor.is("endmodule") || cursor.is("module")) {
      const problem = diagnosticOf(neverClosed(cursor, opener, closer));
      return [...items, { kind: "opaque", first: opener, last: opener, problem }];
    }
    for (const item of parseItemOrSkip(cursor)) items.push(item);
  }
  cursor.skipEndLabel();
  return items;
}
