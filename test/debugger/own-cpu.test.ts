import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { example, exampleCpu, ownCpu, WIDENED } from "./own-cpu-support";
import { check, launch, outputOf, start, variablesAt } from "./support";

vi.setConfig({ testTimeout: 120_000 });

const { setup, lineOf, text } = exampleCpu();
const WRITE = lineOf("registers[A3] <= WD");

test("the moves go both ways on the user's Verilog", async () => {
  const client = await check(
    { ...setup, stopOnEntry: true, stopAtEnd: true },
    `
    start                        => entry 4
    ? cpu.PC, cpu.GRF.WD, $s0    => 12288, 4, 0
    clock                        => step 5
    ? $s0, cpu.GRF.registers[16] => 4, 4
    over                         => step 6
    back                         => step 5
    instruction-into             => step 6
    instruction-back             => step 5
    break 10 if $t0 == 8         => 10
    continue                     => breakpoint 10
    ? cpu.DM.A, cpu.Instr[31:26] => 4, 43
    break
    continue                     => end 16
    ? mem32[16]                  => 1221729588
    > $t0 = 1                    => error: The values of your CPU come from its Verilog, and cannot be changed here.
    reverse                      => entry 4`,
  );
  expect(client.snapshot).toMatchObject({ ownCpu: "mips (cpu)", verdict: { outcome: "same" } });
  expect((await variablesAt(client, "Your CPU", "GRF")).values).toMatchObject({ WE: "1", WD: "0x00000004" });
});

test.each([
  ["computer", "core.rf", "core.pc"],
  ["core", "rf", "pc"],
])("%s, a CPU of no course, is stepped with the machine that a check has found", async (top, registers, pc) => {
  const found = { extends: "mips32-single", only: "add addi sw lw beq j", options: { textBase: 0, dataBase: 0 } };
  const source = "# machine: m.json\naddi $1, $0, 5\nadd $2, $1, $1\nsw $2, 8($0)\nend: j end";
  const client = await check(
    {
      source,
      files: { "m.json": JSON.stringify(found) },
      cpu: ownCpu("textbook"),
      top,
      stopOnEntry: true,
      stopAtEnd: true,
    },
    `
    start => entry 2
    clock => step 3
    clock => step 4
    ? cpu.${pc}, cpu.${registers}[2], $2 => 8, 10, 10
    continue => end 5
    ? mem32[8] => 10`,
  );
  expect(client.snapshot.verdict.outcome).toBe("same");
});

test("a line of Verilog takes a breakpoint, whose condition has the names of its instance", async () => {
  await check(
    setup,
    `
    break in cpu/cpu.v ${WRITE} if A3 == 8 && WD > 4 => ${WRITE}
    start    => breakpoint cpu.v:${WRITE}
    stack    => GRF (grf) cpu.v:${WRITE}, (program) 9
    ? WD, cycle => 8, 11
    continue => breakpoint cpu.v:${WRITE}
    ? WD     => 12
    reverse  => breakpoint cpu.v:${WRITE}
    ? cycle  => 11
    break in cpu/cpu.v ${WRITE} if nothing => There is nothing called nothing.
    break in cpu/cpu.v 9999 => There is no assign, and no statement of an always block, on this line or after it.
    break in cpu/cpu.v ${lineOf("wire jal")} => ${lineOf("wire jal")}
    continue => breakpoint cpu.v:${lineOf("wire jal")}
    stack    => mips cpu.v:${lineOf("wire jal")}, (program) 14`,
  );
});

test("a data breakpoint takes a signal, a register or a word", async () => {
  const client = await check(
    setup,
    `
    watch cpu.DM.WE => set
    start           => data breakpoint 10
    ? cycle         => 7
    watch mem32[8]  => set
    continue        => data breakpoint 11
    watch $v0       => set
    continue        => data breakpoint 21`,
  );
  expect(outputOf(client, "console")).toContain("Cycle 7: DM.WE has changed: 0 → 1.");
});

test("the first difference is found in the CPU's own cycles", async () => {
  const client = await check(
    { ...setup, define: ["FAULT"], stopOnEntry: true },
    `
    start            => entry 4
    type :difference => goto 7
    ? cpu.GRF.WD     => -30875`,
  );
  expect(client.snapshot.difference).toMatchObject({ cycle: 4, instruction: { pc: 0x300c } });
});

