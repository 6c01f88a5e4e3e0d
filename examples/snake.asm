# Snake, on the bitmap display. Steer with w, a, s and d; q quits.
#
#     tharsis run examples/snake.asm --bitmap unit=16,base=gp
#
# In MARS, connect the Keyboard and Display tool, and a Bitmap Display of 512 by 256 with units of 16 at $gp.
# The screen is the game's memory too: a cell's colour says what is there.

.eqv KEY_READY  0xffff0000
.eqv KEY        0xffff0004
.eqv CELLS      512             # 32 columns and 16 rows
.eqv ROW        128             # bytes
.eqv EMPTY      0x000000
.eqv WALL       0x606060
.eqv SNAKE      0x00d000
.eqv FOOD       0xff3000
.eqv FRAME      120             # milliseconds

.data
body:   .word 0:CELLS           # a ring of the snake's addresses on the screen
score:  .asciiz "Score: "

# $s0 head's place in the ring    $s1 tail's place    $s2 head's address    $s3 direction, in bytes    $s4 score
.text
main:   jal     draw_walls
        li      $s0, 0
        li      $s1, 0
        addiu   $s2, $gp, 1040          # row 8, column 4
        sw      $s2, body
        li      $t0, SNAKE
        sw      $t0, ($s2)
        li      $s3, 4
        li      $s4, 0
        li      $t0, FOOD
        sw      $t0, 32($s2)

frame:  li      $v0, 32
        li      $a0, FRAME
        syscall
        jal     read_turn
        beqz    $v0, advance
        beq     $v0, 1, game_over
        addu    $t0, $v0, $s3
        beqz    $t0, advance            # it cannot turn back on itself
        move    $s3, $v0

advance:
        addu    $s2, $s2, $s3
        lw      $t1, ($s2)
        beq     $t1, FOOD, eat
        bne     $t1, EMPTY, game_over
        lw      $t0, body($s1)          # the tail follows
        sw      $zero, ($t0)
        addiu   $s1, $s1, 4
        andi    $s1, $s1, 2047
        j       grow

eat:    addiu   $s4, $s4, 1
        li      $v0, 31                 # a short note, higher with each bite
        addiu   $a0, $s4, 60
        li      $a1, 80
        li      $a2, 0
        li      $a3, 100
        syscall
        jal     place_food

grow:   addiu   $s0, $s0, 4
        andi    $s0, $s0, 2047
        sw      $s2, body($s0)
        li      $t0, SNAKE
        sw      $t0, ($s2)
        j       frame

game_over:
        li      $v0, 4
        la      $a0, score
        syscall
        li      $v0, 1
        move    $a0, $s4
        syscall
        li      $v0, 11
        li      $a0, '\n'
        syscall
        li      $v0, 10
        syscall

# Gives the direction that a key asks for, 1 to quit, or 0.
read_turn:
        lw      $t0, KEY_READY
        andi    $v0, $t0, 1
        beqz    $v0, turned
        lw      $t0, KEY
        li      $v0, -128
        beq     $t0, 'w', turned
        li      $v0, ROW
        beq     $t0, 's', turned
        li      $v0, -4
        beq     $t0, 'a', turned
        li      $v0, 4
        beq     $t0, 'd', turned
        seq     $v0, $t0, 'q'
turned: jr      $ra

# Puts food on the first empty cell from a random one on, if there is any.
place_food:
        li      $v0, 42
        li      $a0, 0
        li      $a1, CELLS
        syscall
        li      $t2, CELLS
try:    sll     $t0, $a0, 2
        addu    $t0, $t0, $gp
        lw      $t1, ($t0)
        beq     $t1, EMPTY, found
        addiu   $a0, $a0, 1
        andi    $a0, $a0, 511
        addiu   $t2, $t2, -1
        bnez    $t2, try
        jr      $ra
found:  li      $t1, FOOD
        sw      $t1, ($t0)
        jr      $ra

draw_walls:
        li      $t0, WALL
        move    $t1, $gp
        addiu   $t2, $gp, ROW
across: sw      $t0, ($t1)
        sw      $t0, 1920($t1)          # the last row
        addiu   $t1, $t1, 4
        bne     $t1, $t2, across
        addiu   $t2, $gp, 2048
down:   sw      $t0, ($t1)
        sw      $t0, -4($t1)            # the end of the row above
        addiu   $t1, $t1, ROW
        bne     $t1, $t2, down
        jr      $ra
