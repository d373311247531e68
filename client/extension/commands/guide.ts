import * as vscode from "vscode";

export async function openGuide(extension: vscode.Uri): Promise<void> {
  const page = vscode.env.language.startsWith("zh") ? "guide.zh-cn.md" : "guide.md";
  await vscode.commands.executeCommand("markdown.showPreview", vscode.Uri.joinPath(extension, "docs", page));
}
