/** Expressions and the targets of assignments, as code. `R` is the runtime. */
import type { Expression, Position, Read, Reference, Signal, SystemCall, Target } from "../../elaborate/design";
import { fixedBitsOf, slicedBitsOf } from "../../elaborate/driven-bits";
import { lengthOf } from "../../elaborate/paths";
import { widthOf } from "../../elaborate/sizing";
import { sizeOf } from "../../elaborate/walk";
import type { Extent } from "../../syntax/source";
import { allX } from "../../values/logic";
import { cellsOf, maskOf, startOfEntry, type Slot } from "../layout";
import { and, Code, constantValue, listOf, type Piece, type Value } from "./code";
import { Knowledge } from "./knowledge";
import { asNumber, bitwise, emitBinary, emitUnary, merged, nonZerosOf, onesOf, signed, truthOf } from "./operators";
import { loadSlot, storeSlot, withoutUnknowns, type Start } from "./signals";
import { indexIn, type Unit } from "./unit";

type Node<Kind> = Expression & { kind: Kind };

/** The engine never optimises a huge function, such as a chain of a hundred `?:`, and runs it very slowly. */
const MAX_LINES = 700;
const MIN_SIZE_APART = 24;

export class Expressions {
  constructor(
    readonly code: Code,
    readonly unit: Unit,
    readonly knowledge = new Knowledge(unit.layout),
  ) {}

  emit(node: Expression): Value {
    const { code } = this;
    if (code.size > MAX_LINES && sizeOf(node, MIN_SIZE_APART) === MIN_SIZE_APART) return this.emitApart(node);
    switch (node.kind) {
      case "constant":
        return constantValue(node.value);
      case "read":
        return this.read(node);
      case "select":
        return this.select(node);
      case "resize":
        return this.resize(node);
      case "unary":
        return emitUnary(code, node.operator, this.emit(node.operand));
      case "binary": {
        if (node.operator === "&&" || node.operator === "||") return this.logical(node);
        const [left, right] = [this.emit(node.left), this.emit(node.right)];
        return emitBinary(code, node.operator, left, right, node.left.isSigned) ?? this.byRuntime(node, left, right);
      }
      case "conditional":
        return this.conditional(node);
      case "concatenation":
        return this.concatenation(node);
      case "pure":
        return this.byRuntime(node, this.emit(node.operand));
      case "call":
        return this.call(node);
      case "system":
        return code.unpack(this.systemCall(node), node.width);
    }
  }

  /** A condition of JavaScript. */
  isTrue(node: Expression): string {
    return `${onesOf(this.emit(node))}!==0`;
  }

  /** A number of JavaScript, which is NaN for x or z. */
  number(node: Expression): string {
    const value = this.emit(node);
    if (node.width > 32) return `R.numberOfWords(${listOf(value)},${node.width},${node.isSigned})`;
    const [{ a, b }] = value.cells;
    const known = asNumber(a, node.width, node.isSigned);
    return b === "0" ? known : `(${b}!==0?NaN:${known})`;
  }

  /** Gives the list that the runtime answers with: the result, then for each target a flag and a value. */
  systemCall(call: SystemCall & { readonly at: Extent }): string {
    const { code } = this;
    const args = call.args.flatMap((arg) => (arg && arg.kind !== "constant" ? this.emit(arg) : []));
    const answer = code.keep(`R.call(${indexIn(this.unit.tables.calls, call)},${listOf(...args)})`);
    let at = 2;
    for (const target of call.targets) {
      code.when(`${answer}[${at}]===1`, () => this.assign(target, code.unpack(answer, widthOf(target), at + 1), true));
      at += 1 + 2 * cellsOf(widthOf(target));
    }
    return answer;
  }

  /** `slotOf` may send a part somewhere else than to its signal. */
  assign(target: Target, value: Value, isBlocking: boolean, slotOf?: (reference: Reference) => Slot): void {
    const { code, unit } = this;
    let offset = value.width;
    const stores = target
      .toReversed()
      .map((reference) =>
        this.locate(reference, slotOf?.(reference) ?? unit.layout.slotOf(reference.signal), isBlocking),
      );
    for (const { width } of target) stores.pop()?.(code.slice(value, (offset -= width), width));
  }

  /** As a function of its own, which leaves the value in `T`. */
  private emitApart(node: Expression): Value {
    const { unit, knowledge } = this;
    const apart = new Expressions(new Code(), unit, knowledge);
    apart.emit(node).cells.forEach(({ a, b }, at) => apart.code.add(`T[${2 * at}]=${a};T[${2 * at + 1}]=${b};`));
    this.code.add(`${unit.addFunction(apart.code)}();`);
    return this.code.cellwise(node.width, (at) => [`T[${2 * at}]`, knowledge.isKnown(node) ? "0" : `T[${2 * at + 1}]`]);
  }

