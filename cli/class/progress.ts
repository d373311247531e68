/** A bar on the last line of a terminal. */
import { t } from "../../core/base/l10n";
import { stderr } from "../output";
import { terminalAt } from "../terminal";

const MAX_CELLS = 30;
/** For the words beside the bar. A line that wraps could not be rubbed out. */
const TEXT_COLUMNS = 32;

function draw(text: string): void {
  if (!terminalAt(2)) return;
  stderr.write(`\r\x1b[K${text}`);
  stderr.flush();
}

export const hideProgress = (): void => draw("");

export function showProgress(done: number, total: number): void {
  const cells = Math.max(1, Math.min(MAX_CELLS, (terminalAt(2)?.columns || 80) - TEXT_COLUMNS));
  const filled = Math.floor((cells * done) / total);
  draw(`[${"#".repeat(filled).padEnd(cells, ".")}] ${t("Checked: {0} of {1}", done, total)}`);
}
