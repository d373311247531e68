const predictor = { "predictor.history": 2 };
const cache = (name, missPenalty) => ({
  [`${name}.blocks`]: 64,
  [`${name}.ways`]: 2,
  [`${name}.missPenalty`]: missPenalty,
});

export const ALL_PARTS = {
  ...cache("instructionCache", 10),
  ...cache("dataCache", 10),
  ...predictor,
  branchStage: "MEM",
};

/** The options of `mips32` that are measured, by what they add. */
export const PARTS = {
  "a data cache and a predictor": { ...cache("dataCache", 0), ...predictor },
  "an instruction cache and a predictor": { ...cache("instructionCache", 0), ...predictor },
  "branches in EXE and a predictor": { branchStage: "EXE", ...predictor },
  "all parts": ALL_PARTS,
};
