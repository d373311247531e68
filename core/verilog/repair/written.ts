/** A piece of syntax as it is written, with its macros not expanded. */
import { tokenize } from "../syntax/lexer";
import { lineAt, type Extent, type SourceFile, type TextEdit, type Token } from "../syntax/source";

export type Written = Omit<TextEdit, "text">;

export const textOf = ({ file, offset, end }: Written): string => file.text.slice(offset, end);

const tokensIn = (text: string): Token[] => tokenize({ path: "", text }).slice(0, -1);

/** On one line, and without comments. `respell` may change each token. */
export function oneLine(text: string, respell = (token: Token): string => text.slice(token.offset, token.end)): string {
  return tokensIn(text)
    .map((token, at) => (at > 0 && token.gap !== "none" ? " " : "") + respell(token))
    .join("");
}

export const spellingsIn = (text: string): string[] => tokensIn(text).map((token) => token.text);

/** A token, and then each call of a macro that brought it, from the inside out. */
export function callsAround(token: Token): Extent[] {
  const calls = [{ first: token, last: token }];
  for (let call = token.call; call; call = call.first.call) calls.push(call);
  return calls;
}

/**
 * The places where a run of tokens is written, from the running text down into the macros that bring it. `before` and `after`
 * are its neighbours. A macro that brings one of those too is passed over, since the run is only a part of it.
 */
export function placesOf({ first, last }: Extent, before?: Token, after?: Token): Written[] {
  const [starts, ends, outside] = [
    callsAround(first),
    callsAround(last),
    [before, after].flatMap((one) => (one ? callsAround(one) : [])),
  ];
  return starts.toReversed().flatMap((start) => {
    const end = ends.find((other) => other.first.call === start.first.call);
    if (!end || outside.includes(start) || outside.includes(end) || start.first.file !== end.last.file) return [];
    return start.first.offset < end.last.end
      ? { file: start.first.file, offset: start.first.offset, end: end.last.end }
      : [];
  });
}

function sharedEnds<Item>(
  a: ArrayLike<Item>,
  b: ArrayLike<Item>,
  startsAtFront: boolean,
): [front: number, back: number] {
  const most = Math.min(a.length, b.length);
  let [front, back] = [0, 0];
  const widenBack = (): void => {
    while (front + back < most && a[a.length - 1 - back] === b[b.length - 1 - back]) back++;
  };
  if (!startsAtFront) widenBack();
  while (front + back < most && a[front] === b[front]) front++;
  widenBack();
  return [front, back];
}

const isOnOneLine = ({ file, offset, end, text }: TextEdit): boolean =>
  lineAt(file, offset) === lineAt(file, end) && !/[\r\n]/.test(text);

/** The same edit without the tokens that it leaves as they are, on one line if that can be. */
export function narrowed(edit: TextEdit): TextEdit {
  const { file, offset, text } = edit;
  const old = textOf(edit);
  // What is only added stays in one piece, though it may start or end with the same tokens as its neighbour.
  const isApart = (added: string, edge: RegExp): boolean => edge.test(added) && !/[\r\n]/.test(added);
  const [prefix, suffix] = [text.slice(0, text.length - old.length), text.slice(old.length)];
  if (old && text.endsWith(old) && isApart(prefix, /\s$/)) return { file, offset, end: offset, text: prefix };
  if (old && text.startsWith(old) && isApart(suffix, /^[\s,]/))
    return { file, offset: edit.end, end: edit.end, text: suffix };
  const [before, after] = [tokensIn(old), tokensIn(text)];
  const options = [true, false].flatMap((startsAtFront) => {
    const [front, back] = sharedEnds(
      before.map((token) => token.text),
      after.map((token) => token.text),
      startsAtFront,
    );
    const startOf = (tokens: readonly Token[], whole: string, at: number): number =>
      tokens.at(at)?.offset ?? whole.length;
    const endOf = (tokens: readonly Token[], at: number): number => (at < 0 ? 0 : tokens[at].end);
    // The changed tokens take with them the space before them, or after them, or neither.
    const bounds = (tokens: readonly Token[], whole: string): [number, number][] => {
      const [next, last] = [tokens.length - back, tokens.length - back - 1];
      const tight = front <= last ? startOf(tokens, whole, front) : endOf(tokens, last);
      return [
        [endOf(tokens, front - 1), startOf(tokens, whole, next)],
        [endOf(tokens, front - 1), endOf(tokens, last)],
        [startOf(tokens, whole, front), startOf(tokens, whole, next)],
        [tight, endOf(tokens, last)],
      ];
    };
    const put = bounds(after, text);
    return bounds(before, old).map(([from, to], at): TextEdit => ({
      file,
      offset: offset + from,
      end: offset + to,
      text: text.slice(...put[at]),
    }));
  });
  return options.find(isOnOneLine) ?? { ...options[3], text: oneLine(options[3].text) };
}

/** One edit that does the work of several, if they are all on one line. */
export function joinedOnOneLine(edits: readonly TextEdit[]): TextEdit | undefined {
  const [first, ...rest] = edits.toSorted((a, b) => a.offset - b.offset);
  const file: SourceFile = first.file;
  if (rest.some((edit) => edit.file !== file)) return undefined;
  const joined = rest.reduce(
    (sum, { offset, end, text }) => ({ ...sum, end, text: sum.text + file.text.slice(sum.end, offset) + text }),
    first,
  );
  return isOnOneLine(joined) ? joined : undefined;
}
