# Multiplies 48 x 48 matrices, in integers and in floating point, 12 times.
# Runs unchanged on MARS and SPIM. Prints a checksum of each kind.
        .data
ints:   .space 9216
floats: .space 9216
        .text
        .globl main
main:   la    $s0, ints
        la    $s1, floats
        li    $s2, 9216
        li    $s3, 192          # bytes in a row
        move  $t0, $zero
fill:   andi  $t1, $t0, 28
        addu  $t2, $s0, $t0
        sw    $t1, 0($t2)
        mtc1  $t1, $f0
        cvt.s.w $f0, $f0
        swc1  $f0, 9216($t2)
        addiu $t0, $t0, 4
        bne   $t0, $s2, fill

        li    $s4, 12
round:  move  $t0, $zero        # the row
row:    move  $t1, $zero        # the column
column: addu  $t2, $s0, $t0
        addu  $t3, $s0, $t1
        addu  $t4, $t2, $s3
        mtc1  $zero, $f4
dot:    lw    $t5, 0($t2)
        lw    $t6, 0($t3)
        mul   $t5, $t5, $t6
        addu  $s5, $s5, $t5
        lwc1  $f0, 9216($t2)
        lwc1  $f2, 9216($t3)
        mul.s $f0, $f0, $f2
        add.s $f4, $f4, $f0
        addiu $t2, $t2, 4
        addu  $t3, $t3, $s3
        bne   $t2, $t4, dot
        cvt.w.s $f4, $f4
        mfc1  $t5, $f4
        addu  $s6, $s6, $t5
        addiu $t1, $t1, 4
        bne   $t1, $s3, column
        addu  $t0, $t0, $s3
        bne   $t0, $s2, row
        addiu $s4, $s4, -1
        bne   $s4, $zero, round

        move  $a0, $s5
        li    $v0, 1
        syscall
        li    $a0, 32
        li    $v0, 11
        syscall
        move  $a0, $s6
        li    $v0, 1
        syscall
        li    $v0, 10
        syscall
