# Insertion sort of 4,000 pseudo-random words: branches that are hard to predict, and uses right after loads.
# Runs unchanged on MARS and SPIM. Prints the median.
        .data
values: .space 16000
        .text
        .globl main
main:   la    $s0, values
        addiu $s1, $s0, 16000
        move  $t0, $s0
        li    $t1, 12345
fill:   sll   $t2, $t1, 13      # xorshift
        xor   $t1, $t1, $t2
        srl   $t2, $t1, 17
        xor   $t1, $t1, $t2
        sll   $t2, $t1, 5
        xor   $t1, $t1, $t2
        sw    $t1, 0($t0)
        addiu $t0, $t0, 4
        bne   $t0, $s1, fill

        addiu $t0, $s0, 4
next:   lw    $t1, 0($t0)
        move  $t2, $t0
shift:  lw    $t3, -4($t2)
        slt   $t4, $t1, $t3
        beq   $t4, $zero, place
        sw    $t3, 0($t2)
        addiu $t2, $t2, -4
        bne   $t2, $s0, shift
place:  sw    $t1, 0($t2)
        addiu $t0, $t0, 4
        bne   $t0, $s1, next

        lw    $a0, 8000($s0)
        li    $v0, 1
        syscall
        li    $v0, 10
        syscall
