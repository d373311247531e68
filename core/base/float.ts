/** Between floating-point numbers and their bits. NaN always becomes the one that Java, and so MARS, gives. */
const view = new DataView(new ArrayBuffer(8));

export function singleOf(bits: number): number {
  view.setInt32(0, bits);
  return view.getFloat32(0);
}

export function doubleOf(low: number, high: number): number {
  view.setInt32(0, high);
  view.setInt32(4, low);
  return view.getFloat64(0);
}

export function singleBits(value: number): number {
  view.setFloat32(0, value);
  return Number.isNaN(value) ? 0x7fc00000 : view.getInt32(0);
}

export function doubleHighBits(value: number): number {
  view.setFloat64(0, value);
  return Number.isNaN(value) ? 0x7ff80000 : view.getInt32(0);
}

export function doubleLowBits(value: number): number {
  view.setFloat64(0, value);
  return Number.isNaN(value) ? 0 : view.getInt32(4);
}
