# machine: loongson-cup
# Stores the first Fibonacci numbers, and loads the last one back.
# For the Cup's test bench: mips-lab run loongson-cup.asm --golden-trace golden_trace.txt

        lui   $s0, 0x8000       # the data memory
        addiu $s1, $s0, 24
        addiu $t0, $zero, 0
        addiu $t1, $zero, 1
next:   sw    $t1, 0($s0)
        addu  $t2, $t0, $t1
        addu  $t0, $t1, $zero
        addiu $s0, $s0, 4
        bne   $s0, $s1, next
        addu  $t1, $t2, $zero   # the delay slot
        lw    $v0, -4($s0)
end:    j     end
        nop
