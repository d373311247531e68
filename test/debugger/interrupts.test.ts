import { expect, test } from "vitest";
import { check, launch, start } from "./support";

const machine = "buaa-p7";
const SOURCE = `ori $1,$0,0x1001
  mtc0 $1,$12
  lw $2,1($0)
  work: addi $3,$3,1
  addi $3,$3,1
  addi $3,$3,1
  end: beq $0,$0,end
  nop
  .ktext 0x4180
  mfc0 $26,$13
  andi $26,$26,0x7c
  beq $26,$0,irq
  la $27,work
  mtc0 $27,$14
  eret
  irq: sb $0,0x7f20($0)
  addi $16,$16,1
  eret`;

async function catching(setup: Parameters<typeof launch>[0], args: object) {
  const client = await launch({ stopAtEnd: true, ...setup });
  await client.request("setExceptionBreakpoints", { filters: [], ...args });
  const next = async (command: string) => {
    const { body } = await client.move(command);
    return `${body.reason}: ${body.text}`;
  };
  return { client, next };
}

test("exceptions and interrupts stop apart, going either way", async () => {
  const { client, next } = await catching(
    { source: SOURCE, machine, interruptAt: ["end"] },
    { filters: ["interrupt"] },
  );
  expect(await next("configurationDone")).toBe(
    "exception: Int (0) at 0x00003018, line 7. beq is interrupted by the interrupt generator.",
  );
  expect(await client.evaluate("EPC")).toMatch(/^0x00003018/);
  await client.request("setExceptionBreakpoints", { filters: ["exception"] });
  expect(await next("reverseContinue")).toMatch(/^exception: AdEL \(4\) at 0x00003008, line 3. lw uses 0x00000001/);
  expect(await client.request("exceptionInfo")).toMatchObject({ exceptionId: "AdEL (4)" });
  expect(await next("continue")).toMatch(/^end/);
});

test.each(["mips32", "mips32-single", "mips32-multi"])(
  "a condition picks among the exceptions of %s",
  async (machine) => {
    const source = "teq $0,$0\nbreak\n.ktext 0x80000180\nmfc0 $k0,$14\naddiu $k0,$k0,4\nmtc0 $k0,$14\neret";
    const filterOptions = [{ filterId: "exception", condition: "epc == 0x400004" }];
    const { next } = await catching({ source, machine }, { filterOptions });
    expect(await next("configurationDone")).toMatch(/^exception: Bp \(9\) at 0x00400004, line 2/);
    expect(await next("continue")).toMatch(/^end/);
  },
);

test("a raised interrupt comes again in a replay, and wakes a run that has ended in its loop", async () => {
  await check(
    { source: SOURCE, machine, stopOnEntry: true, stopAtEnd: true },
    `start
    break 5
    continue => breakpoint 5
    break
    type :interrupt => step 6
    ? interrupt, Req, SR.IM, SR => 1, 1, 4, 4097
    continue => end 7
    ? $16, $3, EPC => 1, 3, 12308
    reverse => entry 1
    continue => end 7
    ? $16, $3, EPC => 1, 3, 12308
    type :interrupt => step 8
    continue => end 7
    ? $16, Cause.BD => 2, 1`,
  );
});

test("a run goes on after the interrupt is raised", async () => {
  const source = SOURCE.replace("end: beq $0,$0,end", "end: addi $4,$0,1\nbeq $16,$0,end");
  const client = await start({ source: source.replace("nop", "nop\nstop: j stop\nnop"), machine, stopOnEntry: true });
  await client.request("continue");
  expect((await client.move("mips-lab/interrupt")).event).toBe("terminated");
});

test("a machine with no external interrupt says so", async () => {
  await expect(launch({ source: "nop", interruptAt: ["0x3000"] })).rejects.toThrow(/mips32 has no external interrupt/);
  const client = await start({ source: "nop", stopOnEntry: true });
  await expect(client.request("mips-lab/interrupt")).rejects.toThrow(/mips32 has no external interrupt/);
});
