/** A cycle number as a person types it, perhaps with separators: `1,000,000`. */
export function parseCycle(text: string): number | undefined {
  const digits = text.normalize("NFKC").replace(/[\s,_]/g, "");
  const cycle = Number(digits);
  return /^\d+$/.test(digits) && cycle >= 1 && Number.isSafeInteger(cycle) ? cycle : undefined;
}