  /** Works out the indexes now, and gives what then stores the value. */
  private locate(reference: Reference, slot: Slot, isBlocking: boolean): (value: Value) => void {
    const { code, unit } = this;
    const start = this.startOf(slot, reference.signal, reference.entry);
    const bits = slicedBitsOf(0, reference.signal.type.width, reference.slices);
    let [offset, low, high] = ["0", "0", `${slot.width}`];
    for (const slice of bits ? [] : reference.slices) {
      offset = code.keep(`${offset}+${this.position(slice.offset)}`);
      [low, high] = [code.keep(`Math.max(${low},${offset})`), code.keep(`Math.min(${high},${offset}+${slice.width})`)];
    }
    return (given) => {
      const store = (): void => {
        const value = slot.isTwoState ? withoutUnknowns(code, given) : given;
        if (!bits)
          code.add(`M.assignBits(${slot.id},${start},${offset},${low},${high},${listOf(value)},${isBlocking});`);
        else if (bits.high > 0)
          storeSlot(
            code,
            unit,
            slot,
            start,
            bits.low,
            code.slice(value, bits.skipped, bits.high - bits.low),
            isBlocking,
          );
      };
      if (typeof start === "string") code.when(`${start}>=0`, store);
      else if (start >= 0) store();
    };
  }

  private position({ index, scale, bias }: Position): string {
    if (!index) return `(${bias})`;
    return `(${this.number(index)}${scale === 1 ? "" : `*${scale}`}${bias === 0 ? "" : `+${bias}`})`;
  }

  private startOf(slot: Slot, signal: Signal, entry: readonly Position[]): Start {
    const bits = fixedBitsOf({ signal, entry, slices: [], width: slot.width });
    if (bits) return bits.high > 0 ? startOfEntry(slot, bits.entry) : -1;
    const indexes = entry.map((position) => this.code.keep(this.position(position)));
    const lengths = signal.dimensions.map(lengthOf);
    const isInside = indexes.map((index, at) => `${index}>=0&&${index}<${lengths[at]}`).join("&&");
    const linear = indexes.reduce((outer, index, at) => `(${outer}*${lengths[at]}+${index})`);
    const cell = `${slot.start}+${linear}${slot.cells === 1 ? "" : `*${slot.cells}`}`;
    return this.code.keep(`${isInside}?${slot.start + slot.length * slot.cells < 2 ** 31 ? `(${cell})|0` : cell}:-1`);
  }

  private read({ signal, entry }: Read, firstCell?: number, lastCell?: number): Value {
    const slot = this.unit.layout.slotOf(signal);
    return loadSlot(this.code, slot, this.startOf(slot, signal, entry), {
      first: firstCell,
      last: lastCell,
      isKnown: this.knowledge.slots.has(slot),
    });
  }

  private select({ operand, offset, width }: Node<"select">): Value {
    const { code } = this;
    if (!offset.index) {
      const [low, high] = [Math.max(0, offset.bias), Math.min(operand.width, offset.bias + width)];
      const unknown = constantValue(allX(width));
      if (!(low < high)) return unknown;
      const value = operand.kind === "read" ? this.read(operand, low >> 5, (high - 1) >> 5) : this.emit(operand);
      const [below, above] = [low - offset.bias, high - offset.bias];
      return code.assemble(width, [
        { value: unknown, from: 0, to: 0, width: below },
        { value, from: low, to: below, width: high - low },
        { value: unknown, from: 0, to: above, width: width - above },
      ]);
    }
    const [value, position, result] = [this.emit(operand), code.keep(this.position(offset)), code.result(width)];
    const generally = (): void =>
      code.copy(result, code.unpack(`R.selectWords(${listOf(value)},${operand.width},${position},${width})`, width));
    if (operand.width > 32 || width > 32) generally();
    else {
      const moved = (half: string): string => (half === "0" ? half : `(${half}>>>${position}&${maskOf(width)})`);
      const [{ a, b }] = value.cells;
      code.when(
        `${position}>=0&&${position}<=${operand.width - width}`,
        () => code.copy(result, { width, cells: [{ a: moved(a), b: moved(b) }] }),
        generally,
      );
    }
    return result;
  }

