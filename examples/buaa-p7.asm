# machine: buaa-p7
# An exception, one in a delay slot, and a timer's interrupt.
# To raise the external interrupt too, press the lightning
# button in the CPU panel, or run with --interrupt-at work.

        ori   $1, $0, 0x1401    # allow timer 0 and the generator
        mtc0  $1, $12
        lui   $2, 0x7fff
        add   $3, $2, $2        # Ov: $3 is not written
        beq   $0, $0, timer
        lw    $3, 1($0)         # AdEL, with BD set
timer:  ori   $1, $0, 4
        sw    $1, 0x7f04($0)    # PRESET
        ori   $1, $0, 9
        sw    $1, 0x7f00($0)    # CTRL: count once, then interrupt
work:   addi  $4, $4, 1
        addi  $4, $4, 1
end:    beq   $0, $0, end       # waits for the timer
        nop

.ktext 0x4180
        mfc0  $26, $13          # Cause
        mfc0  $27, $14          # EPC
        andi  $24, $26, 0x7c
        beq   $24, $0, irq
        slt   $25, $26, $0      # BD
        sll   $25, $25, 2
        add   $27, $27, $25
        addi  $27, $27, 4       # go on behind the victim
        mtc0  $27, $14
        eret
irq:    andi  $24, $26, 0x400
        beq   $24, $0, back
        sb    $0, 0x7f20($0)    # answer the generator
        sw    $0, 0x7f00($0)    # stop the timer
back:   eret
