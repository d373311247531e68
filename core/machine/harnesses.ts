/** The test benches of a course that hold the CPU's memories, as far as a CPU sees them: their ports. */

/** The ports by which Beihang's benches mark a CPU. */
export const BUAA_WRITE_PORTS = {
  register: { enable: "w_grf_we", place: "w_grf_addr", value: "w_grf_wdata", pc: "w_inst_addr" },
  memory: { enable: "m_data_byteen", place: "m_data_addr", value: "m_data_wdata", pc: "m_inst_addr" },
} as const;

const BUAA_PORTS = [
  "i_inst_addr",
  "i_inst_rdata",
  "m_data_rdata",
  ...Object.values(BUAA_WRITE_PORTS.memory),
  ...Object.values(BUAA_WRITE_PORTS.register),
];
const P7_PORTS = [...BUAA_PORTS, "interrupt", "macroscopic_pc"];

const PORTS = {
  buaa: BUAA_PORTS,
  "buaa-p7": [...P7_PORTS, "m_int_addr", "m_int_byteen"],
  "buaa-p7-2021": P7_PORTS,
};

export type HarnessName = keyof typeof PORTS;

/** A harness fits a top module that has all of these, besides its clock and reset. */
export function harnessPorts(name: HarnessName): readonly string[] {
  return PORTS[name];
}
