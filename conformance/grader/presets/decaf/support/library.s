# The routines that a compiled Decaf program may call, one to a paragraph.
# The first argument is at 4($sp) and the second at 8($sp). The result is in $v0.
# A routine changes no register that the course's own version of it would leave alone.

_PrintInt:
        lw      $a0, 4($sp)
        li      $v0, 1                  # print_int
        syscall
        jr      $ra

_PrintString:
        lw      $a0, 4($sp)
        li      $v0, 4                  # print_string
        syscall
        jr      $ra

_PrintBool:
        lw      $v0, 4($sp)
        la      $a0, _PrintBool_true
        bgtz    $v0, _PrintBool_write
        la      $a0, _PrintBool_false
_PrintBool_write:
        li      $v0, 4                  # print_string
        syscall
        jr      $ra
        .data
_PrintBool_true:
        .asciiz "true"
_PrintBool_false:
        .asciiz "false"

# Gives that many new bytes.
_Alloc:
        lw      $a0, 4($sp)
        li      $v0, 9                  # sbrk
        syscall
        jr      $ra

# Gives 1 if the two strings hold the same bytes, and 0 if not.
_StringEqual:
        lw      $t0, 4($sp)
        lw      $t1, 8($sp)
_StringEqual_next:
        lbu     $t3, ($t0)
        lbu     $t4, ($t1)
        bne     $t3, $t4, _StringEqual_done
        addiu   $t0, $t0, 1
        addiu   $t1, $t1, 1
        bnez    $t3, _StringEqual_next
_StringEqual_done:
        seq     $v0, $t3, $t4
        jr      $ra

_ReadInteger:
        li      $v0, 5                  # read_int
        syscall
        jr      $ra

# Gives a new string of up to 1023 bytes, without the end of the line.
_ReadLine:
        li      $a0, 1024
        li      $v0, 9                  # sbrk
        syscall
        move    $a0, $v0
        li      $a1, 1024
        li      $v0, 8                  # read_string
        syscall
        addiu   $t1, $a0, -1
_ReadLine_next:
        addiu   $t1, $t1, 1
        lbu     $t5, ($t1)
        beq     $t5, 10, _ReadLine_done # line feed
        beq     $t5, 13, _ReadLine_done # carriage return
        bnez    $t5, _ReadLine_next
_ReadLine_done:
        sb      $zero, ($t1)
        move    $v0, $a0
        jr      $ra

_Halt:
        li      $v0, 10                 # exit
        syscall
