# An endless loop for the lab CPUs, with instructions that all of them have. PLUS stands for the machine's own add,
# and WITH for its ori, or its addiu if it has no ori.
        nop                     # the Loongson pipeline starts at 0x34
        .word 0:12
        WITH  $1, $0, 1
loop:   PLUS  $2, $2, $1
        sw    $2, 8($0)
        lw    $3, 8($0)
        PLUS  $4, $3, $2
        WITH  $5, $4, 0xff
        beq   $5, $0, loop
        WITH  $6, $2, 1
        beq   $0, $0, loop
        nop
