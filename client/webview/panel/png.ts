import { InputError } from "../../../core/base/diagnostics";
import { t } from "../../../core/base/l10n";

/** Twice the size is sharp in print. A browser's canvas has these limits, in pixels. */
export const [SCALE, LONGEST_SIDE, LARGEST_AREA] = [2, 32_000, 1 << 27];

export async function pngOf(svg: string): Promise<Blob> {
  const image = new Image();
  image.src = `data:image/svg+xml;charset=utf-8,${encodeURIComponent(svg)}`;
  await image.decode();
  const { naturalWidth: width, naturalHeight: height } = image;
  const scale = Math.min(SCALE, LONGEST_SIDE / Math.max(width, height), Math.sqrt(LARGEST_AREA / (width * height)));
  const canvas = document.createElement("canvas");
  if (scale >= 1) {
    [canvas.width, canvas.height] = [Math.floor(width * scale), Math.floor(height * scale)];
    canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
  }
  const blob = scale >= 1 && (await new Promise<Blob | null>((resolve) => canvas.toBlob(resolve, "image/png")));
  if (!blob) throw new InputError(t("The figure is too large for a PNG. Choose fewer cycles, or save it as SVG."));
  return blob;
}

export async function base64Of(blob: Blob): Promise<string> {
  const reader = new FileReader();
  await new Promise((resolve, reject) =>
    Object.assign(reader, { onload: resolve, onerror: reject }).readAsDataURL(blob),
  );
  return (reader.result as string).replace(/^.*,/, "");
}
