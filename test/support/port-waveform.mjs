/**
 * A small waveform, as text. `wires` gives each wire's width by its path inside the CPU, and each of `cycles` gives the
 * values that are not 0 in that cycle. A value may be a pair: before the falling edge, and after it.
 */
export function portWaveform(wires, cycles) {
  const paths = Object.keys(wires);
  const codeOf = (path) => (path.endsWith("clk") ? "c" : `w${paths.indexOf(path)}`);
  const declare = (path) => `$var wire ${wires[path]} ${codeOf(path)} ${path.split(".").at(-1)} $end`;
  const scopeOf = (path) => path.split(".").slice(0, -1).join();
  const within = (scope) => paths.filter((path) => scopeOf(path) === scope).map(declare);
  const units = [...new Set(paths.map(scopeOf))].filter((scope) => scope !== "");
  const values = (cycle, half) =>
    paths
      .filter((path) => codeOf(path) !== "c")
      .map((path) => `b${[cycle[path] ?? 0].flat().at(half).toString(2)} ${codeOf(path)}`);
  return [
    "$timescale 1ns $end $scope module cpu $end $var wire 1 c clk $end $var wire 1 r reset $end",
    ...within(""),
    ...units.flatMap((unit) => [`$scope module ${unit} $end`, ...within(unit), "$upscope $end"]),
    "$upscope $end $enddefinitions $end #0 1c 1r #5 0c",
    ...cycles.flatMap((cycle, index) => [
      `#${10 * index + 10} 1c #${10 * index + 11} 0r`,
      ...values(cycle, 0),
      `#${10 * index + 15} 0c`,
      ...values(cycle, -1),
    ]),
    `#${10 * cycles.length + 10} 1c\n`,
  ].join("\n");
}
