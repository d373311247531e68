# Euclid's algorithm on 180,000 pairs, and a square root by Newton's method for each: div, mfhi and double precision.
# Runs unchanged on MARS and SPIM. Prints a checksum of each kind.
        .data
half:   .double 0.5
        .text
        .globl main
main:   li    $s0, 180000
        li    $s1, 1103515245
        l.d   $f10, half
pair:   mult  $s2, $s1
        mflo  $s2
        addiu $s2, $s2, 12345
        srl   $a0, $s2, 8
        move  $a1, $s0
        jal   gcd
        addu  $s3, $s3, $v0
        mtc1  $s0, $f0
        cvt.d.w $f0, $f0
        mov.d $f2, $f0
newton: mov.d $f4, $f2
        div.d $f2, $f0, $f4
        add.d $f2, $f2, $f4
        mul.d $f2, $f2, $f10
        c.lt.d $f2, $f4
        bc1t  newton
        cvt.w.d $f4, $f4
        mfc1  $t0, $f4
        addu  $s4, $s4, $t0
        addiu $s0, $s0, -1
        bgtz  $s0, pair

        move  $a0, $s3
        li    $v0, 1
        syscall
        li    $a0, 32
        li    $v0, 11
        syscall
        move  $a0, $s4
        li    $v0, 1
        syscall
        li    $v0, 10
        syscall

gcd:    div   $a0, $a1
        move  $a0, $a1
        mfhi  $a1
        bne   $a1, $zero, gcd
        move  $v0, $a0
        jr    $ra
