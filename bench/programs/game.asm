# A game's load, and no game: every frame redraws all 64 by 64 units three times, looks at the keyboard, and sleeps.
# Unit width in pixels: 8
# Display width in pixels: 512
# Display height in pixels: 512
# Base address for display: 0x10008000
        .eqv  SLEEP 16
        li    $s0, 37500        # frames: ten minutes
        lui   $s1, 0xffff
frame:  li    $t3, 3
layer:  move  $t0, $gp
        addiu $t1, $gp, 16384
unit:   srl   $t2, $t0, 5
        addu  $t2, $t2, $s0
        addu  $t2, $t2, $s2
        sw    $t2, 0($t0)
        addiu $t0, $t0, 4
        bne   $t0, $t1, unit
        addiu $t3, $t3, -1
        bgtz  $t3, layer
        lw    $t0, 0($s1)
        beqz  $t0, sleep
        lw    $s2, 4($s1)
sleep:  li    $a0, SLEEP
        li    $v0, 32
        syscall
        addiu $s0, $s0, -1
        bgtz  $s0, frame
