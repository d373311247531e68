import * as vscode from "vscode";

/** A notification turns `[text](command:...)` into a link, and ours quote the user's file names and labels. */
export function plain(message: string): string {
  return message.replaceAll("](", "] (");
}

/** Runs something that the user asked for, and tells them if it fails. */
export async function reportingErrors<T>(action: () => T | Thenable<T>): Promise<T | undefined> {
  try {
    return await action();
  } catch (error) {
    void vscode.window.showErrorMessage(plain(error instanceof Error ? error.message : String(error)));
    return undefined;
  }
}