  private resize({ operand, width, isSigned, toTwoState }: Node<"resize">): Value {
    const { code } = this;
    const value = toTwoState ? withoutUnknowns(code, this.emit(operand)) : this.emit(operand);
    if (width <= value.width) return code.slice(value, 0, width);
    if (!isSigned) return code.assemble(width, [{ value, from: 0, to: 0, width: value.width }]);
    const last = value.cells.length - 1;
    const extended = (half: string): string => (half === "0" ? half : code.keep(signed(half, value.width - 32 * last)));
    const top = [extended(value.cells[last].a), extended(value.cells[last].b)];
    return code.cellwise(width, (at, mask) => {
      if (at < last) return [value.cells[at].a, value.cells[at].b];
      const [a, b] = top.map((half) => and(at === last || half === "0" ? half : `(${half}>>31)`, mask));
      return [a, b];
    });
  }

  private concatenation({ parts, count, width }: Node<"concatenation">): Value {
    const { code } = this;
    const values = parts.map((part) => this.emit(part)).reverse();
    if (width === count) {
      const spread = (half: string, mask: number): string => (half === "0" ? half : `(0-${half}&${mask})`);
      return code.cellwise(width, (_, mask) => [
        spread(values[0].cells[0].a, mask),
        spread(values[0].cells[0].b, mask),
      ]);
    }
    const pieces: Piece[] = [];
    for (let to = 0; to < width;)
      for (const value of values) {
        pieces.push({ value, from: 0, to, width: value.width });
        to += value.width;
      }
    return code.assemble(width, pieces);
  }

  /** The right side is left out when the left decides. */
  private logical({ operator, left, right }: Node<"binary">): Value {
    const { code } = this;
    const [first, isAnd] = [truthOf(code, this.emit(left)), operator === "&&"];
    // What is known calls no function, so it costs less to compute than to jump over.
    if (this.knowledge.isKnown(right)) return bitwise(code, isAnd ? "&" : "|", first, truthOf(code, this.emit(right)));
    const result = code.result(1);
    code.when(
      isAnd ? `${nonZerosOf(first)}!==0` : `${onesOf(first)}===0`,
      () => code.copy(result, bitwise(code, isAnd ? "&" : "|", first, truthOf(code, this.emit(right)))),
      () => code.copy(result, { width: 1, cells: [{ a: isAnd ? "0" : "1", b: "0" }] }),
    );
    return result;
  }

  /** Each arm is written once, and both run only when the condition is unknown. */
  private conditional(node: Node<"conditional">): Value {
    const { code, knowledge } = this;
    const { condition, then, otherwise, width } = node;
    const result = code.result(width, knowledge.isKnown(node));
    if (knowledge.isKnown(condition)) {
      const arm = (value: Expression) => (): void => code.copy(result, this.emit(value));
      code.scoped(() => code.when(this.isTrue(condition), arm(then), arm(otherwise)));
      return result;
    }
    const [mayBeTrue, isTrue] = [code.variable(), code.variable()];
    code.scoped(() => {
      const value = this.emit(condition);
      code.add(`${mayBeTrue}=${nonZerosOf(value)};${isTrue}=${onesOf(value)};`);
    });
    code.when(`${mayBeTrue}!==0`, () => code.copy(result, this.emit(then)));
    code.when(`${isTrue}===0`, () => {
      const value = this.emit(otherwise);
      code.when(
        `${mayBeTrue}===0`,
        () => code.copy(result, value),
        () => code.copy(result, merged(code, result, value)),
      );
    });
    return result;
  }

  private call({ routine, args, at, width }: Node<"call">): Value {
    const { code, unit } = this;
    const values = args.map((arg) => this.emit(arg));
    const own = routine.isAutomatic ? routine.locals.map((local) => unit.layout.slotOf(local).id) : [];
    const frame = unit.isRecursive(routine) && code.keep(`R.enter(${indexIn(unit.tables.places, at)},[${own.join()}])`);
    routine.args.forEach((signal, index) =>
      this.assign([{ signal, entry: [], slices: [], width: signal.type.width }], values[index], true),
    );
    code.add(`${unit.functionOf(routine)}();`);
    const result = routine.result
      ? this.read({ kind: "read", at, width, isSigned: false, signal: routine.result, entry: [] })
      : constantValue(allX(width));
    if (frame) code.add(`R.leave(${frame});`);
    return result;
  }

  private byRuntime(node: Expression, ...operands: Value[]): Value {
    return this.code.unpack(
      `R.operate(${indexIn(this.unit.tables.operations, node)},${listOf(...operands)})`,
      node.width,
    );
  }
}
