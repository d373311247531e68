/**
 * The strongly connected components of a graph, each before all that it leads to. It is Tarjan's algorithm with a stack of
 * its own, as a chain may be longer than the call stack is deep.
 */
export function componentsOf<Vertex>(
  vertices: Iterable<Vertex>,
  successorsOf: (vertex: Vertex) => Iterable<Vertex>,
): Vertex[][] {
  const lowest = new Map<Vertex, number>();
  const open: Vertex[] = [];
  const components: Vertex[][] = [];
  const path: { vertex: Vertex; index: number; rest: Iterator<Vertex> }[] = [];
  const enter = (vertex: Vertex): void => {
    lowest.set(vertex, open.length);
    path.push({ vertex, index: open.push(vertex) - 1, rest: successorsOf(vertex)[Symbol.iterator]() });
  };
  const lower = (vertex: Vertex, by: Vertex): void =>
    void lowest.set(vertex, Math.min(lowest.get(vertex) ?? 0, lowest.get(by) ?? 0));
  for (const root of vertices) {
    if (!lowest.has(root)) enter(root);
    for (let step = path.at(-1); step; step = path.at(-1)) {
      const next = step.rest.next();
      if (!next.done) {
        if (lowest.has(next.value)) lower(step.vertex, next.value);
        else enter(next.value);
        continue;
      }
      path.pop();
      if (lowest.get(step.vertex) !== step.index) lower(path[path.length - 1].vertex, step.vertex);
      else {
        const component = open.splice(step.index);
        for (const vertex of component) lowest.set(vertex, Infinity);
        components.push(component);
      }
    }
  }
  return components.reverse();
}

/** Adds a value to the list of a key. */
export function addTo<Key, Value>(lists: Map<Key, Value[]>, key: Key, value: Value): void {
  const list = lists.get(key);
  if (list) list.push(value);
  else lists.set(key, [value]);
}
