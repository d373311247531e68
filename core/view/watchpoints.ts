/**
 * An extension cannot add a data breakpoint to VS Code, but it can add a function breakpoint, which is listed and kept
 * in the same way. So one with the name `watch $t0` is a watchpoint.
 */
export function watchpointName(expression: string): string {
  return `watch ${expression}`;
}

/** Undefined for the name of any other function breakpoint, such as `watch + 4`. */
export function watchedBy(name: string): string | undefined {
  return /^watch\s+([^\s+-].*)$/.exec(name.trim())?.[1];
}
