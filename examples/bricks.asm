# machine: mips32
#
# Bricks: a and d steer the paddle, s stops it, and q quits. Any key serves the ball.
# Press F5 to play. After a miss, pause with F6, drag the slider back, continue, and do better.
#
# Bitmap Display Configuration:
# - Unit width in pixels: 8
# - Unit height in pixels: 8
# - Display width in pixels: 256
# - Display height in pixels: 256
# - Base Address for Display: 0x10008000 ($gp)
#
# The picture is the whole state of the game: the ball bounces off any unit that is not black.
# $s0: the ball's address    $s1, $s2: its steps across and down, in bytes    $s3: bricks left
# $s4: the paddle's column   $s5: its step   $s6: frames until the ball moves, or -1 before the serve

        .eqv  ROW 128           # bytes in a row of 32 units
        .eqv  PADDLE_ROW 3840   # row 30
        .eqv  LAST_ROW 3968
        .eqv  WALL 0x3b4252
        .eqv  WHITE 0xeceff4
        .eqv  BLUE 0x88c0d0

        .data
colours: .word 0xbf616a, 0xd08770, 0xebcb8b, 0xa3be8c, 0xb48ead
won:    .asciiz "You have cleared the wall!"

        .text
main:   li    $t0, 0
        li    $t2, WALL
walls:  sll   $t1, $t0, 2
        addu  $t1, $t1, $gp
        sw    $t2, 0($t1)       # top
        sll   $t1, $t0, 7
        addu  $t1, $t1, $gp
        sw    $t2, 0($t1)       # left
        sw    $t2, 124($t1)     # right
        addiu $t0, $t0, 1
        blt   $t0, 32, walls

        li    $s3, 0
        li    $t3, 0
layer:  sll   $t0, $t3, 2
        lw    $a2, colours($t0)
        sll   $a0, $t3, 7
        addu  $a0, $a0, $gp
        addiu $a0, $a0, 520     # from row 4, column 2
        li    $a1, 28
        jal   fill
        addiu $s3, $s3, 14      # a brick is two units
        addiu $t3, $t3, 1
        blt   $t3, 5, layer
        li    $s4, 13

serve:  addiu $s0, $gp, 2620    # row 20, column 15
        li    $s1, 4
        li    $s2, ROW
        li    $s5, 0
        li    $s6, -1

frame:  jal   keys
        jal   paddle
        bltz  $s6, show
        addiu $s6, $s6, -1
        bgtz  $s6, show
        li    $s6, 3
        sw    $zero, 0($s0)
        move  $a0, $s1          # look to the side, then up or down, then at the corner
        jal   strike
        beqz  $v0, upward
        negu  $s1, $s1
upward: move  $a0, $s2
        jal   strike
        beqz  $v0, corner
        negu  $s2, $s2
corner: addu  $a0, $s1, $s2
        jal   strike
        beqz  $v0, fly
        negu  $s1, $s1
        negu  $s2, $s2
        j     moved
fly:    addu  $s0, $s0, $a0
moved:  beqz  $s3, win
        subu  $t0, $s0, $gp
        bge   $t0, LAST_ROW, serve
show:   li    $t0, WHITE
        sw    $t0, 0($s0)
        li    $a0, 25
        li    $v0, 32           # sleep
        syscall
        j     frame

win:    la    $a0, won
        li    $a1, 1
        li    $v0, 55           # a message in a dialog
        syscall
quit:   li    $v0, 10
        syscall

keys:   lui   $t0, 0xffff
        lw    $t1, 0($t0)       # is a key ready?
        andi  $t1, $t1, 1
        beqz  $t1, return
        lw    $t1, 4($t0)
        beq   $t1, 'q', quit
        li    $s5, -1
        beq   $t1, 'a', start
        li    $s5, 1
        beq   $t1, 'd', start
        li    $s5, 0
start:  bgez  $s6, return
        li    $s6, 1
return: jr    $ra

# Moves the paddle, which is six units wide, and draws it.
paddle: move  $t9, $ra
        addu  $t0, $s4, $s5
        blt   $t0, 1, draw
        bgt   $t0, 25, draw
        move  $s4, $t0
draw:   addiu $t8, $gp, PADDLE_ROW
        addiu $a0, $t8, 4
        li    $a1, 30
        li    $a2, 0
        jal   fill
        sll   $a0, $s4, 2
        addu  $a0, $a0, $t8
        li    $a1, 6
        li    $a2, BLUE
        jal   fill
        jr    $t9

# $v0 is not zero if there is something $a0 bytes from the ball. A brick there is removed.
strike: addu  $t0, $s0, $a0
        lw    $v0, 0($t0)
        beqz  $v0, struck
        beq   $v0, WALL, struck
        beq   $v0, BLUE, struck
        sw    $zero, 0($t0)
        xori  $t0, $t0, 4       # the brick's other half
        sw    $zero, 0($t0)
        addiu $s3, $s3, -1
struck: jr    $ra

# Gives $a1 units from the address $a0 the colour $a2.
fill:   sw    $a2, 0($a0)
        addiu $a0, $a0, 4
        addiu $a1, $a1, -1
        bgtz  $a1, fill
        jr    $ra