test("a store that is left out is not put down to the jump before it", async () => {
  const source = "# machine: buaa-single\nori $1, $0, 7\njal keep\nnop\nkeep: sw $1, 8($0)\nori $2, $0, 9";
  const silent = exampleCpu(["words[A >> 2] <= WD", "if (A != 8) words[A >> 2] <= WD"]);
  const { snapshot } = await start({ ...silent.setup, source, stopOnEntry: true });
  expect(snapshot.difference).toMatchObject({ cycle: 3, instruction: { text: "sw $1, 8($0)" } });
  expect(snapshot.difference.hints).toEqual(["mem32[0x00000008] should get 00000007, but keeps 00000000."]);
});

test.for(["p6", "p6-modules"])("the stages of %s are found with no set-up", async (name) => {
  const timingOf = async (cpu?: string) => {
    const client = await start({ source: example("buaa-pipeline.asm"), cpu, stopAtEnd: true });
    const { rows } = await client.request("mips-lab/timing", { first: 1, last: 26 });
    return { client, rows: rows.map(({ instruction, cells }) => [instruction.text, cells]) };
  };
  const [model, own] = [await timingOf(), await timingOf(ownCpu(name))];
  expect(own.rows.slice(0, 13)).toEqual(model.rows.slice(0, 13));
  expect(own.client.snapshot.latches.map((latch) => latch.name)).toEqual(["IF_ID", "ID_EXE", "EXE_MEM", "MEM_WB"]);
});

test("a bus whose register is too narrow shows the lost bit beside the model's", async () => {
  const client = await start({ ...WIDENED, define: ["NXOR", "FORGETS_REGISTER"], stopOnEntry: true });
  await client.move("mips-lab/firstDifference");
  const { signal, warning, instruction } = client.snapshot.latches[1];
  expect(instruction.text).toBe("nxor $3, $1, $2");
  expect(signal.fields.filter(({ departs }) => departs)).toMatchObject([
    { name: "alu_control", value: "?000000000000", expected: "1000000000000" },
  ]);
  expect(warning.text).toBe("ID_EXE_bus_r has 150 bits, but 151 are put into it. That cuts off alu_control.");
});

test("a right CPU with other cycles than the model's has no mark in any cycle", async () => {
  const client = await start({ ...WIDENED, stopOnEntry: true, stopAtEnd: true });
  const seen = new Set<string>();
  do {
    const { latches, stages } = client.snapshot;
    expect(JSON.stringify(latches)).not.toMatch(/departs|warning/);
    for (const { stage, status } of stages) if (status === "active") seen.add(stage);
  } while ((await client.move("stepIn")).body.reason === "step");
  expect([...seen]).toEqual(["IF", "ID", "EXE", "MEM", "WB"]);
  expect(client.snapshot.verdict.outcome).toBe("same");
});

test("an x is shown as one, and is no number", async () => {
  const unknown = exampleCpu(["{imm, 16'b0}", "{imm, 16'bx}"]);
  const client = await check(
    { ...unknown.setup, stopOnEntry: true },
    `
    start
    type :cycle 4 => goto 7
    show $t1      => 0x1234xxxx
    show cpu.rs_value => 0x1234xxxx
    show $t1 + 1  => error: $t1 is x, which is not a number.`,
  );
  expect((await client.request("mips-lab/registers")).general[9]).toMatchObject({ unknown: 0xffff });
});

test("an edit of the Verilog is told, and a restart runs it", async () => {
  const client = await start({ ...setup, stopOnEntry: true });
  writeFileSync(join(client.folder, "cpu/cpu.v"), text.replace("PC + 4", "PC + 8"));
  await client.move("stepIn");
  expect(outputOf(client, "console")).toContain("cpu.v has changed. This is still the old CPU, until you restart.");
  await client.move("restart");
  expect(client.snapshot.verdict.outcome).toBe("different");
});

test("what cannot be stepped is refused with its cause", async () => {
  const broken = exampleCpu(["wire jal =", "wire jal"]);
  await expect(launch(broken.setup)).rejects.toThrow(/cpu\.v/);
  await expect(launch({ ...setup, cpu: "absent" })).rejects.toThrow(/absent/);
  await expect(launch({ ...setup, source: "nop" })).rejects.toThrow(/# machine: line/);
});
