/** Numbers as C's printf gives them. JavaScript's own rounding takes a tie upward, where C takes it to the even digit. */

/** Rounds a string of decimal digits to its first `count`. */
function rounded(digits: string, count: number): string {
  const kept = BigInt(digits.slice(0, count));
  const rest = digits.slice(count);
  const half = "5".padEnd(rest.length, "0");
  return `${rest > half || (rest === half && kept % 2n === 1n) ? kept + 1n : kept}`;
}

function signed(value: number, format: (magnitude: number) => string): string {
  // The NaN of an invalid operation has its sign set on the PCs that SPIM runs on.
  if (Number.isNaN(value)) return "-nan";
  const sign = value < 0 || Object.is(value, -0) ? "-" : "";
  return sign + (Number.isFinite(value) ? format(Math.abs(value)) : "inf");
}

/** `%.Nf` */
export function formatFixed(value: number, decimals: number): string {
  return signed(value, (magnitude) => {
    const [whole, fraction = ""] = (magnitude < 1e21 ? magnitude.toFixed(100) : `${BigInt(magnitude)}`).split(".");
    const digits = rounded(whole + fraction.padEnd(decimals, "0"), whole.length + decimals).padStart(decimals + 1, "0");
    return `${digits.slice(0, -decimals)}.${digits.slice(-decimals)}`;
  });
}

/** `%.Ng` */
export function formatGeneral(value: number, precision: number): string {
  return signed(value, (magnitude) => {
    if (magnitude === 0) return "0";
    const [mantissa, power] = magnitude.toExponential(100).split("e");
    const digits = rounded(mantissa.replace(".", ""), precision);
    const exponent = Number(power) + digits.length - precision;
    const pointAfter = (count: number, all = digits): string =>
      `${all.slice(0, count)}.${all.slice(count)}`.replace(/\.?0*$/, "");
    if (exponent >= -4 && exponent < precision) {
      return exponent >= 0 ? pointAfter(exponent + 1) : pointAfter(1, "0".repeat(-exponent) + digits);
    }
    return `${pointAfter(1)}e${exponent < 0 ? "-" : "+"}${`${Math.abs(exponent)}`.padStart(2, "0")}`;
  });
}
