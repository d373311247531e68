# machine: mips32-multi
# Adds up an array. On the way it visits all twelve states.

        .data
array:  .word 7, 12, 23
sum:    .word 0

        .text
main:   la    $t0, array
        addi  $t1, $zero, 3     # Fetch, Decode, ImmEx, ImmWB
next:   beq   $t1, $zero, done  # Fetch, Decode, Branch
        lw    $t2, 0($t0)       # Fetch, Decode, MemAdr, MemRd, MemWB
        add   $a0, $a0, $t2     # Fetch, Decode, Execute, ALUWB
        addi  $t0, $t0, 4
        addi  $t1, $t1, -1
        j     next              # Fetch, Decode, Jump

done:   sw    $a0, 0($t0)       # Fetch, Decode, MemAdr, MemWr
        li    $v0, 1
        syscall
